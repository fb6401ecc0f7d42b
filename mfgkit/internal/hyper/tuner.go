package hyper

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/optimise"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// The hyper-parameters are logarithms of ratios to typical values.
const (
	length = iota
	amplitude
	smoothness
	interaction
	balance
	tiltY // of the length along y to that along x
	tiltT
	hyperParameters
)

// spreads are the deviations of the hyper-parameters' priors, which decide where
// the data cannot.
var spreads = [hyperParameters]float64{1.2, 3, 2, 1, 1.5, 0.5, 1.5}

// shapeSpread is that of the logarithm of the amplitude without the level. With a prior on the whole
// amplitude alone, a long kernel could put all variance in the constant mode, and miss a weak signal.
const shapeSpread = 3

// leastSmoothness lies below the 1/2 of a step or a random walk. At the edge of the range,
// such a V could only be taken for smoother than it is, and its band would be too narrow.
const leastSmoothness = 0.2

// tuningTolerance is the log evidence that a search may leave. A choice among kernels
// needs a lead of 3.
const tuningTolerance = 0.05

// tuner fills in what a kernel leaves open, by marginal likelihood. Each search
// starts where the last one ended.
type tuner struct {
	open     spectral.Kernel
	scale    float64 // a plausible amplitude
	most     float64 // if positive, the largest multiple of that
	logs     []float64
	rivals   [][]float64    // other local optima of comparable evidence
	mixture  []weighted     // once the kernels are averaged
	observed []observedMode // by then
}

func (t *tuner) kernel(logs []float64) spectral.Kernel {
	ratio := func(log float64) float64 { return math.Exp(min(max(log, -6), 6)) }
	k, typical := t.open, 0.2
	if k.Family == spectral.Periodic {
		typical *= 2 * math.Pi
	}
	k.Lengths[0] = cmp.Or(k.Lengths[0], typical*ratio(logs[length]-logs[tiltY]/2))
	k.Lengths[1] = cmp.Or(k.Lengths[1], typical*ratio(logs[length]+logs[tiltY]/2))
	k.Lengths[spectral.Time] = cmp.Or(k.Lengths[spectral.Time], 0.5*ratio(logs[tiltT]))
	k.Amplitude = cmp.Or(k.Amplitude, t.scale*min(math.Exp(logs[amplitude]), cmp.Or(t.most, math.Inf(1))))
	if k.Interaction = 1; k.Family == spectral.Matern && k.Smoothness == 0 {
		k.Smoothness, k.Interaction = leastSmoothness+(2.5-leastSmoothness)*ratio(logs[smoothness]), ratio(logs[interaction])
		k.Balance = math.Log(ratio(logs[balance]))
	}
	return k
}

// current returns the kernel at which the last search ended, or the typical one.
func (t *tuner) current() spectral.Kernel {
	if t.logs == nil {
		return t.kernel(make([]float64, hyperParameters))
	}
	return t.kernel(t.logs)
}

// regression is a linear model in which the modes of one process have a kernel to be tuned.
type regression struct {
	gaussian.Linear
	deviations []float64 // of all unknowns
	first      int       // of the modes among them
	basis      *spectral.Basis
	// The regression holds the tail's aliasing fixed, and so understates the Occam penalty of a change in the
	// tail's degrees of freedom. These restore it, to second order.
	stiffness, freedom float64
}

// tuning is the negative log posterior of a tuner's hyper-parameters in one regression.
type tuning struct {
	*tuner
	regression
	ctx context.Context // when it ends, every trial is infinitely bad
}

func (t tuning) spectrum(logs []float64) []float64 {
	return t.kernel(logs).Deviations(t.basis.Domain, t.basis.Modes, len(t.basis.Modes))
}

// shapeLog is the logarithm of the amplitude about the level, over the plausible one, if that is open.
func (t tuning) shapeLog(spectrum []float64) float64 {
	if t.open.Amplitude != 0 || len(spectrum) == 1 {
		return 0
	}
	return math.Log(floats.Norm(spectrum[1:], 2) / t.scale)
}

func (t tuning) try(logs []float64) optimise.Trial {
	trial := optimise.Trial{X: logs, Value: math.Inf(1)}
	if t.ctx.Err() != nil {
		return trial
	}
	deviations, spectrum := slices.Clone(t.deviations), t.spectrum(logs)
	copy(deviations[t.first:], spectrum)
	precision, err := t.Factorise(deviations, false)
	if err != nil {
		return trial
	}
	strain := t.TailFreedom(deviations) - t.freedom
	loss := t.stiffness*strain*strain/4 - precision.Evidence()
	for h, log := range logs {
		loss += log * log / (2 * spreads[h] * spreads[h])
	}
	loss += math.Pow(t.shapeLog(spectrum)/shapeSpread, 2) / 2
	if !math.IsNaN(loss) {
		trial.Value = loss
	}
	trial.Derivatives = func() ([]float64, *mat.SymDense) { return t.derivatives(logs, spectrum, strain, precision) }
	return trial
}

// derivatives returns the gradient of the loss, and an estimate of its Hessian:
// the Fisher information if the modes were observed one by one.
func (t tuning) derivatives(logs, spectrum []float64, strain float64, precision *gaussian.Precision) ([]float64, *mat.SymDense) {
	const h = 1e-6
	learnt, slopes := precision.Learning()
	learnt, slopes = learnt[t.first:][:len(spectrum)], slopes[t.first:][:len(spectrum)]
	gradient, hessian := make([]float64, hyperParameters), mat.NewSymDense(hyperParameters, nil)
	var felt [hyperParameters][]float64 // the derivatives of the log deviations, times what is learnt
	var freed [hyperParameters]float64  // those of the tail's freedom
	var shaped [hyperParameters]float64 // and of the shape's logarithm, over its spread
	shape := t.shapeLog(spectrum)
	for p := range felt {
		moved := slices.Clone(logs)
		moved[p] += h
		stretch := make([]float64, len(spectrum))
		if t.kernel(moved) != t.kernel(logs) {
			changed := t.spectrum(moved)
			for j, sd := range changed {
				stretch[j] = (sd/spectrum[j] - 1) / h
			}
			shaped[p] = (t.shapeLog(changed) - shape) / (h * shapeSpread)
		}
		for j := t.Gram.Rows - t.first; j < len(stretch); j++ {
			freed[p] += 2 * stretch[j] * learnt[j] * (1 - (1+t.Redundancy)*learnt[j])
		}
		gradient[p] = logs[p]/(spreads[p]*spreads[p]) - floats.Dot(stretch, slopes) + t.stiffness*strain*freed[p]/2 + shape*shaped[p]/shapeSpread
		felt[p] = floats.MulTo(stretch, stretch, learnt)
		for q := range p + 1 {
			hessian.SetSym(p, q, 2*floats.Dot(felt[p], felt[q])+t.stiffness*freed[p]*freed[q]/2+shaped[p]*shaped[q])
		}
		hessian.SetSym(p, p, hessian.At(p, p)+1/(spreads[p]*spreads[p]))
	}
	return gradient, hessian
}

// tune moves to the best kernel nearby, and returns the log evidence that it gained. The
// first search starts from the best of several lengths.
func (t *tuner) tune(ctx context.Context, r regression) (gain float64) {
	search, starts := tuning{t, r, ctx}, [][]float64{t.logs}
	if t.logs == nil {
		starts = nil
		for _, log := range []float64{0, -0.8, -1.6, -2.4, 0.8} {
			starts = append(starts, []float64{length: log, tiltT: 0})
		}
	}
	start := search.try(starts[0])
	for _, logs := range starts[1:] {
		if other := search.try(logs); other.Value < start.Value {
			start = other
		}
	}
	end := optimise.BFGS(start, search.try, tuningTolerance)
	t.logs = end.X
	return start.Value - end.Value
}
