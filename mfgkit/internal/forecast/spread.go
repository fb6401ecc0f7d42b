package forecast

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// The keys of the notes on the draws.
const (
	Incomplete note.Key = "forecast_incomplete"
	HeavyTail  note.Key = "forecast_heavy_tail"
)

// Spread returns some numbers of the estimate's contrast, and their standard deviations: the
// winsorised root mean square distance of the draws' numbers from them. The function is called on all cores.
func (f *Forecast) Spread(of func(Contrast) []float64) (values, sds []float64) {
	values = of(f.Estimate)
	outcomes, sds := make([][]float64, len(f.Draws)), make([]float64, len(values))
	parallel.For(len(f.Draws), 1, func(i, _ int) { outcomes[i] = of(f.Draws[i]) })
	parallel.For(len(values), 1024, func(lo, hi int) {
		distances := make([]float64, len(outcomes))
		for i := lo; i < hi; i++ {
			for draw, outcome := range outcomes {
				distances[draw] = math.Abs(outcome[i] - values[i])
			}
			sds[i] = winsorised(distances)
		}
	})
	return values, sds
}

// winsorised is the root mean square of some distances, which it sorts, with none counting for more
// than 1.5 times their 95% quantile. That is three deviations of a normal, so it matters only where
// a game that jams would otherwise set the band alone.
func winsorised(distances []float64) float64 {
	slices.Sort(distances)
	most, squares := 1.5*distances[len(distances)-1-len(distances)/20], 0.0
	for _, distance := range distances {
		squares += min(distance, most) * min(distance, most)
	}
	return math.Sqrt(squares / float64(len(distances)))
}

// Tails warns of draws that the bands do not stand for: those that could not be solved, and those
// whose change lies far beyond the others'.
func (f *Forecast) Tails() (notes note.List) {
	const advice = "the change may take the crowd to the limit of what the place can carry"
	notes.Add(f.Unsolved > 0, note.New(Incomplete, note.Grave,
		"%d of %d samples have no equilibrium that could be found, so the band leaves out the games that respond most, and is too narrow",
		f.Unsolved, f.Unsolved+len(f.Draws)).Advise(advice))
	change, distances := f.Estimate.Change(model.Everybody), make([]float64, len(f.Draws))
	for i, draw := range f.Draws {
		distances[i] = floats.Distance(draw.Change(model.Everybody), change, 2)
	}
	slices.Sort(distances)
	// Of normal errors, even along one direction, only one in 20,000 passes six times their median.
	far := max(6*distances[len(distances)/2], floats.Norm(change, 2), 1e-6*floats.Norm(f.Estimate.Before.Density(model.Everybody), 2))
	within, _ := slices.BinarySearch(distances, far)
	notes.Add(within < len(distances) && far > 0, note.New(HeavyTail, note.Warning,
		"%d of %d samples respond far more than the others, so an outcome well beyond the band is possible", len(distances)-within, len(distances)).Advise(advice))
	return notes
}
