package course

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// Trace is the share of its mean that a smoothed crowd has everywhere, so that no position is
// impossible, and the solver meets no void.
const Trace = 1e-3

// bandwidths are those that are tried, as shares of a crowd's standard deviations.
var bandwidths = floats.LogSpan(make([]float64, 14), 0.02, 1)

// widths returns those of a kernel. On the grid a narrower one would look the same.
func (c Crowd) widths(grid *mesh.Mesh, bandwidth float64) (widths Place) {
	_, deviations := c.Moments()
	for d, axis := range grid.Axes {
		widths[d] = max(bandwidth*deviations[d], axis.Spacing()/3)
	}
	return widths
}

// counts sums the weights in the cell of each node.
func (c Crowd) counts(grid *mesh.Mesh) []float64 {
	counts := make([]float64, grid.Nodes)
	for _, m := range c {
		if n := grid.Nearest(m.Place[0], m.Place[1]); n != mesh.None {
			counts[n] += m.Weight
		}
	}
	return counts
}

// bandwidth returns that of the Gaussian kernel under which the other members best predict each one.
func (c Crowd) bandwidth(grid *mesh.Mesh) (best float64) {
	counts, bestScore := c.counts(grid), math.Inf(-1)
	mean, ones := floats.Sum(counts)/float64(grid.Nodes), make([]float64, grid.Nodes)
	floats.AddConst(1, ones)
	for _, bandwidth := range bandwidths {
		widths := c.widths(grid, bandwidth)
		smooth, cover, score := grid.Blurred(counts, widths), grid.Blurred(ones, widths), 0.0
		for _, m := range c {
			if n := grid.Nearest(m.Place[0], m.Place[1]); n != mesh.None {
				score += m.Weight * math.Log(Trace+max(smooth[n]-m.individualWeight(), 0)/(mean*cover[n]))
			}
		}
		if score > bestScore {
			best, bestScore = bandwidth, score
		}
	}
	return best
}

// Widths returns those of the Gaussian kernel under which the other members best predict each one.
func (c Crowd) Widths(grid *mesh.Mesh) [2]float64 { return c.widths(grid, c.bandwidth(grid)) }

// density is a kernel estimate with a mean of about one. By Abramson's rule the kernel narrows
// with the root of the density, which keeps peaks high and tails smooth.
func (c Crowd) density(grid *mesh.Mesh, bandwidth float64) []float64 {
	_, deviations := c.Moments()
	shares, widths := c.shares(grid), Place{}.plus(bandwidth, deviations)
	pilot, meanLog := spread(grid, shares, Place{}.plus(2, widths), nil), 0.0
	for n, share := range shares {
		if share > 0 {
			meanLog += share * math.Log(pilot[n])
		}
	}
	density := spread(grid, shares, widths, func(n int) float64 { return math.Sqrt(math.Exp(meanLog) / pilot[n]) })
	floats.Scale(float64(grid.Nodes), density)
	floats.AddConst(Trace, density)
	return density
}

// shares gives each member to the nodes around it, so that a crowd narrower than a cell still
// moves smoothly. They sum to one.
func (c Crowd) shares(grid *mesh.Mesh) []float64 {
	cells, total := make([]float64, grid.Cells), c.weight()
	for _, m := range c {
		addProduct(grid, cells, m.Weight/total, func(d int, axis mesh.Axis) mesh.Stencil {
			at := axis.Locate(m.Place[d])
			below := math.Floor(at)
			return mesh.Stencil{{Node: int(below), Weight: below + 1 - at}, {Node: int(below) + 1, Weight: at - below}}
		})
	}
	return grid.Compress(cells)
}

// spread moves the value of each node by a normal error. Its deviations are the widths, times the
// node's own factor if there is one.
func spread(grid *mesh.Mesh, values []float64, widths Place, factor func(n int) float64) []float64 {
	cells := make([]float64, grid.Cells)
	for n, value := range values {
		if value == 0 {
			continue
		}
		own := widths
		if factor != nil {
			own = Place{}.plus(factor(n), widths)
		}
		i, j := grid.Index(n)
		addProduct(grid, cells, value, func(d int, axis mesh.Axis) mesh.Stencil {
			return normal([2]int{i, j}[d], min(own[d], axis.Length)/axis.Spacing())
		})
	}
	return grid.Compress(cells)
}

// normal is that distribution on the whole numbers. Sampling a narrow one would lose its variance.
func normal(mean int, sd float64) mesh.Stencil {
	const narrow, reach = 0.6, 4
	if sd < narrow {
		return mesh.Stencil{{Node: mean - 1, Weight: sd * sd / 2}, {Node: mean, Weight: 1 - sd*sd}, {Node: mean + 1, Weight: sd * sd / 2}}
	}
	lags, total := int(reach*sd)+1, 0.0
	taps := make(mesh.Stencil, 0, 2*lags+1)
	for lag := -lags; lag <= lags; lag++ {
		weight := math.Exp(-float64(lag*lag) / (2 * sd * sd))
		taps, total = append(taps, mesh.Tap{Node: mean + lag, Weight: weight}), total+weight
	}
	for i := range taps {
		taps[i].Weight /= total
	}
	return taps
}

// addProduct adds a multiple of a product of one distribution an axis to the cells. What lies
// beyond a wall is reflected.
func addProduct(grid *mesh.Mesh, cells []float64, value float64, along func(d int, axis mesh.Axis) mesh.Stencil) {
	taps := [2]mesh.Stencil{1: {{Weight: 1}}}
	for d, axis := range grid.Axes {
		taps[d] = along(d, axis)
		for i := range taps[d] {
			taps[d][i].Node = axis.Fold(taps[d][i].Node)
		}
	}
	columns := grid.Cells / grid.Axes[0].Size
	for _, x := range taps[0] {
		for _, y := range taps[1] {
			cells[x.Node*columns+y.Node] += value * x.Weight * y.Weight
		}
	}
}

// overlap is Bhattacharyya's coefficient of two densities: 1 if they are the same, and 0 if they
// share no place.
func overlap(a, b []float64) (sum float64) {
	for n := range a {
		sum += math.Sqrt(a[n] * b[n])
	}
	return sum / math.Sqrt(floats.Sum(a)*floats.Sum(b))
}
