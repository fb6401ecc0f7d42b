package primaldual

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Iterate is all that one step hands to the next.
type Iterate struct {
	m, aheadM, u []float64
	w, aheadW    []model.Vec
	lambda       float64
}

func newIterate(sites int) *Iterate {
	return &Iterate{m: make([]float64, sites), aheadM: make([]float64, sites), u: make([]float64, sites), w: make([]model.Vec, sites), aheadW: make([]model.Vec, sites)}
}

// evenIterate spreads the population evenly and leaves it at rest.
func evenIterate(g *model.Game) *Iterate {
	z := newIterate(g.Sites())
	floats.AddConst(g.MeanDensity(), z.m)
	copy(z.aheadM, z.m)
	return z
}

func (z *Iterate) set(from *Iterate) *Iterate {
	copy(z.m, from.m)
	copy(z.aheadM, from.aheadM)
	copy(z.u, from.u)
	copy(z.w, from.w)
	copy(z.aheadW, from.aheadW)
	z.lambda = from.lambda
	return z
}

// state shares the iterate's memory.
func (z *Iterate) state() *model.State {
	state := &model.State{M: z.m, U: z.u, A: make([]model.Vec, len(z.m)), Lambda: z.lambda}
	for i, m := range z.m {
		if m > 0 {
			state.A[i] = model.Scaled(1/m, z.w[i])
		}
	}
	return state
}

// stepper takes steps of the method on one game.
type stepper struct {
	game                        *model.Game
	projector                   *projector
	extraCost                   []float64
	residual, correction, moved []float64
}

func newStepper(g *model.Game) *stepper {
	sites := g.Sites()
	return &stepper{g, newProjector(g), make([]float64, sites), make([]float64, sites), make([]float64, sites), make([]float64, sites)}
}

// step advances z. It returns the mean squares of the distance to the constraints
// and of the primal move.
func (s *stepper) step(z *Iterate, tau, sigma, theta float64) (distance, move float64) {
	g, sites, excess := s.game, float64(len(z.m)), 0.0
	g.EachSite(func(i, k, n int) { s.residual[i] = g.Continuity(z.aheadM, z.aheadW, k, n) })
	copy(s.correction, s.residual)
	s.projector.solve(s.correction)
	floats.AddScaled(z.u, -sigma, s.correction)
	if g.Stationary() {
		excess = floats.Sum(z.aheadM)/sites - g.MeanDensity()
		z.lambda += sigma * excess
	}
	g.EachSite(func(i, k, n int) {
		p, linear := g.Slopes(z.u, k, n)
		for c := range p {
			p[c] = z.w[i][c] - tau*p[c]
		}
		m, w := prox(g, k, n, tau, z.m[i]+tau*(linear-z.lambda-s.extraCost[i]), &p, z.m[i], &z.w[i])
		dm, dw := m-z.m[i], w
		for c := range dw {
			dw[c] -= z.w[i][c]
			z.aheadW[i][c] = w[c] + theta*dw[c]
		}
		z.m[i], z.w[i], z.aheadM[i], s.moved[i] = m, w, m+theta*dm, dm*dm+model.Dot(&dw, &dw)
	})
	return math.Abs(floats.Dot(s.residual, s.correction))/sites + excess*excess, floats.Sum(s.moved) / sites
}
