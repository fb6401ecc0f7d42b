package mfgkit

import (
	"math/rand/v2"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// Gate is a straight line that was watched from one time to another. It counts in the
// direction of [Solution.FlowAcross], and ignores the times of its points. In a stationary
// game only the duration matters.
type Gate struct {
	From, To   Point
	Start, End float64
}

// region holds a gate as observations do: its first end with its start, and its second with its end.
func (g Gate) region() observe.Region {
	return Region{Point{g.From.X, g.From.Y, g.Start}, Point{g.To.X, g.To.Y, g.End}}.located()
}

// Crossings returns the net numbers who crossed gates, in the unit of the game's mass, with
// Gaussian noise of the given standard deviation. With a noise of 0 the fit estimates it.
func Crossings(gates []Gate, counts []float64, noise float64) Observations {
	o := newObservations("Crossings", readingsAt(observe.Crossed, each(gates, Gate.region), counts, noise))
	if i := slices.IndexFunc(gates, func(g Gate) bool { return !positive(g.End - g.Start) }); i >= 0 {
		o.require(false, "Crossings", "gate %d is watched from %v to %v; give an End after its Start", i, gates[i].Start, gates[i].End)
	}
	return o
}

// CrossingData adds [Crossings].
func (p Problem) CrossingData(data Observations) Problem {
	const setter = "CrossingData"
	p.inherit(setter, data.err)
	p.require(len(data.data.Regions) > 0, setter, "there are no observations")
	p.require(data.data.Kind == observe.Crossed, setter, "it takes counts at gates; make them with Crossings")
	p.observed.Motion = append(slices.Clip(p.observed.Motion), observe.Component{Data: data.data, Setter: setter, Name: observe.CrossingsName})
	return p
}

// MeasureCrossings counts who crosses each gate, and adds Gaussian noise.
func (s *Solution) MeasureCrossings(gates []Gate, noise float64, seed uint64) Observations {
	o := Crossings(gates, make([]float64, len(gates)), noise)
	if o.err != nil {
		return o
	}
	stencils, err := observe.GateStencils(s.game, o.data.Regions)
	o.inherit("MeasureCrossings", err)
	random, passage := rand.New(rand.NewPCG(seed, 9)), observe.NewCrowd(s.game, s.state).Values(observe.Passage{Population: model.Everybody})
	for i, stencil := range stencils {
		o.data.Values[i] = stencil.Apply(passage) + noise*random.NormFloat64()
	}
	return o
}
