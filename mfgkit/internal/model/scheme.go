package model

// Scheme is a discretisation of the equations. This package states the upwind one, and package heat the other.
type Scheme int

// The schemes.
const (
	Upwind Scheme = iota
	HeatKernel
)

// SchemeNames are those in files.
var SchemeNames = []string{Upwind: "upwind", HeatKernel: "heat-kernel"}

// StepWeight is the length of time for which the running cost of slice k counts, or 1 in a stationary game.
func (g *Game) StepWeight(k int) float64 {
	switch {
	case g.Stationary():
		return 1
	case g.Scheme == HeatKernel && k == g.Steps-1: // the trapezoidal rule
		return g.Dt / 2
	}
	return g.Dt
}

// Diagonal reports whether the cost of motion is a sum over the axes, and the same both ways along each.
func (k *Kinetic) Diagonal() bool {
	const rounding = 1e-12
	for i, row := range k.Gram {
		for j, entry := range row {
			if j == i {
				entry -= k.Gram[i^1][i^1]
			}
			if max(entry, -entry) > rounding*row[i] {
				return false
			}
		}
	}
	return true
}
