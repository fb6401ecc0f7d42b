package mfgkit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/gonb"
	"example.org/surrogate-mfg/mfgkit/internal/hyper"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/optimise"
	"example.org/surrogate-mfg/mfgkit/internal/progress"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Fit recovers the game. If it does not converge it returns the best fit so far
// together with an error that wraps [ErrNotConverged]. In a notebook, an
// interrupt ends it in that way, and the cell's later fits fail at once unless cached.
func (p Problem) Fit() (*Fit, error) { return p.FitContext(gonb.Interruption()) }

// FitContext is Fit, stopped early when the context ends. The error then wraps the
// context's too.
func (p Problem) FitContext(ctx context.Context) (*Fit, error) {
	fit := p.fit
	if p.usual && p.err == nil {
		fit = p.choose
	}
	result, err := fit(ctx)
	if result != nil && p.report != nil {
		p.report(Progress{result.Summary().Iterations, result.Misfit(), true})
	}
	return result, err
}

// fit fits one game.
func (p Problem) fit(ctx context.Context) (*Fit, error) {
	p = p.resolved()
	spec, record, err := p.assemble("Fit")
	if err != nil {
		return nil, err
	}
	entry, found := "", false
	if p.cached {
		entry = p.cacheEntry()
		found = readCache(entry, record)
	}
	if !found {
		if err := p.run(ctx, spec, record); err != nil {
			return nil, interrupted(ctx, err)
		}
		spent := spec.Optimiser.Method != inverse.GaussNewton && Termination(record.Summary.Termination) != TimeLimit && ctx.Err() == nil
		if p.cached && (record.Summary.Converged || spent) {
			writeCache(entry, record)
		}
	}
	fit, err := p.result(record)
	return fit, interrupted(ctx, err)
}

var terminations = map[optimise.Status]Termination{
	optimise.Converged: Convergence, optimise.Stalled: Stall, optimise.IterationLimit: IterationLimit,
	optimise.TimeLimit: TimeLimit, optimise.Interrupted: Interruption, optimise.Failed: Failure,
}

// run solves the problem, and completes its record.
func (p Problem) run(ctx context.Context, spec *inverse.Problem, record *format.Record) error {
	if cause := context.Cause(ctx); errors.Is(cause, gonb.ErrInterrupted) {
		return fmt.Errorf("the fit did not begin: %w", cause)
	}
	report, started := progress.Fit(progress.Terminal()), time.Now()
	if p.report != nil {
		report = func(iteration int, misfit float64) { p.report(Progress{iteration, misfit, false}) }
	}
	result, err := spec.Solve(ctx, report)
	if err != nil {
		return err
	}
	s := newSummary(terminations[result.Status], result.Reason, result.Iterations, time.Since(started).Seconds())
	record.Summary = format.Summary{Converged: s.Converged, Interrupted: s.Interrupted, Reason: s.Reason, Iterations: s.Iterations, Seconds: s.Seconds, Termination: string(s.Termination)}
	record.Result = result.Encode()
	return nil
}

// assemble makes the last checks. It returns the problem as the solver sees it, and
// a record that awaits its result.
func (p Problem) assemble(setter string) (*inverse.Problem, *format.Record, error) {
	if !p.usable(setter) || !p.require(len(p.observed.Density)+len(p.observed.Motion) > 0, setter, "there are no observations of the density or the motion; add some with DensityData, VelocityData, FluxData or CrossingData") {
		return nil, nil, p.err
	}
	if !p.require(!p.guess.plan.Describes(), setter, "the guess is the frame of a description, and no game; start from the table's guess") {
		return nil, nil, p.err
	}
	spec := p.spec
	data, err := p.observed.Assemble(spec.Guess, observe.Options{
		Unknowns: spec.Unknowns, Units: p.guess.units, Screens: spec.Optimiser.Method == inverse.GaussNewton && !spec.InfSup,
		DensityNoise: p.weights.noise(p.weights.DensityData), CostNoise: p.weights.noise(p.weights.CostData),
	})
	if err != nil {
		return nil, nil, err
	}
	spec.Data = data.Sets
	p.suitMotion(&spec, data.Components)
	p.suitPopulations(&spec)
	p.weights.apply(&spec)
	p.require(len(spec.Unknowns.Without(unknown.Continuum).Free) > 0, setter, "nothing is unknown; call UnknownCost or another Unknown setter, and give it no infinite weight")
	counted := slices.ContainsFunc(p.observed.Density, func(d observe.Data) bool { return d.Kind != observe.Measured })
	unstated, firstOrder := hyper.HasUnstatedNoise(spec.Data), spec.Optimiser.Method != inverse.GaussNewton
	p.require(!counted || p.weights.DensityData == 0, "Weights", "counts and positions carry their own weights; leave DensityData at zero")
	p.require(!firstOrder || !unstated, "Optimiser", "only Gauss-Newton estimates noise and dispersion; state the noise of all data")
	for _, kind := range unknown.Kinds() {
		p.require(spec.Optimiser.Unrolled == 0 || kind.Unrolled || !spec.Unknowns.Has(kind.Key), "Unrolled", "it has no gradient in %s; use Adjoint", kind.Symbol)
	}
	p.require(!spec.Unknowns.Has(unknown.Continuum) || (!firstOrder && !spec.InfSup), "Continuum", "only the default method corrects for the grid; drop Optimiser and InfSup")
	if spec.InfSup {
		p.require(slices.Equal(spec.Unknowns.Free, []unknown.Key{unknown.Cost}) && len(p.observed.Cost) > 0, "InfSup", "V must be the only unknown, and have CostData")
		p.require(!unstated && !counted, "InfSup", "it takes only values, with their noise stated")
		p.require(!firstOrder, "InfSup", "it has no outer optimiser; drop Optimiser")
	}
	record := &format.Record{Plan: p.guess.plan, Settings: spec.Encode(), DensityData: data.Density, CostData: data.Cost, MotionData: data.Motion, Tracks: data.Tracks, Notes: p.allNotes(data.Notes)}
	record.Settings.Weights = p.weights.text()
	return &spec, record, p.err
}

// GradientCheck compares the derivative of a fit's objective along a random change
// of one unknown with its central difference.
type GradientCheck struct {
	Unknown           string
	Analytic, Numeric float64
	Error             float64 // relative to the larger of the two, or to 1
}

// CheckGradient checks a gradient for each unknown, at a random point near the start.
// An unrolled gradient is compared with differences of the same number of steps.
func (p Problem) CheckGradient(gradient Gradient) ([]GradientCheck, error) {
	spec, _, err := p.Optimiser(LBFGS(1).Gradient(gradient)).resolved().assemble("CheckGradient")
	if err != nil {
		return nil, err
	}
	slopes, err := spec.Slopes(context.Background())
	var checks []GradientCheck
	for _, s := range slopes {
		miss := math.Abs(s.Analytic-s.Numeric) / max(math.Abs(s.Analytic), math.Abs(s.Numeric), 1)
		checks = append(checks, GradientCheck{s.Symbol, s.Analytic, s.Numeric, miss})
	}
	return checks, err
}
