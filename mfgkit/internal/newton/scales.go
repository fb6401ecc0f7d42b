package newton

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Eliminating m divides by f', and so loses as many digits as the congestion is small.
// The steps therefore take m f' as at least these shares of the cost scale: at a nearly empty
// site, and in a game with no congestion at all. That changes the steps slightly, and
// their limit not at all.
const (
	leastSlope      = 1e-9
	leastCongestion = 1e-6
)

// scales are the typical sizes in a game, to which every tolerance is relative.
type scales struct {
	cost, density, speed float64
	jumpRate             float64 // how often an agent leaves its site
	slopeFloor           float64 // what is added to m f'
	softness             float64 // the factor by which linear solves must be more accurate, for the lost digits
}

func scalesOf(g *model.Game) scales {
	s := scales{cost: g.CostScale(), density: g.MeanDensity()}
	s.speed = g.SpeedAtCost(s.cost)
	inverse := max(g.Mesh.InvSpacing[0], g.Mesh.InvSpacing[2])
	s.jumpRate = g.Rate() + (s.speed+g.Nu*inverse)*inverse
	congestion := math.Inf(1)
	for k := range g.Couplings {
		congestion = min(congestion, s.density*g.Congestion(k, s.density)/s.cost)
	}
	s.slopeFloor = s.cost * max(leastSlope, leastCongestion-congestion)
	s.softness = min(100*max(congestion, leastCongestion), 1)
	return s
}
