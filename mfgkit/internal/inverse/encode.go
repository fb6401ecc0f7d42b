package inverse

import (
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// A file holds the place of a constant in these lists.
var (
	kernelFamilies   = []spectral.Family{spectral.Matern, spectral.Gaussian, spectral.Periodic}
	couplingFamilies = []unknown.Family{unknown.Known, unknown.PowerLaw, unknown.Convex, unknown.Polynomial, unknown.Monomials, unknown.Fourier, unknown.PseudoPoints, unknown.Library}
	links            = []unknown.Link{unknown.Sum, unknown.Exponential, unknown.Softplus}
	methods          = []Method{GaussNewton, LBFGS, Adam}
	verdicts         = []posterior.Verdict{posterior.Untested, posterior.Consistent, posterior.Rejected, posterior.Overshadowed}
	statuses         = []posterior.Status{posterior.Determined, posterior.Partly, posterior.Combined, posterior.Prior}
)

// flags returns the blocks that have a flag of their own in a file.
func flags(u *format.Unknowns) map[unknown.Key]*bool {
	return map[unknown.Key]*bool{unknown.Cost: &u.Cost, unknown.Metric: &u.Metric, unknown.Exponent: &u.Exponent, unknown.Viscosity: &u.Viscosity}
}

func each[From, To any](list []From, convert func(From) To) (converted []To) {
	for _, item := range list {
		converted = append(converted, convert(item))
	}
	return converted
}

// Encode returns the problem's settings as a file holds them, but for the weights.
func (p *Problem) Encode() format.Settings {
	spec, c, o := p.Unknowns, p.Unknowns.Coupling, p.Optimiser
	u := format.Unknowns{CostInTime: spec.CostInTime, TimeWeight: spec.TimeWeight, InflowInTime: spec.InflowInTime, Experiments: spec.Experiments, Generous: spec.Generous, Kernel: encodeKernel(spec.Series[unknown.Cost].Open)}
	u.Covariates = each(spec.Covariates, func(c unknown.Covariate) format.Covariate { return format.Covariate(c) })
	for _, key := range unknown.Keys() {
		switch flag := flags(&u)[key]; {
		case !spec.Has(key):
		case flag != nil:
			*flag = true
		case key == unknown.Coupling:
			u.Coupling = format.CouplingModel{Family: slices.Index(couplingFamilies, c.Family), Terms: format.Span(c.Terms), Samples: format.Span(c.Samples), Shared: c.Shared, EachStep: c.EachStep}
		default:
			u.Others = append(u.Others, string(key))
		}
	}
	for _, key := range slices.Sorted(slices.Values(spec.Free)) {
		if key != key.Plain() {
			u.Own = append(u.Own, format.OwnUnknown{Key: string(key), Kernel: encodeKernel(spec.Series[key].Open)})
		}
	}
	return format.Settings{
		Unknowns: u, InfSup: p.InfSup, Seed: p.Seed,
		Optimiser: format.Optimiser{Method: slices.Index(methods, o.Method), Iterations: o.Iterations, Rate: o.Rate, CostFirst: o.CostFirst, Unrolled: o.Unrolled},
		Limits:    format.Limits{Iterations: p.Limits.Iterations, Seconds: p.Limits.Time.Seconds(), Tolerance: p.Limits.Tolerance},
	}
}

func encodeKernel(k spectral.Kernel) format.Kernel {
	return format.Kernel{Family: slices.Index(kernelFamilies, k.Family), Smoothness: k.Smoothness, Lengths: k.Lengths, Amplitude: k.Amplitude, Interaction: k.Interaction, Balance: k.Balance}
}

// Encode returns the result as a file holds it, but for how the search ended.
func (r *Result) Encode() *format.Result {
	f := &format.Result{
		X: r.X, Centre: model.Flipped(r.Space.Guess.Kinetic.Gram), Tail: r.Space.Series[unknown.Cost].Tail, Kernel: encodeKernel(r.Kernels[unknown.Cost]),
		State: encodeState(r.State), Misfit: r.Misfit, Explained: r.Explained,
		Density: format.Predictions(r.Predictions[observe.Equilibrium]), Cost: format.Predictions(r.Predictions[observe.Direct]),
		History: each(r.History, func(s Snapshot) format.Snapshot { return format.Snapshot(s) }),
	}
	if e := r.Space.Expansion; e != nil {
		f.Expansion = &format.Expansion{
			Link: slices.Index(links, e.Link), Knots: e.Knots, Anchor: e.Anchor, Start: e.Start, Scales: e.Scales, Units: e.Units,
			Terms: each(e.Terms, func(t unknown.Term) format.Term { return format.Term(t) }),
		}
	}
	if basis := r.Space.Basis(unknown.Cost); basis != nil {
		f.Modes = each(basis.Modes[:len(basis.Modes)-f.Tail], func(m spectral.Mode) [3]format.Wave {
			return [3]format.Wave{format.Wave(m[0]), format.Wave(m[1]), format.Wave(m[2])}
		})
	}
	f.Sheets = r.Space.Sheets
	if f.Edges = r.Space.Edges; f.Edges > 0 {
		f.GridErrors = r.GridErrors
	}
	f.Correction, f.Checks = r.Correction, each(r.Checks, func(c posterior.Check) format.Check {
		return format.Check{Key: string(c.Key), Verdict: slices.Index(verdicts, c.Verdict), Sigma: c.Sigma}
	})
	f.Processes = map[string]format.Process{}
	for key, kernel := range r.Kernels {
		if key != unknown.Cost {
			f.Processes[string(key)] = format.Process{Modes: r.Space.Part(key).Size(), Kernel: encodeKernel(kernel)}
		}
	}
	if l := r.Posterior; l != nil {
		f.Posterior = &format.Posterior{
			Tail: l.Tail, Prior: l.Prior, Held: l.Held, Feature: (*format.Feature)(l.Feature), Follows: l.Follows, DensitySD: l.DensitySD, CostSD: l.CostSD, CostShapeSD: l.CostShapeSD,
			LogEvidence: l.LogEvidence, Findings: each(l.Findings, encodeFinding),
		}
		for i := range l.Root.Rows {
			f.Posterior.Root = append(f.Posterior.Root, l.Root.Trimmed(i))
		}
	}
	return f
}

func encodeState(s *model.State) *format.State {
	return &format.State{M: s.M, A: s.A, U: s.U, Lambda: s.Lambda, Others: each(s.Others, encodeState)}
}

func encodeFinding(f posterior.Finding) format.Finding {
	with := each(f.With, func(key unknown.Key) int { return slices.Index(format.Blocks, string(key)) })
	_, name, named := strings.Cut(string(f.Aspect), ":")
	if !named {
		name = strings.TrimPrefix(string(f.Aspect), string(f.Aspect.Plain()))
	}
	return format.Finding{Aspect: slices.Index(format.Aspects, strings.TrimSuffix(string(f.Aspect), name)), Of: name, Status: slices.Index(statuses, f.Status), With: with, RestsOn: each(f.RestsOn, func(r posterior.Reliance) format.Reliance {
		return format.Reliance{Key: string(r.Key), Elasticity: r.Elasticity}
	})}
}
