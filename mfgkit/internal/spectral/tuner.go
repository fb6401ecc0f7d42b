package spectral

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// The hyper-parameters are logarithms of ratios to typical values.
const (
	length = iota
	amplitude
	smoothness
	interaction
	tiltY // of the length along y to that along x
	tiltT
	hyperParameters
)

// spreads are the deviations of the hyper-parameters' priors, which decide where
// the data cannot.
var spreads = [hyperParameters]float64{2, 2, 2, 1, 0.5, 1.5}

// Tuner fills in what a kernel leaves open, by marginal likelihood. Each search
// starts where the last one ended.
type Tuner struct {
	Open  Kernel
	Scale float64 // a plausible amplitude

	logs []float64
}

// Restart has the next search start afresh.
func (t *Tuner) Restart() { t.logs = nil }

func (t *Tuner) kernel(logs []float64) Kernel {
	ratio := func(log float64) float64 { return math.Exp(min(max(log, -6), 6)) }
	k, typical := t.Open, 0.2
	if k.Family == Periodic {
		typical *= 2 * math.Pi
	}
	k.Lengths[0] = cmp.Or(k.Lengths[0], typical*ratio(logs[length]-logs[tiltY]/2))
	k.Lengths[1] = cmp.Or(k.Lengths[1], typical*ratio(logs[length]+logs[tiltY]/2))
	k.Lengths[Time] = cmp.Or(k.Lengths[Time], 0.5*ratio(logs[tiltT]))
	k.Amplitude = cmp.Or(k.Amplitude, t.Scale*math.Exp(logs[amplitude]))
	if k.Interaction = 1; k.Family == Matern && k.Smoothness == 0 {
		k.Smoothness, k.Interaction = 0.5+4*ratio(logs[smoothness]), ratio(logs[interaction])
	}
	return k
}

// trial is a choice of hyper-parameters with its negative log posterior.
type trial struct {
	conditioned
	logs []float64
	loss float64
}

// Tune returns the best kernel for a model whose unknowns are some with the fixed
// deviations others, then the modes.
func (t *Tuner) Tune(b *Basis, model Linear, others []float64) Kernel {
	try := func(logs []float64) trial {
		c, err := model.condition(slices.Concat(others, t.kernel(logs).Deviations(b)))
		loss := -c.evidence
		for h, log := range logs {
			loss += log * log / (2 * spreads[h] * spreads[h])
		}
		if err != nil || math.IsNaN(loss) {
			loss = math.Inf(1)
		}
		return trial{c, logs, loss}
	}
	starts := [][]float64{t.logs}
	if t.logs == nil {
		starts = [][]float64{{length: 0, tiltT: 0}, {length: -0.8, tiltT: 0}, {length: -1.6, tiltT: 0}, {length: -2.4, tiltT: 0}, {length: 0.8, tiltT: 0}}
	}
	at := try(starts[0])
	for _, start := range starts[1:] {
		if other := try(start); other.loss < at.loss {
			at = other
		}
	}
	t.logs = descend(at, try, func(at trial) ([]float64, *mat.SymDense) { return t.derivatives(b, at, len(others)) })
	return t.kernel(t.logs)
}

// derivatives returns the gradient of the loss, and an estimate of its Hessian:
// the Fisher information if the modes were observed one by one.
func (t *Tuner) derivatives(b *Basis, at trial, others int) ([]float64, *mat.SymDense) {
	const h = 1e-6
	slopes, base := at.slopes(others+len(b.Modes)), t.kernel(at.logs).Deviations(b)
	gradient, hessian := make([]float64, hyperParameters), mat.NewSymDense(hyperParameters, nil)
	var stretch [hyperParameters][]float64 // derivatives of the log deviations
	for p := range stretch {
		moved := slices.Clone(at.logs)
		moved[p] += h
		stretch[p] = t.kernel(moved).Deviations(b)
		for j, sd := range stretch[p] {
			stretch[p][j] = (sd/base[j] - 1) / h
		}
		gradient[p] = at.logs[p]/(spreads[p]*spreads[p]) - floats.Dot(stretch[p], slopes[others:])
		hessian.SetSym(p, p, 1/(spreads[p]*spreads[p]))
	}
	for a, j := range at.seen {
		learnt := at.mean[a]*at.mean[a] - slopes[j] // one less the posterior variance
		for p := 0; j >= others && p < hyperParameters; p++ {
			for q := range p + 1 {
				hessian.SetSym(p, q, hessian.At(p, q)+2*learnt*learnt*stretch[p][j-others]*stretch[q][j-others])
			}
		}
	}
	return gradient, hessian
}

// descend is BFGS from the estimated Hessian. Each trial costs a factorisation,
// and from a good start it needs only one.
func descend(at trial, try func([]float64) trial, derivatives func(trial) ([]float64, *mat.SymDense)) []float64 {
	const maxSteps, tolerance = 30, 0.05
	if math.IsInf(at.loss, 1) {
		return at.logs
	}
	gradient, hessian := derivatives(at)
	for range maxSteps {
		var step, pushed mat.VecDense
		if step.SolveVec(hessian, mat.NewVecDense(hyperParameters, gradient)) != nil || floats.Dot(step.RawVector().Data, gradient) < 2*tolerance {
			break
		}
		next := trial{loss: math.Inf(1)}
		for share := min(1, 1/step.Norm(math.Inf(1))); !(next.loss < at.loss); share /= 3 {
			if share*floats.Dot(step.RawVector().Data, gradient) < tolerance/10 {
				return at.logs
			}
			next = try(floats.AddScaledTo(make([]float64, hyperParameters), at.logs, -share, step.RawVector().Data))
		}
		nextGradient, _ := derivatives(next)
		floats.SubTo(step.RawVector().Data, next.logs, at.logs)
		change := mat.NewVecDense(hyperParameters, floats.SubTo(gradient, nextGradient, gradient))
		if pushed.MulVec(hessian, &step); mat.Dot(change, &step) > 0 {
			hessian.SymRankOne(hessian, -1/mat.Dot(&pushed, &step), &pushed)
			hessian.SymRankOne(hessian, 1/mat.Dot(change, &step), change)
		}
		at, gradient = next, nextGradient
	}
	return at.logs
}
