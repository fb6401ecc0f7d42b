package primaldual

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// prox minimises a site's cost plus |(m, w) - (m0, w0)|²/2τ, starting from the
// given m and w.
//
// For a stiffness c, let w minimise c|Λw|² + |w - w0|² over the cone. It is the
// optimal flux for just one m, and the condition on m is then monotone in 1/c.
func prox(g *model.Game, k, n int, tau, m0 float64, w0 *model.Vec, m float64, w *model.Vec) (float64, model.Vec) {
	const tiny, huge = 1e-100, 1e100
	kinetic, open, q := g.Kinetic, g.Mesh.Open(n), g.Kinetic.Q
	pull := model.Scaled(-1/tau, *w0)
	most, _ := kinetic.Hamiltonian(&pull, open, nil)
	if empty, _ := g.Marginal(k, n, tiny); tau*(empty-most) >= m0 {
		return 0, model.Vec{}
	}
	if m = max(m, tiny); most < tiny {
		return model.IncreasingRoot(tiny, huge, m, func(m float64) (float64, float64) {
			f, slope := g.Marginal(k, n, m)
			return m - m0 + tau*f, 1 + tau*slope
		}), model.Vec{}
	}
	var flux model.Vec
	condition := func(ease float64) (value, slope float64) {
		var square, elasticity float64
		flux, square, elasticity = kinetic.Shrink(w0, open, 1/ease)
		logNorm := math.Log(square) / 2
		logM := (math.Log(tau*ease) + (q-2)*logNorm) / (q - 1)
		growth := (1 + (q-2)*elasticity) / (q - 1) // of log m with log ease
		m = math.Exp(logM)
		f, df := g.Marginal(k, n, m)
		h := (1 - 1/q) * math.Exp(q*(logNorm-logM))
		return m - m0 + tau*(f-h), ((1+tau*df)*m*growth - tau*h*q*(elasticity-growth)) / ease
	}
	push := model.Times(&kinetic.Gram, w)
	speed := math.Sqrt(model.Dot(w, &push)) / m
	condition(model.IncreasingRoot(tiny, huge, m/(tau*model.Pow(max(speed, 1e-6), q-2)), condition))
	return m, flux
}
