package mfgkit

import (
	"errors"
	"fmt"
	"strconv"

	"example.org/surrogate-mfg/mfgkit/internal/exact"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// exactPosterior rebuilds the posterior from the record alone, so a loaded fit has it too.
func (f *Fit) exactPosterior() (*exact.Posterior, error) {
	laplace, err := f.bilevelLaplace("MCMC")
	if err != nil {
		return nil, err
	}
	if laplace.Prior == nil {
		return nil, errors.New("MCMC: the fit was saved by an earlier version, which left out its prior; fit again")
	}
	var mistake firstError
	var weights Weights
	for name, weight := range weights.named() {
		if text, isSet := f.record.Settings.Weights[name]; isSet {
			*weight, err = strconv.ParseFloat(text, 64)
			mistake.inherit("MCMC", err)
		}
	}
	var spec inverse.Problem
	weights.apply(&spec)
	whole, record := f.result, f.record
	if f.joint != nil {
		whole, record = f.joint.result, f.joint.record
	}
	if spec.Data, err = observe.Restore(whole.Space.Guess, record); !mistake.inherit("MCMC", err) {
		return nil, mistake.err
	}
	posterior, err := exact.New(whole, spec.Data, spec.Weights)
	if err != nil {
		return nil, fmt.Errorf("MCMC: %w", err)
	}
	return posterior, nil
}
