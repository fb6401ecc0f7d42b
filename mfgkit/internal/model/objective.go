package model

import "gonum.org/v1/gonum/floats"

// SiteWeight is the measure of one site in space, or in space and time.
func (g *Game) SiteWeight() float64 {
	if g.Stationary() {
		return g.Mesh.CellVolume()
	}
	return g.Mesh.CellVolume() * g.Dt
}

// integrate sums a function of the sites with their measure.
func (g *Game) integrate(term func(i, k, n int) float64) float64 {
	terms := make([]float64, g.Sites())
	g.EachSite(func(i, k, n int) { terms[i] = term(i, k, n) })
	return floats.Sum(terms) * g.SiteWeight()
}

// Departures returns the whole flux that leaves node n, which is site i, in each
// direction: by choice, noise and drift.
func (g *Game) Departures(s *State, i, n int) Vec {
	flux := g.FreeVelocity(n)
	for c := range flux {
		flux[c] = s.M[i] * (flux[c] + s.A[i][c])
	}
	return flux
}

// travel is what the agents at a site pay for moving and for leaving.
func (g *Game) travel(s *State, i, n int) float64 {
	motion, _ := g.Lagrangian(n, s.M[i], &s.A[i], nil)
	if g.Mesh.Leaves(n) == 0 {
		return s.M[i] * motion
	}
	prices, flux := g.ExitCost.slopes(g.Mesh, n), g.Departures(s, i, n)
	return s.M[i]*motion + Dot(&prices, &flux)
}

// Objective is the value of one population's convex programme, which lacks the interplay.
func (g *Game) Objective(s *State) float64 {
	return g.integrate(func(i, k, n int) float64 { return g.travel(s, i, n) + g.Potential(k, n, s.M[i]) })
}

// FrozenAt returns each population's local game, with the interplay that a state causes.
func (g *Game) FrozenAt(s *State) []*Game {
	games := g.Populations()
	if g.Local() {
		return games
	}
	cost := g.Interplay(s.Densities())
	for p, population := range games {
		games[p] = population.Frozen(cost[p*g.Sites():][:g.Sites()])
	}
	return games
}

// SocialCost is what the agents of all populations pay together: motion, V, f(m), the
// interplay, the terminal cost and the exits' prices. In time it is discounted to the start. It has
// neither a planner's charges nor the pressure of a cap.
func (g *Game) SocialCost(s *State) float64 {
	return g.Selfish().overPopulations(s, func(g *Game, s *State) float64 {
		return g.integrate(func(i, k, n int) float64 {
			if s.M[i] == 0 {
				return 0
			}
			marginal, _ := g.Marginal(k, n, s.M[i])
			return g.Discount.weight(g, k) * (g.travel(s, i, n) + s.M[i]*marginal)
		})
	})
}

// Gap is the objective less the dual bound that the state's u and λ give, over all
// populations. For a state that meets the constraints it bounds the distance to the
// optimal value. In a game that is not convex it bounds what a population could gain
// while the interplay stays as it is, and with slowing or a discount also γ(m) and ρu.
func (g *Game) Gap(s *State) float64 {
	return g.Folded(0).overPopulations(s, func(g *Game, s *State) float64 { return g.Objective(s) + g.frozenCosts(s) - g.dualBound(s) })
}

// frozenCosts integrates the parts of the HJB equation that belong to no convex programme, taken
// as running costs: -ρu, and a planner's charge for slowing others.
func (g *Game) frozenCosts(s *State) float64 {
	if g.LocallyConvex() {
		return 0
	}
	plain := *g
	plain.Discount, plain.Planner = 0, false
	return g.integrate(func(i, k, n int) float64 {
		return s.M[i] * (plain.Bellman(s, k, n, s.M[i]) - g.Bellman(s, k, n, s.M[i]))
	})
}

func (g *Game) overPopulations(s *State, value func(*Game, *State) float64) float64 {
	total, states := 0.0, s.Populations()
	for p, local := range g.FrozenAt(s) {
		total += value(local, states[p])
	}
	return total
}

// dualBound minimises the Lagrangian over densities up to twice the state's largest.
// Without that limit and without a coupling, rounding errors would make it infinite.
func (g *Game) dualBound(s *State) float64 {
	most := 2 * floats.Max(s.M)
	return g.integrate(func(i, k, n int) float64 {
		value, m := g.Bellman(s, k, n, s.M[i]), s.M[i]
		if !g.Fixed(k) {
			m = min(g.Response(k, n, value, m), most)
		}
		return g.Potential(k, n, m) - value*m + s.U[i]*g.Source(k, n)
	}) - s.Lambda*g.ClosedMass()
}
