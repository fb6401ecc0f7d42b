// Package walks generates tracks from rules that are no game of ours, and whose densities are known.
package walks

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// The hall in which all scenes play reaches from the origin to here.
const (
	Length = 10.0
	Width  = 4.0
)

// Walker is at a place, with a velocity of its own that it keeps.
type Walker struct{ X, Y, VX, VY float64 }

// Row is a sighting.
type Row struct {
	ID      int
	T, X, Y float64
}

// Scene says how walkers appear, move and leave. The walls reflect those who stay.
type Scene struct {
	Duration, Frame float64
	Initial         int     // walkers at the start
	Rate            float64 // of later arrivals, which began long before the recording
	Appear          func(*rand.Rand) Walker
	Steer           func(Walker) (vx, vy float64) // in place of the walker's own velocity
	Viscosity       float64
	Leaves          func(Walker) bool
	Density         func(x, y float64) float64 // if steady and known
}

// Rows simulates the scene, walker after walker.
func (s Scene) Rows(seed uint64) (rows []Row) {
	const warmUp = 60
	random := rand.New(rand.NewPCG(seed, 11))
	for id := range s.Initial {
		rows = s.follow(rows, random, id, 0)
	}
	for id, t := s.Initial, -float64(warmUp); s.Rate > 0 && t < s.Duration; id++ {
		t += random.ExpFloat64() / s.Rate
		rows = s.follow(rows, random, id, t)
	}
	return rows
}

func (s Scene) follow(rows []Row, random *rand.Rand, id int, t float64) []Row {
	const substeps = 10
	w := s.Appear(random)
	for frame := math.Ceil(t / s.Frame); frame*s.Frame <= s.Duration; frame++ {
		dt := (frame*s.Frame - t) / substeps
		for range substeps {
			if s.Steer != nil {
				w.VX, w.VY = s.Steer(w)
			}
			noise := math.Sqrt(2 * s.Viscosity * dt)
			w.X, w.Y = w.X+w.VX*dt+noise*random.NormFloat64(), w.Y+w.VY*dt+noise*random.NormFloat64()
			if s.Leaves != nil && s.Leaves(w) {
				return rows
			}
			w.X, w.VX = reflected(w.X, w.VX, Length)
			w.Y, w.VY = reflected(w.Y, w.VY, Width)
		}
		if t = frame * s.Frame; t >= 0 {
			rows = append(rows, Row{id, t, w.X, w.Y})
		}
	}
	return rows
}

func reflected(x, v, wall float64) (_, _ float64) {
	switch {
	case x < 0:
		return -x, -v
	case x > wall:
		return 2*wall - x, -v
	}
	return x, v
}

// CSV writes rows under the header id, t, x and y.
func CSV(rows []Row) string {
	var text strings.Builder
	text.WriteString("id,t,x,y\n")
	for _, r := range rows {
		fmt.Fprintf(&text, "%d,%.10g,%.10g,%.10g\n", r.ID, r.T, r.X, r.Y)
	}
	return text.String()
}
