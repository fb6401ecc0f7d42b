package newton

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Bytes that a solve takes, garbage included, as measured by scripts/speed.
const (
	perSite        = 150
	perMovingSite  = 850 // more for the linear system, where anybody moves
	perFactorEntry = 30
)

// Bytes returns about how much memory it takes to solve a game. A factor in the plane has
// about 4 n log₂ n entries, and each step of a large solid has one of its own.
func Bytes(g *model.Game) float64 {
	sites, plane := float64(g.Sites()*len(g.Populations())), float64(g.Mesh.Nodes)
	if !g.LocallyConvex() { // an LU has two factors
		sites *= 2
	}
	switch {
	case g.Motionless():
		return perSite * sites
	case len(g.Mesh.Axes) == 1 && g.Stationary():
		return (perSite + perMovingSite) * sites
	case len(g.Mesh.Axes) == 1:
		plane = sites
	}
	return (perSite + perMovingSite + perFactorEntry*4*math.Log2(plane)) * sites
}
