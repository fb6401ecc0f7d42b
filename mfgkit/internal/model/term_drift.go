package model

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Drift is a velocity that costs nothing, by axis and then by node. It is upwinded, as
// the chosen velocity is.
type Drift [][]float64

// Key names the term.
func (Drift) Key() string { return "drift" }

func (b Drift) present() bool { return b != nil }

// costScale is the cost of standing still against it.
func (b Drift) costScale(g *Game) float64 { return g.motionCost(b.speed()) }

func (b Drift) move(t *transfer) {
	t.to.Drift = make(Drift, len(b))
	for d, component := range b {
		t.to.Drift[d] = t.field(component)
	}
}

// speed is the root mean square over the nodes.
func (b Drift) speed() float64 {
	square := 0.0
	for _, component := range b {
		square += floats.Dot(component, component) / float64(len(component))
	}
	return math.Sqrt(square)
}

// outward returns the drift at node n in outward form, walls aside.
func (b Drift) outward(n int) (v Vec) {
	for c := range 2 * len(b) {
		v[c] = b.along(n, c)
	}
	return v
}

// along returns one component of outward.
func (b Drift) along(n, c int) float64 {
	if b == nil {
		return 0
	}
	return max(Signed(c)*b[c/2][n], 0)
}
