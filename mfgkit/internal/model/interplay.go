package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Local reports whether the game has one population, whose cost at each site rises with the
// density there and depends on no other.
func (g *Game) Local() bool {
	return g.Interaction == nil && g.Cross == nil && g.Others == nil && g.Attraction == nil && g.Functional == nil
}

// LocallyConvex reports whether one population, but for the interplay, solves a convex programme.
// Its linearised system is then symmetric, and definite once m is eliminated.
func (g *Game) LocallyConvex() bool { return g.Slowing == nil && g.Discount == 0 }

// Symmetric reports whether all populations are locally convex and the interplay is a gradient.
// The equilibria are then the stationary points of one potential.
func (g *Game) Symmetric() bool {
	lopsided := func(p *Game) bool {
		return !p.LocallyConvex() || p.Functional != nil || (p.Interaction != nil && p.Interaction.Asymmetric && !bool(p.Planner))
	}
	return !slices.ContainsFunc(g.Populations(), lopsided) && (bool(g.Planner) || g.Cross.Symmetric())
}

// Interplay returns what the interactions, the cross coupling, the attractions and the functionals
// add to the marginal cost. Both it and m run over the sites of all populations.
func (g *Game) Interplay(m []float64) []float64 {
	cost := g.kernels(m, 1)
	g.eachAttracted(m, func(p *Game, i int, m, capacity float64) {
		gain, _ := p.charge(p.Attraction.Coupling, m, capacity)
		cost[i] -= gain
	})
	g.eachFunctional(func(f sliceMap, lo, hi int) { floats.Add(cost[lo:hi], f(m[lo:hi])) })
	return cost
}

// InterplayChange returns K dm, where K is the derivative of the interplay at m, or else Kᵀ dm.
func (g *Game) InterplayChange(m, dm []float64, transposed bool) []float64 {
	skew, differentiate := 1.0, sliceMap.along
	if transposed && !bool(g.Planner) {
		skew, differentiate = -1, sliceMap.transposed
	}
	change := g.kernels(dm, skew)
	g.eachAttracted(m, func(p *Game, i int, m, capacity float64) {
		_, slope := p.charge(p.Attraction.Coupling, m, capacity)
		change[i] -= slope * dm[i]
	})
	g.eachFunctional(func(f sliceMap, lo, hi int) { floats.Add(change[lo:hi], differentiate(f, m[lo:hi], dm[lo:hi])) })
	return change
}

// InterplayPotential returns the integral whose gradient is the interplay of a symmetric game.
func (g *Game) InterplayPotential(m []float64) float64 {
	potential := g.Pair(m, g.kernels(m, 1)) / 2
	g.eachAttracted(m, func(p *Game, i int, m, capacity float64) {
		potential -= g.measure(i) * p.chargePotential(p.Attraction.Coupling, m, capacity)
	})
	return potential
}

// Pair integrates the product of two fields over the sites of all populations.
func (g *Game) Pair(a, b []float64) (sum float64) {
	for lo, nodes := 0, g.Mesh.Nodes; lo < len(a); lo += nodes {
		sum += g.measure(lo) * floats.Dot(a[lo:lo+nodes], b[lo:lo+nodes])
	}
	return sum
}

// measure is that of a site of any population, in the scheme's quadrature.
func (g *Game) measure(site int) float64 {
	return g.Mesh.CellVolume() * g.StepWeight(site/g.Mesh.Nodes%g.Slices())
}

// kernels applies the linear part of the interplay, with its antisymmetric part times skew.
func (g *Game) kernels(m []float64, skew float64) []float64 {
	cost, sites, even := make([]float64, len(m)), g.Sites(), 1.0
	if g.Planner {
		even, skew = 2, 0
	}
	g.Cross.add(cost, m, even, skew)
	for p, population := range g.Populations() {
		if population.Interaction != nil {
			population.Interaction.add(g.Mesh, cost[p*sites:][:sites], m[p*sites:][:sites], even, skew)
		}
	}
	return cost
}

// Frozen returns one population's local game, in which a given cost by site stands for
// the interplay.
func (g *Game) Frozen(cost []float64) *Game {
	local := *g
	local.Interaction, local.Cross, local.Others, local.Guess, local.Attraction, local.Functional = nil, nil, nil, nil, nil, nil
	local.Cost = slices.Clone(cost)
	for start := 0; start < len(cost); start += len(g.Cost) {
		floats.Add(local.Cost[start:][:len(g.Cost)], g.Cost)
	}
	return &local
}

// Folded returns the same game with the positive part of Cross's diagonal moved into each
// population's coupling, where the solvers treat it exactly. Where f' is less than the given
// share of the strength of the interaction and the attraction, it gains the difference and
// Cross loses it.
func (g *Game) Folded(share float64) *Game {
	if g.Local() {
		return g
	}
	populations := g.Populations()
	cross := make(Cross, len(populations))
	for p, population := range populations {
		if cross[p] = make([]float64, len(populations)); g.Cross != nil {
			copy(cross[p], g.Cross[p])
		}
		own := max(cross[p][p], 0)
		if share > 0 && (population.Interaction != nil || population.Attraction != nil) {
			strength := population.Interaction.strength(population) + population.Attraction.strength(population)
			own = max(own, share*strength-population.Congestion(0, population.MeanDensity()))
		}
		cross[p][p] -= own
		populations[p] = population.steepened(own)
	}
	if populations[0].Cross = cross; g.Others != nil {
		populations[0].Others = populations[1:]
	}
	return populations[0]
}

// steepened returns a copy of one population whose f is larger by slope times m.
func (g *Game) steepened(slope float64) *Game {
	steeper := *g
	couplings := &steeper.Couplings
	if g.Capacity != nil && slope != 0 { // those are functions of the load
		if couplings = (*[]Coupling)(&steeper.PlaceCoupling); g.PlaceCoupling == nil {
			*couplings = slices.Repeat([]Coupling{None{}}, g.Mesh.Nodes)
		}
	}
	*couplings = slices.Clone(*couplings)
	for i, coupling := range *couplings {
		(*couplings)[i] = steepened(coupling, slope)
	}
	return &steeper
}

// Convex reports whether the costs of all populations are sure to be monotone in the densities, as
// those of a convex potential are. Such a game has no second equilibrium for their sake.
func (g *Game) Convex() bool {
	if g.Local() {
		return true
	}
	populations := g.Populations()
	curvature, size := mat.NewSymDense(len(populations), nil), 0.0
	for i, row := range g.Cross {
		for j, weight := range row {
			curvature.SetSym(i, j, (weight+g.Cross[j][i])/2)
			size = max(size, math.Abs(weight))
		}
	}
	for i, population := range populations {
		if population.Attraction != nil || population.Functional != nil {
			return false
		}
		curvature.SetSym(i, i, curvature.At(i, i)+population.leastSlope()+population.Interaction.leastEigenvalue(population))
		size = max(size, population.CostScale()/population.MeanDensity())
	}
	var eigen mat.EigenSym
	return eigen.Factorize(curvature, false) && eigen.Values(nil)[0] >= -1e-10*size
}

// leastSlope bounds f' from below, at every density and step.
func (g *Game) leastSlope() float64 {
	least := math.Inf(1)
	for _, coupling := range g.Couplings {
		power, isPower := coupling.(Power)
		if !isPower || power.Alpha != 1 {
			return 0
		}
		least = min(least, power.Scale)
	}
	if g.Capacity != nil {
		least /= slices.Max(g.Capacity)
	}
	return least
}
