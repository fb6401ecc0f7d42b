package course

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// A crowd need not travel in step. If each member waits and then moves quickly, one snapshot fades
// into the next, and nobody is seen on the way between them.

// faded returns the shares of such a crowd at a time.
func (c *Course) faded(grid *mesh.Mesh, t float64) []float64 {
	k, s := c.locate(t)
	shares := floats.ScaleTo(make([]float64, grid.Nodes), 1-s, c.Snapshots[k].shares(grid))
	return floats.AddScaledTo(shares, shares, s, c.Snapshots[k+1].shares(grid))
}

func (c Crowd) shares(grid *mesh.Mesh) []float64 {
	shares := c.deposited(grid)[0]
	floats.Scale(1/c.weight(), shares)
	return shares
}

// fading returns the chance that the crowd fades. Each inner snapshot votes for the mixture that best
// predicts it from the others. One more vote rests on two signs of fading: neighbours overlap, since
// some stay behind, and the crowd changes its shape.
func (c *Course) fading(grid *mesh.Mesh) float64 {
	last, votes, overlap := len(c.Snapshots)-1, 0.0, 0.0
	for k := range last {
		before, after := c.Snapshots[k].shares(grid), c.Snapshots[k+1].shares(grid)
		for n, share := range before {
			overlap += math.Sqrt(share*after[n]) / float64(last)
		}
		if t := c.Snapshots[k].Time; k > 0 {
			rest := c.without(k)
			rest.unrest = c.unrest
			votes += bestMixture(before, rest.travelled(grid, t).Shares, rest.faded(grid, t))
		}
	}
	return (votes + min(overlap, c.deformation())) / float64(last)
}

// deformation is the share of the paths' square speed that is not that of the crowd's middle.
func (c *Course) deformation() float64 {
	rigid := 0.0
	for k := range len(c.Snapshots) - 1 {
		var middle Place
		for path := range paths {
			middle = middle.plus(1.0/paths, c.chord(path, k))
		}
		rigid += middle.dot(middle) * c.gap(k) / c.Span()
	}
	return max(1-rigid/cmp.Or(math.Pow(c.speed(), 2), 1), 0)
}

// bestMixture returns the weight of the second prediction under which the seen shares are likeliest, by the EM algorithm.
func bestMixture(seen, first, second []float64) float64 {
	const rounds, trace = 40, 1e-9
	weight := 0.5
	for range rounds {
		owed := 0.0
		for n, share := range seen {
			owed += share * weight * (second[n] + trace) / (weight*second[n] + (1-weight)*first[n] + trace)
		}
		weight = min(owed, 1)
	}
	return weight
}
