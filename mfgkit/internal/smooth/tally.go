package smooth

import (
	"cmp"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// mostFolds is the number of parts into which the units are dealt, if there are enough.
const mostFolds = 10

// Trace is the share of its mean that is added to a density, so that no sighting is impossible.
const Trace = 1e-3

// Tally holds data that estimate a field as a ratio of two sums: counts over their exposure, or
// weighted values over their weights. Each fold has the sums of its own independent units.
type Tally struct {
	Grid          *mesh.Mesh
	Sums, Weights [][]float64 // by fold, and then by slice of time and node
	Counts        bool        // the sums are Poisson's; otherwise the values are normal
}

// Deal puts each of so many units into a fold, at random but always alike. There are at least two folds.
func Deal(units int) (foldOf []int, folds int) {
	foldOf, folds = rand.New(rand.NewPCG(1, 11)).Perm(units), min(max(units, 2), mostFolds)
	for unit := range foldOf {
		foldOf[unit] %= folds
	}
	return foldOf, folds
}

// NewTally returns an empty one.
func NewTally(grid *mesh.Mesh, slices, folds int, counts bool) *Tally {
	t := &Tally{Grid: grid, Counts: counts}
	for range folds {
		t.Sums, t.Weights = append(t.Sums, make([]float64, slices*grid.Nodes)), append(t.Weights, make([]float64, slices*grid.Nodes))
	}
	return t
}

// Totals returns the sums and the weights of all folds together.
func (t *Tally) Totals() (sums, weights []float64) { return total(t.Sums), total(t.Weights) }

func total(folds [][]float64) []float64 {
	sum := make([]float64, len(folds[0]))
	for _, fold := range folds {
		floats.Add(sum, fold)
	}
	return sum
}

// mean is the estimate of a constant field.
func (t *Tally) mean() float64 {
	var sum, weight float64
	for fold := range t.Sums {
		sum, weight = sum+floats.Sum(t.Sums[fold]), weight+floats.Sum(t.Weights[fold])
	}
	return sum / cmp.Or(weight, 1)
}

// Score returns the log likelihood of each fold under its estimate, up to a constant. Normal
// values count as if their variance were one over their weight.
func (t *Tally) Score(estimateFor func(fold int) []float64) Score {
	score, trace := make(Score, len(t.Sums)), Trace*t.mean()
	for fold, sums := range t.Sums {
		weights := t.Weights[fold]
		for site, estimate := range estimateFor(fold) {
			if !t.Counts {
				score[fold] += (sums[site] - weights[site]*estimate/2) * estimate
			} else if score[fold] -= weights[site] * estimate; sums[site] > 0 {
				score[fold] += sums[site] * math.Log(max(estimate, 0)+trace)
			}
		}
	}
	return score
}

// Score is a log likelihood, with the part of each fold.
type Score []float64

// Lead is by how much one score exceeds another, with its standard error.
type Lead struct{ Size, Error float64 }

// Over compares the scores fold by fold.
func (s Score) Over(other Score) Lead {
	differences := floats.SubTo(make([]float64, len(s)), s, other)
	return Lead{floats.Sum(differences), stat.StdDev(differences, nil) * math.Sqrt(float64(len(s)))}
}

// Clear reports whether the lead is beyond the noise of the scores.
func (l Lead) Clear() bool { return l.Size > 2*l.Error }
