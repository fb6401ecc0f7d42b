package guess

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/heldout"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// The scale of f = c log m starts at these shares of the square of the walkers' speed. In a stream
// it raises the cost of time with the density, and so the speed, which the slowing must outweigh.
const restingAversion, streamAversion = 0.25, 0.05

// leastViscosity is in units of the speed times a cell. Under less, which way the upwind scheme
// differences across a stream makes the objective too rough to search.
const leastViscosity = 0.03

// keepingPace starts from an even V, under which the crowd keeps the walkers' speed. Where they pass
// through steadily, the slowing law starts weak, and sets in at twice the density that they meet.
func (s *survey) keepingPace(record *tracks.Record, motion tracks.Motion) {
	pace := cmp.Or(max(motion.Speed, 10*motion.Viscosity/record.Extent()), record.Extent()/record.Duration()) // noise sets one over a tenth of the extent
	g, aversion := s.Game, restingAversion*pace*pace
	if g.Nu = motion.Viscosity; g.Mesh.Exits != nil {
		met := record.DensityMet(g.Mesh)
		aversion *= streamAversion / restingAversion
		if g.Nu = max(g.Nu, leastViscosity*motion.Speed*g.Mesh.Axes[0].Spacing()); g.Stationary() {
			g.Slowing = &model.Slowing{Density: 2 * met, Power: 0.5, Sharpness: 3}
		}
		floats.AddConst(math.Pow(motion.Speed*g.Slowing.Factor(met), 2)/2-aversion*math.Log(met), g.Cost)
	}
	g.Couplings = []model.Coupling{model.Log{Scale: aversion}}
	s.chose("game", "The walkers keep a speed of about %.3g, and the jitter of their steps gives ν = %.3g. The congestion starts at f = %.3g log m.", motion.Speed, g.Nu, aversion)
}

// steadyWalkers slow down in a crowd if they have doors. Otherwise a drift carries them if they share
// a flow, which no cost could make them do.
func (r Request) steadyWalkers(c Candidate, data observe.Data, motion tracks.Motion) (Candidate, error) {
	g := c.Game
	switch c.Name = "a steady game"; {
	case !g.Closed():
		c.Name = "a steady stream"
		if !r.guessed() {
			break
		}
		// The inflow starts from the arrivals, so a few modes correct it, and the evidence must not take it for certain.
		c.Unknowns = c.Unknowns.WithSeries(unknown.Inflow, unknown.Series{Open: broadKernel(1), Count: unknown.FirstModes, Fixed: true})
		if g.Slowing != nil && g.Slowing.Law == nil && g.Slowing.Power > 0 {
			c.free(unknown.Slowing)
		}
	case motion.Streams && motion.Contrary < observe.SomeContrary && g.Others == nil && (r.guessed() || !g.Motionless()):
		c.Name = "a steady game with a drift"
		c.free(unknown.Drift)
		c.chose("drift", "The walkers share a flow and take no door, so a drift carries them.")
		if g.Drift == nil {
			yardstick, err := heldout.New(data, g)
			if err != nil {
				return c, err
			}
			g.Drift = yardstick.Flow()
			c.Unknowns = c.Unknowns.WithSeries(unknown.Drift, unknown.Series{Open: broadKernel(0.1 * motion.Speed / g.SpeedScale()), Count: unknown.FirstModes / 2, Fixed: true})
		}
	}
	return c, nil
}

// broadKernel is the prior of a process that the data are not to tune.
func broadKernel(amplitude float64) spectral.Kernel {
	return spectral.Kernel{Smoothness: 1.5, Lengths: [3]float64{0.15, 0.15}, Amplitude: amplitude, Interaction: 1}
}
