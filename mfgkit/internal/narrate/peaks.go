package narrate

import (
	"cmp"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// peaks returns the highest node, and then those of the other peaks above a level that a reader
// would see and the band confirms. Such a peak is prominent: every way to a higher one leads down
// by a quarter of its height, and out of its 95% band.
func peaks(grid *mesh.Mesh, values, sds []float64, level float64) []int {
	order, summit := make([]int, len(values)), slices.Repeat([]int{mesh.None}, len(values))
	for n := range order {
		order[n] = n
	}
	byHeight := func(a, b int) int { return cmp.Or(cmp.Compare(values[b], values[a]), a-b) }
	slices.SortFunc(order, byHeight)
	summitOf := func(n int) int {
		for summit[n] != n {
			summit[n], n = summit[summit[n]], summit[n]
		}
		return n
	}
	saddles := make([]float64, len(values)) // zero for a peak that meets no higher one
	for _, n := range order {               // the water falls, and islands join
		summit[n] = n
		for _, other := range grid.Neighbours(n)[:grid.Directions] {
			if other == mesh.None || summit[other] == mesh.None {
				continue
			}
			met := []int{summitOf(n), summitOf(int(other))}
			if slices.SortFunc(met, byHeight); met[0] != met[1] {
				summit[met[1]], saddles[met[1]] = met[0], values[n]
			}
		}
	}
	highest := order[0]
	return slices.DeleteFunc(order, func(n int) bool {
		return n != highest && (values[n] < max(level, values[highest]/5) || values[n]-saddles[n] < max(values[n]/4, bandWidth*sds[n]))
	})
}
