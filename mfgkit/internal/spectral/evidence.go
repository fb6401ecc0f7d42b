package spectral

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
)

// Linear is the model y = J x + unit noise, kept as JᵀJ (its lower triangle) and Jᵀy.
type Linear struct {
	Gram      dense.Matrix
	Projected []float64
}

// Posterior returns the most probable x under independent zero-mean priors with
// the given deviations, and the log marginal likelihood up to a term in y alone.
func (l Linear) Posterior(deviations []float64) (x []float64, evidence float64, err error) {
	var seen []int // the other unknowns change neither result
	for j, sd := range deviations {
		if sd*sd*l.Gram.At(j, j) > 1e-8 {
			seen = append(seen, j)
		}
	}
	precision, z := dense.New(len(seen), len(seen)), make([]float64, len(seen))
	for a, i := range seen {
		row, from := precision.Row(a), l.Gram.Row(i)
		for b, j := range seen[:a+1] {
			row[b] = deviations[i] * from[j] * deviations[j]
		}
		row[a]++
		z[a] = deviations[i] * l.Projected[i]
	}
	if err := dense.Cholesky(precision); err != nil {
		return nil, 0, err
	}
	dense.SolveLower(precision, z)
	for a, value := range z {
		evidence += value*value/2 - math.Log(precision.At(a, a))
	}
	dense.SolveLowerT(precision, z)
	x = make([]float64, len(deviations))
	for j, sd := range deviations {
		x[j] = sd * sd * l.Projected[j]
	}
	for a, i := range seen {
		x[i] = deviations[i] * z[a]
	}
	return x, evidence, nil
}

// Tune fills in what a kernel leaves open, by marginal likelihood. The model's
// unknowns are some with the fixed deviations others, then the modes. scale is
// a plausible amplitude: a broad prior around it decides where the data cannot.
func (k Kernel) Tune(b *Basis, model Linear, others []float64, scale float64) Kernel {
	if k.Family != Any {
		tuned, _ := k.tune(b, model, others, scale)
		return tuned
	}
	var best Kernel
	bestScore := math.Inf(-1)
	for i, family := range []Kernel{{Family: Gaussian}, {Family: Matern, Smoothness: 4.5}, {Family: Matern, Smoothness: 1.5}} {
		family.Length, family.Amplitude = k.Length, k.Amplitude
		if tuned, score := family.tune(b, model, others, scale); i == 0 || score > bestScore {
			best, bestScore = tuned, score
		}
	}
	return best
}

func (k Kernel) tune(b *Basis, model Linear, others []float64, scale float64) (Kernel, float64) {
	const spread = 2.0 // of the priors on log length and log amplitude
	typicalLength := 0.2
	if k.Family == Periodic {
		typicalLength *= 2 * math.Pi
	}
	at := func(logs []float64) Kernel {
		trial := k
		if k.Length == 0 {
			trial.Length = typicalLength * math.Exp(min(max(logs[0], -6), 6))
		}
		if k.Amplitude == 0 {
			trial.Amplitude = scale * math.Exp(logs[1])
		}
		return trial
	}
	loss := func(logs []float64) float64 {
		_, evidence, err := model.Posterior(slices.Concat(others, at(logs).Deviations(b)))
		if err != nil {
			return math.MaxFloat64
		}
		return (logs[0]*logs[0]+logs[1]*logs[1])/(2*spread*spread) - evidence
	}
	start, least := []float64{0, 0}, math.Inf(1)
	for _, logLength := range []float64{-2.4, -1.6, -0.8, 0, 0.8} {
		if value := loss([]float64{logLength, 0}); value < least {
			start[0], least = logLength, value
		}
	}
	settings := &optimize.Settings{FuncEvaluations: 80, Converger: &optimize.FunctionConverge{Absolute: 0.05, Iterations: 8}}
	result, err := optimize.Minimize(optimize.Problem{Func: loss}, start, settings, &optimize.NelderMead{SimplexSize: 0.4})
	if err != nil {
		return at(start), -least
	}
	return at(result.X), -result.F
}
