package inverse

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// maxStoredModes bounds the head that a file may claim, well above what any fit has.
const maxStoredModes = 5120

// decoder remembers whether a record, which may be damaged, has been consistent.
type decoder struct{ broken bool }

func (d *decoder) check(ok bool) bool {
	d.broken = d.broken || !ok
	return !d.broken
}

func pick[T any](d *decoder, list []T, place int) (item T) {
	if d.check(place >= 0 && place < len(list)) {
		item = list[place]
	}
	return item
}

// Decode rebuilds the result of a record of any version, but for how the search ended.
func Decode(guess *model.Game, record *format.Record) (*Result, error) {
	f, d, centred := record.Result, new(decoder), *guess
	if f == nil || f.State == nil || len(record.DensityData)+len(record.MotionData) == 0 {
		return nil, errors.New("its result or its data are missing")
	}
	mismatch := errors.New("its parts do not fit together")
	var err error
	if centred.Kinetic, err = model.NewKinetic(guess.Kinetic.Q, f.Centre, guess.Mesh.Directions); err != nil {
		return nil, err
	}
	spec := d.spec(record.Settings.Unknowns, f)
	spec.Sheets, spec.Edges = f.Sheets, f.Edges
	d.check(f.Edges >= 0 && f.Edges <= guess.Mesh.Directions)
	d.check(spec.Sheets.Suit(guess.Mesh.Wide()))
	if d.broken {
		return nil, mismatch
	}
	space, err := unknown.NewSpace(&centred, spec)
	if err == nil && f.Tail > 0 {
		space, err = space.WithTail(len(f.Modes) + f.Tail)
	}
	if err != nil {
		return nil, err
	}
	r := &Result{Misfit: f.Misfit, Explained: f.Explained, Kernels: map[unknown.Key]spectral.Kernel{unknown.Cost: d.kernel(f.Kernel)}}
	for key, process := range f.Processes {
		r.Kernels[unknown.Key(key)] = d.kernel(process.Kernel)
	}
	r.Predictions[observe.Equilibrium], r.Predictions[observe.Direct] = d.predictions(f.Density, len(record.DensityData)+len(record.MotionData)), d.predictions(f.Cost, len(record.CostData))
	r.History = each(f.History, func(s format.Snapshot) Snapshot {
		d.check(len(s.Density) == guess.Sites())
		return Snapshot(s)
	})
	r.Correction, r.Checks = f.Correction, each(f.Checks, func(c format.Check) posterior.Check {
		return posterior.Check{Key: unknown.Key(c.Key), Verdict: pick(d, verdicts, c.Verdict), Sigma: c.Sigma}
	})
	d.check(f.Correction == nil || len(f.Correction) == guess.AllSites() && space.Has(unknown.Continuum))
	d.check(f.Edges == 0 || f.Correction == nil || len(f.GridErrors) == 1+f.Edges)
	d.check(!slices.ContainsFunc(f.GridErrors, func(pattern []float64) bool { return len(pattern) != guess.AllSites() }))
	r.Posterior = d.posterior(f.Posterior, space)
	state := d.state(f.State, guess)
	if !d.check(len(f.X) == space.Size()) {
		return nil, mismatch
	}
	if r.Point, err = space.Place(f.X); err != nil {
		return nil, err
	}
	if r.State, r.GridErrors = state, f.GridErrors; f.Edges == 0 && f.Correction != nil {
		r.GridErrors = [][]float64{floats.ScaleTo(make([]float64, len(f.Correction)), 1/r.CorrectionShares()[0], f.Correction)}
	}
	return r, nil
}

func (d *decoder) state(f *format.State, g *model.Game) *model.State {
	sites := g.Sites()
	if !d.check(f != nil && len(f.M) == sites && len(f.A) == sites && len(f.U) == sites && len(f.Others) == len(g.Others)) {
		return nil
	}
	state := &model.State{M: f.M, A: f.A, U: f.U, Lambda: f.Lambda}
	for p, other := range f.Others {
		state.Others = append(state.Others, d.state(other, g.Others[p]))
	}
	return state
}

func (d *decoder) spec(u format.Unknowns, f *format.Result) unknown.Spec {
	c := u.Coupling
	spec := unknown.Spec{CostInTime: u.CostInTime, TimeWeight: u.TimeWeight, InflowInTime: u.InflowInTime, Experiments: u.Experiments, Generous: u.Generous, Free: each(u.Others, func(key string) unknown.Key { return unknown.Key(key) })}
	spec.Coupling = unknown.CouplingModel{Family: pick(d, couplingFamilies, c.Family), Terms: unknown.Span(c.Terms), Samples: unknown.Span(c.Samples), Shared: c.Shared, EachStep: c.EachStep}
	for key, set := range flags(&u) {
		if *set {
			spec = spec.With(key)
		}
	}
	for _, own := range u.Own {
		spec = spec.With(unknown.Key(own.Key))
	}
	for key, process := range f.Processes {
		d.check(process.Modes <= maxStoredModes)
		spec = spec.WithSeries(unknown.Key(key), unknown.Series{Count: process.Modes})
	}
	spec.Covariates = each(u.Covariates, func(c format.Covariate) unknown.Covariate { return unknown.Covariate(c) })
	d.check(spec.Has(unknown.Covariates) == (spec.Covariates != nil))
	if spec.Coupling.Family != unknown.Known {
		spec = spec.With(unknown.Coupling)
	}
	if e := f.Expansion; e != nil && d.check(spec.Has(unknown.Coupling)) {
		spec.Expansion = &unknown.Expansion{
			Link: pick(d, links, e.Link), Knots: e.Knots, Anchor: e.Anchor, Start: e.Start, Scales: e.Scales, Units: e.Units,
			Terms: each(e.Terms, func(t format.Term) unknown.Term { return unknown.Term(t) }),
		}
	}
	d.check(len(f.Modes) <= maxStoredModes && u.Cost == (len(f.Modes) > 0) && f.Tail >= 0 && f.Tail <= len(f.X) && (u.Cost || f.Tail == 0))
	return spec.WithSeries(unknown.Cost, unknown.Series{Open: d.kernel(u.Kernel), Modes: each(f.Modes, func(m [3]format.Wave) spectral.Mode {
		return spectral.Mode{spectral.Wave(m[0]), spectral.Wave(m[1]), spectral.Wave(m[2])}
	})})
}

func (d *decoder) kernel(k format.Kernel) spectral.Kernel {
	return spectral.Kernel{Family: pick(d, kernelFamilies, k.Family), Smoothness: k.Smoothness, Lengths: k.Lengths, Amplitude: k.Amplitude, Interaction: k.Interaction, Balance: k.Balance}
}

func (d *decoder) predictions(p format.Predictions, count int) Predictions {
	d.check(len(p.Values) == count && len(p.Noise) == count && (len(p.Leverages) == 0 || len(p.Leverages) == count))
	d.check(!slices.ContainsFunc(p.Outliers, func(i int) bool { return i < 0 || i >= count }))
	return Predictions(p)
}

func (d *decoder) posterior(f *format.Posterior, space *unknown.Space) *posterior.Laplace {
	if f == nil {
		return nil
	}
	head, sites, costs, mostTail := space.Head(), space.Guess.Sites(), posterior.CostSites(space), 0
	if basis := space.Basis(unknown.Cost); basis != nil {
		mostTail = basis.Resolved() - len(basis.Modes) + space.Size() - head
	}
	d.check(len(f.Root) == head && len(f.Tail) >= space.Size()-head && len(f.Tail) <= mostTail)
	populations := 1 + len(space.Guess.Others)
	d.check(len(f.DensitySD) == len(posterior.DensityLayers(space.Guess))*sites && len(f.CostSD) == populations*costs && len(f.CostShapeSD) == populations*costs)
	if !d.check(!f.Follows || (space.Has(unknown.Cost) && costs == sites && populations == 1)) {
		return nil
	}
	l := &posterior.Laplace{Tail: f.Tail, Follows: f.Follows, DensitySD: f.DensitySD, CostSD: f.CostSD, CostShapeSD: f.CostShapeSD, LogEvidence: f.LogEvidence}
	l.Prior, l.Held = f.Prior, f.Held
	d.check((l.Prior == nil || len(l.Prior) == head+len(l.Tail)) && !slices.ContainsFunc(l.Held, func(j int) bool { return j < 0 || j >= head }))
	l.Feature = (*posterior.Feature)(f.Feature)
	d.check(l.Feature == nil || (l.Feature.Site >= 0 && l.Feature.Site < costs))
	l.Root.Matrix = dense.New(head, head)
	for i, row := range f.Root {
		d.check(copy(l.Root.Row(i), row) == len(row))
	}
	l.Findings = each(f.Findings, func(found format.Finding) posterior.Finding {
		with := each(found.With, func(place int) unknown.Key { return unknown.Key(pick(d, format.Blocks, place)) })
		restsOn := each(found.RestsOn, func(r format.Reliance) posterior.Reliance {
			return posterior.Reliance{Key: unknown.Key(r.Key), Elasticity: r.Elasticity}
		})
		return posterior.Finding{Aspect: unknown.Key(pick(d, format.Aspects, found.Aspect) + found.Of), Status: pick(d, statuses, found.Status), With: with, RestsOn: restsOn}
	})
	return l
}
