package guess

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/heldout"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// restingAversion is where the scale of f = c log m starts, over the square of the walkers' speed.
const restingAversion = 0.25

// paceOf is the speed that sets the size of the costs. Over a tenth of the extent, noise sets one too.
func paceOf(record *tracks.Record, motion tracks.Motion) float64 {
	return cmp.Or(max(motion.Speed, 10*motion.Viscosity/record.Extent()), record.Extent()/record.Duration())
}

// steadyStream starts from an even V, under which the crowd keeps the walkers' speed.
func (s *survey) steadyStream(record *tracks.Record, motion tracks.Motion) {
	g, aversion := s.Game, restingAversion*math.Pow(paceOf(record, motion), 2)
	if g.Nu = motion.Viscosity; g.Mesh.Exits != nil {
		floats.AddConst(math.Pow(motion.Speed, 2)/2-aversion*math.Log(record.Heads()/g.Mesh.Volume()), g.Cost)
	}
	g.Couplings = []model.Coupling{model.Log{Scale: aversion}}
	s.chose("game", "The walkers keep a speed of about %.3g, and the jitter of their steps gives ν = %.3g. The congestion starts at f = %.3g log m.", motion.Speed, g.Nu, aversion)
}

// steadyWalkers has doors if the game has, and otherwise a drift if the walkers share a flow, which no
// cost could make them do.
func (r Request) steadyWalkers(c Candidate, data observe.Data, motion tracks.Motion) (Candidate, error) {
	g := c.Game
	switch c.Name = "a steady game"; {
	case !g.Closed():
		c.Name = "a steady stream"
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
		}
	}
	return c, nil
}
