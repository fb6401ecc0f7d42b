package posterior

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Widening is the one place where bands change after a fit. It holds what the
// posterior cannot know, since that takes the game as true. For the density,
//
//	m → s·m,    sd² → (s·sd)² + (sd(s)·m)² + model²
//
// Its fields run over the start and then the steps. The zero value changes nothing.
type Widening struct {
	Nodes int
	// Shares are the factors s, one a time, that scale the density to the number of walkers in view.
	Shares []Estimate
	// ModelSD is the deviation, at each node and time, of the crowd from every way that the game allows.
	ModelSD []float64
	// DoorReach is how far a door may lie from where the game has it.
	DoorReach float64
}

// Density scales a density that begins at a time, of which the start is 0.
func (w Widening) Density(m []float64, first int) []float64 {
	if w.Shares == nil {
		return m
	}
	m = slices.Clone(m)
	for i := range m {
		m[i] *= w.Shares[first+i/w.Nodes].Value
	}
	return m
}

// SD widens the posterior deviations of the game's density m, which begins at a time.
func (w Widening) SD(sd, m []float64, first int) []float64 {
	sd = slices.Clone(sd)
	for i := range sd {
		if w.Shares != nil {
			share := w.Shares[first+i/w.Nodes]
			sd[i] = math.Hypot(share.Value*sd[i], share.SD*m[i])
		}
		if len(w.ModelSD) > 0 {
			sd[i] = math.Hypot(sd[i], w.ModelSD[first*w.Nodes+i])
		}
	}
	return sd
}

// Doors widens the recovered prices by what it costs to walk the distance by which each door may be misplaced.
func (w Widening) Doors(doors []Door, at *unknown.Point) []Door {
	doors, first := slices.Clone(doors), 0.0
	for d := 0; d < len(doors) && w.DoorReach > 0; d++ {
		own := costPerLength(at, doors[d].Cells) * w.DoorReach / math.Sqrt(3) // uniform on either side
		if d == 0 {
			first = own
		}
		doors[d].Price.widen(own)
		doors[d].Premium.widen(math.Hypot(own, first))
	}
	return doors
}

func (e *Estimate) widen(sd float64) {
	if e.SD > 0 && !e.Undetermined {
		e.SD = math.Hypot(e.SD, sd)
	}
}

// costPerLength is the slope of u towards a door, |Λa|^q / |a|, in the mean over those who stand before it.
func costPerLength(at *unknown.Point, door []int) float64 {
	g, sum, mass := at.Game, 0.0, 0.0
	g.EachSite(func(i, _, n int) {
		for c, speed := range at.State.A[i][:g.Mesh.Directions] {
			if g.Mesh.Leaves(n)>>c&1 != 0 && speed > 0 && slices.Contains(door, g.Mesh.Beside(n, c)) {
				sum, mass = sum+at.State.M[i]*math.Pow(g.Kinetic.Gram[c][c]*speed*speed, g.Kinetic.Q/2)/speed, mass+at.State.M[i]
			}
		}
	})
	return sum / max(mass, math.SmallestNonzeroFloat64)
}
