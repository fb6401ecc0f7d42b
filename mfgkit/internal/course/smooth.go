package course

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Smooth is a course as a density on a grid.
type Smooth struct {
	*Course
	// Cohort says that the snapshots predict each other better than independent samples
	// could, so that they must show the same individuals.
	Cohort bool

	grid       *mesh.Mesh
	bandwidths []float64 // by snapshot
}

// On chooses the bandwidths by cross-validation: within each snapshot, or for a cohort across them.
func (c *Course) On(grid *mesh.Mesh) *Smooth {
	s := &Smooth{Course: c, grid: grid}
	var bandwidth float64
	bandwidth, s.Cohort = c.cohort(grid)
	for _, snapshot := range c.Snapshots {
		if !s.Cohort {
			bandwidth = snapshot.bandwidth(grid)
		}
		s.bandwidths = append(s.bandwidths, bandwidth)
	}
	return s
}

// cohort predicts each inner snapshot from the others, at the bandwidth that does it best. Then it
// asks whether Pearson's χ² is too small for independent samples.
func (c *Course) cohort(grid *mesh.Mesh) (bandwidth float64, isCohort bool) {
	const level, mostScatter = 1e-3, 0.5
	scores, squares, freedom := make([]float64, len(bandwidths)), make([]float64, len(bandwidths)), make([]float64, len(bandwidths))
	for k := 1; k < len(c.Snapshots)-1; k++ {
		held := c.Snapshots[k]
		predicted, counts := c.without(k).At(held.Time), held.counts(grid)
		floats.Scale(held.size()/held.weight(), counts)
		for b, bandwidth := range bandwidths {
			density := predicted.density(grid, bandwidth)
			for n, count := range counts {
				scores[b] += count * math.Log(density[n])
			}
			sum, classes := pearson(counts, density)
			squares[b], freedom[b] = squares[b]+sum, freedom[b]+max(classes-1, 0)
		}
	}
	b := floats.MaxIdx(scores)
	return bandwidths[b], squares[b] < mostScatter*freedom[b] && distuv.ChiSquared{K: freedom[b]}.CDF(squares[b]) < level
}

// pearson compares counts with a density, in about as many runs of nodes as a run has individuals.
func pearson(counts, density []float64) (squares, classes float64) {
	total := floats.Sum(counts)
	perDensity, seen, expected := total/floats.Sum(density), 0.0, 0.0
	for n, count := range counts {
		if seen, expected = seen+count, expected+perDensity*density[n]; expected >= max(math.Sqrt(total), 5) {
			squares, classes = squares+(seen-expected)*(seen-expected)/expected, classes+1
			seen, expected = 0, 0
		}
	}
	return squares, classes
}

func (s *Smooth) bandwidthAt(t float64) float64 {
	k, share := s.locate(t)
	return (1-share)*s.bandwidths[k] + share*s.bandwidths[k+1]
}

// Density returns that at a time, with a mean of about one.
func (s *Smooth) Density(t float64) []float64 { return s.At(t).density(s.grid, s.bandwidthAt(t)) }

// Detours reports whether the paths leave a track that the crowd keeps to. They do if an inner
// snapshot overlaps more with its neighbours pooled than with the course that never saw it. Of two
// snapshots, they do if those overlap more directly than by way of the middle, as a
// cloud with one peak that moves freely never does.
func (s *Smooth) Detours() bool {
	const margin = 0.05 // of an overlap, which the noise of samples stays within
	at := func(k int) []float64 { return s.Density(s.Snapshots[k].Time) }
	inner := len(s.Snapshots) - 2
	if inner == 0 {
		before, middle, after := at(0), s.Density(s.Snapshots[0].Time+s.gap(0)/2), at(1)
		return overlap(before, after)-overlap(before, middle)*overlap(middle, after) > margin
	}
	lead := 0.0
	for k := 1; k <= inner; k++ {
		pooled, held := at(k-1), at(k)
		floats.Add(pooled, at(k+1))
		lead += overlap(held, pooled) - overlap(held, s.without(k).At(s.Snapshots[k].Time).density(s.grid, s.bandwidths[k]))
	}
	return lead/float64(inner) > margin
}
