package mfgkit

import (
	"errors"
	"fmt"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// jointFit is what the fits of several experiments share.
type jointFit struct {
	record  *format.Record
	result  *inverse.Result
	guesses []Game
	fits    []*Fit
}

// newExperiments is newFit for several experiments. It returns the fit of the first.
func newExperiments(guesses []Game, record *format.Record) (*Fit, error) {
	starts := make([]*model.Game, len(guesses))
	for k, guess := range guesses {
		var err error
		if starts[k], err = guess.discretise("Fit"); err != nil {
			return nil, err
		}
		if g := starts[k]; g.Others != nil || !g.Mesh.SameAxes(starts[0].Mesh) || g.Steps != starts[0].Steps {
			return nil, errors.New("its experiments differ in their cells or their steps")
		}
	}
	result, err := inverse.Decode(model.Experiments(starts), record)
	if err != nil {
		return nil, err
	}
	joint := &jointFit{record: record, result: result, guesses: guesses}
	unowned := len(record.DensityData) + len(record.MotionData) + len(record.CostData)
	for k := range guesses {
		joint.fits = append(joint.fits, joint.experiment(k))
		own := joint.fits[k].record
		if unowned -= len(own.DensityData) + len(own.MotionData) + len(own.CostData); own.DensityData == nil && own.MotionData == nil {
			return nil, fmt.Errorf("%s has no data", experimentName(k))
		}
	}
	if unowned != 0 {
		return nil, errors.New("some data belong to no experiment")
	}
	return joint.fits[0], joint.fits[0].Summary().err()
}

// experiment returns one as an ordinary fit of one population.
func (j *jointFit) experiment(k int) *Fit {
	f := &Fit{record: j.record.Experiment(k), result: j.result.Population(k), guess: j.guesses[k], joint: j}
	f.game = f.public(f.result.Game)
	f.solution = &Solution{game: f.result.Game, state: f.result.State, summary: f.Summary()}
	return f
}

// Experiments returns the fit of each of the joined [Experiments], or else the fit itself. Its game,
// fields, parameters, residuals, samples and forecasts are those of that experiment. Its warnings,
// misfit, evidence and file are those of all, and it has no history.
func (f *Fit) Experiments() []*Fit {
	if f.joint == nil {
		return []*Fit{f}
	}
	return slices.Clone(f.joint.fits)
}

// warnings lists what the checks find in the experiments. A warning names its experiment unless all have it.
func (j *jointFit) warnings() (warnings note.List) {
	lists := each(j.fits, func(f *Fit) note.List { return f.told().Warnings() })
	counts := map[string]int{}
	for _, text := range slices.Concat(lists...).Strings() {
		counts[text]++
	}
	for k, list := range lists {
		for _, n := range list {
			if counts[n.String()] < len(lists) {
				n = n.From(experimentName(k))
			}
			warnings = append(warnings, n)
		}
	}
	return warnings
}

// encode writes the first experiment as any fit is written, and adds the record of all and the results of each.
func (j *jointFit) encode() (file format.Fit, err error) {
	if file, err = j.fits[0].encode(); err != nil {
		return file, err
	}
	file.Record, file.Format = *j.record, max(file.Format, j.record.Version())
	for _, f := range j.fits {
		own := format.Experiment{Estimates: f.estimates()}
		if own.Game, err = f.game.MarshalJSON(); err == nil {
			own.Guess, err = f.guess.MarshalJSON()
		}
		if file.Experiments = append(file.Experiments, own); err != nil {
			return file, err
		}
	}
	return file, nil
}

// loadExperiments rebuilds the fit of a file that has several.
func loadExperiments(file *format.Fit) (*Fit, error) {
	guesses := make([]Game, len(file.Experiments))
	if len(guesses) < 2 || len(guesses) > maxPopulations {
		return nil, errors.New("its experiments are missing")
	}
	for k, experiment := range file.Experiments {
		if err := guesses[k].UnmarshalJSON(experiment.Guess); err != nil {
			return nil, err
		}
		guesses[k].units.Columns = file.Columns
	}
	return newExperiments(guesses, &file.Record)
}
