package scatter

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/spatial/kdtree"
)

// neighbours is the number of samples that a local plane is fitted to.
const neighbours = 10

// A cloud is samples of the plane in no order.
type cloud struct {
	tree   *kdtree.Tree
	values map[[2]float64]float64
	hull   []Sample // convex, and anticlockwise
	area   float64
}

// newCloud takes samples that are sorted by x and then y.
func newCloud(samples []Sample) cloud {
	c, points := cloud{values: map[[2]float64]float64{}, hull: convexHull(samples)}, kdtree.Points{}
	for _, s := range samples {
		c.values[[2]float64{s.X, s.Y}], points = s.Value, append(points, kdtree.Point{s.X, s.Y})
	}
	for i := 2; i < len(c.hull); i++ {
		c.area += turn(c.hull[0], c.hull[i-1], c.hull[i]) / 2
	}
	c.tree = kdtree.New(points, false)
	return c
}

// turn is twice the signed area of a triangle, which is positive if it runs anticlockwise.
func turn(a, b, c Sample) float64 { return (b.X-a.X)*(c.Y-a.Y) - (b.Y-a.Y)*(c.X-a.X) }

// convexHull is Andrew's monotone chain.
func convexHull(sorted []Sample) (hull []Sample) {
	reversed := slices.Clone(sorted)
	slices.Reverse(reversed)
	for _, samples := range [][]Sample{sorted, reversed} {
		var chain []Sample
		for _, s := range samples {
			for len(chain) >= 2 && turn(chain[len(chain)-2], chain[len(chain)-1], s) <= 0 {
				chain = chain[:len(chain)-1]
			}
			chain = append(chain, s)
		}
		hull = append(hull, chain[:max(len(chain)-1, 0)]...)
	}
	return hull
}

func (c cloud) Covers(x, y float64) bool {
	for i, corner := range c.hull {
		if turn(corner, c.hull[(i+1)%len(c.hull)], Sample{X: x, Y: y}) < -1e-9*c.area {
			return false
		}
	}
	return true
}

func (c cloud) Spacing() [2]float64 {
	side := math.Sqrt(c.area / float64(len(c.values)))
	return [2]float64{side, side}
}

// At fits a plane to the nearest samples, with weights that fall as the fourth power of the distance.
func (c cloud) At(x, y float64) float64 {
	const ridge = 1e-10 // levels the plane across samples that lie on a line
	nearest, unit := kdtree.NewNKeeper(min(neighbours, len(c.values))), c.Spacing()[0]
	c.tree.NearestSet(nearest, kdtree.Point{x, y})
	normal, right := mat.NewSymDense(3, nil), mat.NewVecDense(3, nil)
	least, most, closest := math.Inf(1), math.Inf(-1), nearest.Heap[0].Dist
	for _, found := range nearest.Heap {
		at := found.Comparable.(kdtree.Point)
		value, weight := c.values[[2]float64(at)], closest*closest/(found.Dist*found.Dist)
		if found.Dist < 1e-12*unit*unit {
			return value
		}
		row := mat.NewVecDense(3, []float64{1, (at[0] - x) / unit, (at[1] - y) / unit})
		normal.SymRankOne(normal, weight, row)
		right.AddScaledVec(right, weight*value, row)
		least, most = min(least, value), max(most, value)
	}
	for d := 1; d <= 2; d++ {
		normal.SetSym(d, d, normal.At(d, d)+ridge*(normal.At(1, 1)+normal.At(2, 2)))
	}
	var plane mat.VecDense
	if err := plane.SolveVec(normal, right); err != nil {
		return right.AtVec(0) / normal.At(0, 0)
	}
	return min(max(plane.AtVec(0), least), most)
}
