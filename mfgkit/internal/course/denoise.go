package course

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// cloud is a normal bump on a grid, with its share in a sum of them.
type cloud struct {
	shape  []float64
	height float64
}

// Denoised returns a density that is nowhere negative, from the sum and the number of noisy readings
// at each node. Clipping them at zero would fill the empty places with the noise's positive half. So it
// adds up normal clouds, each time the one that explains most, until none stands out of the noise.
func Denoised(grid *mesh.Mesh, sums, readings []float64, noise float64) []float64 {
	const mostClouds, significant = 60, 3.5
	widths := cloudWidths(grid)
	var norms [][]float64 // the sum over the readings of a cloud's square, by its width and centre
	for _, w := range widths {
		norms = append(norms, grid.Blurred(readings, [2]float64{w[0] / math.Sqrt2, w[1] / math.Sqrt2}))
	}
	var clouds []cloud
	density, misses := make([]float64, grid.Nodes), slices.Clone(sums)
	for range mostClouds {
		best, width, centre := significant*noise, -1, 0
		for k, w := range widths {
			for n, overlap := range grid.Blurred(misses, w) {
				if score := overlap / math.Sqrt(norms[k][n]); readings[n] > 0 && score > best {
					best, width, centre = score, k, n
				}
			}
		}
		if width < 0 {
			break
		}
		point := make([]float64, grid.Nodes)
		point[centre] = 1
		clouds = refitted(append(clouds, cloud{shape: grid.Blurred(point, widths[width])}), sums, readings)
		clear(density)
		for _, c := range clouds {
			floats.AddScaled(density, c.height, c.shape)
		}
		floats.SubTo(misses, sums, floats.MulTo(misses, readings, density))
	}
	return density
}

// cloudWidths run from half a cell to beyond the domain.
func cloudWidths(grid *mesh.Mesh) (widths [][2]float64) {
	x, y := grid.Axes[0], grid.Axes[len(grid.Axes)-1]
	for cells := 0.5; cells < 2*float64(max(x.Size, y.Size)); cells *= math.Sqrt2 {
		widths = append(widths, [2]float64{cells * x.Spacing(), cells * y.Spacing()})
	}
	return widths
}

// refitted sets the heights by least squares, and drops the clouds that would need a negative one.
func refitted(clouds []cloud, sums, readings []float64) []cloud {
	for len(clouds) > 0 {
		gram, heights := mat.NewSymDense(len(clouds), nil), make([]float64, len(clouds))
		weighted := make([]float64, len(sums))
		for i, c := range clouds {
			heights[i] = floats.Dot(c.shape, sums)
			floats.MulTo(weighted, c.shape, readings)
			for j, other := range clouds[:i+1] {
				gram.SetSym(i, j, floats.Dot(weighted, other.shape))
			}
		}
		var factor mat.Cholesky
		solution := mat.NewVecDense(len(heights), heights)
		worst := len(clouds) - 1 // the newest, if it only repeats the others
		if factor.Factorize(gram) && factor.SolveVecTo(solution, solution) == nil {
			if worst = floats.MinIdx(heights); heights[worst] >= 0 {
				for i := range clouds {
					clouds[i].height = heights[i]
				}
				break
			}
		}
		clouds = slices.Delete(clouds, worst, worst+1)
	}
	return clouds
}
