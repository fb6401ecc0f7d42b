package agents

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// jumps is the motion of the upwind scheme: to each neighbour or exit at the rate ν/h² + (a + b)/h.
// An implicit time step is that chain run for an exponential time of mean dt.
type jumps struct {
	rates      []model.Vec // by site, summed over the directions up to each
	mean       float64     // number in an interval
	stationary bool
}

func newJumps(g *model.Game, state *model.State, interval float64) jumps {
	j := jumps{rates: make([]model.Vec, g.Sites()), stationary: g.Stationary()}
	g.EachSite(func(i, _, n int) {
		total := 0.0
		for direction, rate := range g.JumpRates(n, &state.A[i]) {
			total += rate
			j.rates[i][direction] = total
		}
	})
	for i, sums := range j.rates {
		j.mean += state.M[i] * sums[len(sums)-1]
	}
	j.mean *= interval / floats.Sum(state.M)
	return j
}

func (j jumps) work() float64 { return j.mean }

func (j jumps) entry(random *rand.Rand) float64 {
	if j.stationary {
		return random.Float64()
	}
	return 0
}

func (j jumps) walk(w *walker, node int32, k int, share float64) int32 {
	grid, span, rates := w.game.Mesh, w.Interval, j.rates
	if !w.game.Stationary() {
		span, rates = span*w.random.ExpFloat64(), rates[k*grid.Nodes:]
	}
	for left := share * span; ; {
		sums := &rates[node]
		total := sums[len(sums)-1]
		if left -= w.random.ExpFloat64() / total; !(left > 0) {
			w.trail.end(float64(k + 1))
			return node
		}
		direction := 0
		for draw := (1 - w.random.Float64()) * total; sums[direction] < draw; {
			direction++
		}
		if w.trail != nil {
			w.trail.pass(grid.Beside(int(node), direction), float64(k+1)-left/span)
		}
		if node = grid.Neighbours(int(node))[direction]; node == mesh.None {
			w.trail.end(float64(k+1) - left/span)
			return node
		}
	}
}
