package posterior

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/hyper"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/richardson"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Grid is the key of the assumption that the data come from the fit's own grid.
const Grid unknown.Key = "grid"

// Verdict is what the data say of something that a fit took as known.
type Verdict int

// The verdicts.
const (
	Untested   Verdict = iota // the data cannot tell
	Consistent                // they could, and do not object
	Rejected
	Overshadowed // rejected, but another rejection explains the data far better
)

// Check is the score test of one such thing.
type Check struct {
	Key     unknown.Key
	Verdict Verdict
	// Sigma is the strength of the objection, as the deviations of a normal of equal rarity.
	Sigma float64

	support   float64     // the log Bayes factor for freeing it
	responses [][]float64 // how the estimate would move with each of its entries
	deviation float64     // that the data leave it, if it is a scalar
}

const (
	falseRejection = 0.002 // of each test, so that all together seldom alarm on a clean fit
	// A weaker objection counts too if the evidence favours it, and if giving way would
	// move a recovered scalar by so many of its deviations.
	weakRejection = 0.05
	graveShift    = 5
	clearOnset    = 4 // the objection, in deviations, from which a term that the game lacks is mentioned at all
	clearSupport  = 5 // the lead with which one rejection overshadows another
	testedModes   = 9 // of a field, and
	testedTerms   = 4 // of F: errors of the kind that people make are smooth
	// Up to so many sites the grid's error comes from a finer grid, and beyond from a coarser one.
	fineTest = 1 << 10
	// A coarser grid is cheap, but tells little if an axis has few nodes. So the finer one is used up to
	// this larger size if a recovered scalar could then be biased unnoticed, or another assumption is rejected.
	dearFineTest = 1 << 13
	fewNodes     = 28
)

// CheckHeld tests what the fit at a point took as known, wherever the data can. Where they
// cannot, it still finds how the estimate depends on a scalar.
func CheckHeld(ctx context.Context, o *objective.Objective, at *objective.Point, gauge hyper.Gauge) (checks []Check, err error) {
	q, root, _, err := o.Approximate(ctx, at)
	if err != nil {
		return nil, err
	}
	tester := newTester(o, at, root, q.Freedom(observe.Equilibrium, root))
	deviations := unbound(o)
	if root, _, err = gaussian.NewRoot(q.Curvature.Gram, deviations); err != nil {
		return nil, nil // the data outweigh such priors, so there is no test
	}
	space, testable, err := heldSpace(o, at.Point, gauge)
	if err != nil {
		return nil, err
	}
	if space.Size() > 0 {
		further, err := q.Sensitivities(ctx, space)
		if err != nil {
			return nil, err
		}
		model, err := q.Alternative(ctx, further, deviations, root)
		if err != nil {
			return nil, err
		}
		for _, part := range space.Parts {
			check := Check{Key: part.Key}
			if part.IsOnset() {
				model.Projected[part.From] = max(model.Projected[part.From], 0)
			}
			if testable[part.Key] {
				check = tester.test(part.Key, model, part.From, part.To)
			}
			if part.IsOnset() && (check.Verdict != Rejected || check.Sigma < clearOnset) {
				continue
			}
			check.responses = responses(model, part.From, part.To)
			checks = append(checks, check)
		}
	}
	if patterns := gridPatterns(ctx, o, at.Point, gauge, len(tester.scalars) > 0, checks); patterns != nil {
		model, err := q.Alternative(ctx, objective.Patterns(patterns), deviations, root)
		if err != nil {
			return nil, err
		}
		if len(patterns) == 1 {
			model.Projected[0] = max(model.Projected[0], 0) // a grid cannot be too fine
		}
		check := tester.test(Grid, model, 0, len(patterns))
		check.responses = responses(model, 0, len(patterns))
		checks = append(checks, check)
	}
	return ranked(checks), ctx.Err()
}

// unbound returns deviations that all but remove the priors of the recovered scalars.
// Otherwise an assumption that is confounded with one of them would be tested against that prior.
func unbound(o *objective.Objective) []float64 {
	deviations := slices.Clone(o.Deviations)
	for _, part := range o.Space.Parts {
		if part.Mimicked || part.Key.Plain() == unknown.Mass {
			floats.Scale(widening*widening, part.Of(deviations))
		}
	}
	return deviations
}

// ranked marks the rejections whose Bayes factor is far below the best one's. The tests are linear, so
// even the true cause of a large misfit leaves a remainder, which a field of many modes would absorb.
// So such a field never counts as the best.
func ranked(checks []Check) []Check {
	best := math.Inf(-1)
	for _, check := range checks {
		if check.Verdict == Rejected && (!unknown.KindOf(check.Key).Rival || check.Key == unknown.ExitCost) {
			best = max(best, check.support)
		}
	}
	for i, check := range checks {
		if check.Verdict == Rejected && check.support < best-clearSupport {
			checks[i].Verdict = Overshadowed
		}
	}
	return checks
}

// heldSpace frees, about the fitted game, the known blocks that the data can test, and the known
// scalars that they cannot. The tests need independent observations, which tracks are not.
func heldSpace(o *objective.Objective, at *unknown.Point, gauge hyper.Gauge) (_ *unknown.Space, testable map[unknown.Key]bool, err error) {
	g, fitted, independent := at.Game, at.Space, observe.Walkers(o.Data) == 0
	hasValues := slices.ContainsFunc(o.Data, func(set observe.Set) bool {
		return set.Source() == observe.Equilibrium && !set.IsCounted()
	})
	var spec unknown.Spec
	testable = map[unknown.Key]bool{}
	absent := slices.DeleteFunc(at.Absent(), func(key unknown.Key) bool { return !independent || !gauge.Identifies(o, key) })
	for _, key := range append(at.Testable(), absent...) {
		seen := hasValues || key.Plain() != unknown.Mass // counts tell only shares of the population
		if testable[key] = independent && gauge.Identifies(o, key); seen && (testable[key] || unknown.KindOf(key).HasScalars()) {
			spec = spec.With(key).WithSeries(key, unknown.Series{Count: testedModes})
		}
	}
	oneCurve := (g.Others == nil || fitted.Experiments) && len(g.Couplings) == 1
	if oneCurve && independent && unknown.RigidCoupling(fitted, g) && gauge.Spare && gauge.Identifies(o, unknown.Scale) {
		densities := at.State.Densities()
		spec.Coupling = unknown.CouplingModel{Family: unknown.Convex, Terms: unknown.Span{Count: testedTerms}}
		if spec.Expansion, err = spec.Coupling.Expand(g, slices.Min(densities), slices.Max(densities), nil, 0); err == nil {
			spec, testable[unknown.Coupling] = spec.With(unknown.Coupling), true
		}
	}
	space, err := unknown.NewSpace(g, spec)
	return space, testable, err
}

// gridPatterns returns the grid's errors at the point, or nil if no test can see them.
func gridPatterns(ctx context.Context, o *objective.Objective, at *unknown.Point, gauge hyper.Gauge, hasScalars bool, others []Check) [][]float64 {
	if o.Space.Has(unknown.Continuum) || observe.Quantities(o.Data) != nil || observe.Walkers(o.Data) > 0 || !gauge.Spare || at.Game.Motionless() || at.Game.Others != nil && !o.Space.Experiments {
		return nil
	}
	correct := richardson.RoughCorrection
	blamed := slices.ContainsFunc(others, func(check Check) bool { return check.Verdict == Rejected })
	blind := slices.ContainsFunc(at.Game.Mesh.Axes, func(axis mesh.Axis) bool { return axis.Size < fewNodes })
	hurried := o.Space.Hurried && len(at.Game.Mesh.Axes) > 1 // a fit that is to take seconds cannot afford a finer plane
	if sites := at.Game.AllSites(); sites <= fineTest || (sites <= dearFineTest && !hurried && (blamed || (blind && hasScalars))) {
		correct = richardson.Correction
	}
	pattern, err := correct(ctx, at.Game, at.State)
	if err != nil { // without another grid there is no test
		return nil
	}
	patterns := [][]float64{pattern}
	if !hurried && (blamed || hasScalars) { // V absorbs what the edges do to the density, and a scalar cannot
		for _, edge := range richardson.Edges(ctx, at.Game, at.State) {
			floats.Scale(0.5, edge) // the most that it can be
			patterns = append(patterns, edge)
		}
	}
	return patterns
}

// tester holds what the tests of one fit share.
type tester struct {
	squares, freedom float64         // of the residuals of the equilibrium's data
	estimated        bool            // so their noise would fall if something explained them
	scalars          map[int]float64 // the deviations of the recovered scalars, by entry
}

func newTester(o *objective.Objective, at *objective.Point, root gaussian.Root, taken float64) tester {
	t := tester{freedom: -taken, scalars: map[int]float64{}}
	for i, set := range o.Data {
		if c := at.Comparisons[i]; set.Source() == observe.Equilibrium {
			t.squares += floats.Dot(c.Residuals, c.Residuals)
			t.freedom += float64(len(c.Residuals) - len(c.Outliers))
			t.estimated = t.estimated || (set.Estimated() != nil && c.Nuisance == nil)
		}
	}
	for _, part := range o.Space.Parts {
		if part.Size() == 1 && o.Deviations[part.From] >= 1 {
			t.scalars[part.From] = root.SD(append(make([]float64, part.From), 1))
		}
	}
	return t
}

// test is Rao's score test on the entries from from up to to, as an F test against the
// scatter that they would leave.
func (t tester) test(key unknown.Key, model objective.Alternative, from, to int) Check {
	const leastVariance = 0.05 // of an estimated noise, since the test is only linear
	var eigen mat.EigenSym
	var directions mat.Dense
	if !eigen.Factorize(mat.NewSymDense(to-from, model.Gram.Slice(from, to, from, to).Clone().Data), true) {
		return Check{Key: key}
	}
	eigen.VectorsTo(&directions)
	var explained, rank, occam float64
	estimate, informations := make([]float64, to-from), eigen.Values(nil)
	for d, information := range informations {
		direction := mat.Col(nil, d, &directions)
		if score := floats.Dot(direction, model.Projected[from:to]); widening*widening*information > 1 {
			explained, rank, occam = explained+score*score/information, rank+1, occam+math.Log1p(information)
			floats.AddScaled(estimate, score/information, direction)
		}
	}
	freedom := t.freedom - rank
	if rank == 0 || freedom < 1 {
		return Check{Key: key}
	}
	variance, least := (t.squares-explained)/freedom, leastVariance
	if !t.estimated {
		least, freedom = 1, 1e6
	}
	explained /= max(variance, least)
	chance := distuv.Beta{Alpha: freedom / 2, Beta: rank / 2}.CDF(freedom / (freedom + explained))
	check := Check{Key: key, Sigma: -distuv.UnitNormal.Quantile(max(chance, 1e-300) / 2), support: (explained - occam - rank) / 2}
	if to-from == 1 {
		check.deviation = 1 / math.Sqrt(informations[0])
	}
	switch {
	case chance < falseRejection, chance < weakRejection && explained > occam && t.shift(model, from, estimate) > graveShift:
		check.Verdict = Rejected
	case slices.Max(informations) > 1/(settled*settled):
		check.Verdict = Consistent
	}
	return check
}

// shift returns by how many deviations an estimate of the further unknowns would move a recovered scalar at most.
func (t tester) shift(model objective.Alternative, from int, estimate []float64) (most float64) {
	for entry, sd := range t.scalars {
		most = max(most, math.Abs(floats.Dot(model.Drag.Row(entry)[from:][:len(estimate)], estimate))/sd)
	}
	return most
}
