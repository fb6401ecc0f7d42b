package mfgkit

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
)

// Sensor is a place at which to read the density next.
type Sensor struct {
	Point Point
	// Drop is the share of the density's present variance, summed over the domain,
	// that the reading is expected to remove after those before it.
	Drop float64
}

// NextSensors picks count different candidates, each the best after those before it,
// for readings with the given noise. With no candidates, every node and step is one.
func (f *Fit) NextSensors(count int, noise float64, candidates ...Point) ([]Sensor, error) {
	design, candidates, err := f.design("NextSensors", noise, candidates)
	m := firstError{err}
	if !m.require(count > 0 && count <= len(candidates), "NextSensors", "count is %d; give 1 to %d", count, len(candidates)) {
		return nil, m.err
	}
	var sensors []Sensor
	var taken []int
	for range count {
		drops := design.Drops()
		for _, c := range taken {
			drops[c] = -1
		}
		best := floats.MaxIdx(drops)
		design.Take(best)
		sensors, taken = append(sensors, Sensor{candidates[best], drops[best]}), append(taken, best)
	}
	return sensors, nil
}

// SensorValue returns, for each place, the share of the density's posterior variance that one
// observation there with the given noise would remove.
func (f *Fit) SensorValue(noise float64) Field {
	design, _, err := f.design("SensorValue", noise, nil)
	if err != nil {
		return Field{firstError: firstError{err}}
	}
	return f.solution.field("variance removed by one reading", design.Drops())
}

func (f *Fit) design(caller string, noise float64, candidates []Point) (*posterior.Design, []Point, error) {
	laplace, err := f.laplace(caller)
	m, density := firstError{err}, f.Density()
	m.require(positive(noise), caller, "the noise is %v; give a positive standard deviation", noise)
	m.inherit(caller, Positions(candidates).data.Check())
	if len(candidates) == 0 {
		candidates = make([]Point, len(density.values))
		for site := range candidates {
			candidates[site] = density.pointAt(site)
		}
	}
	stencils := make([]mesh.Stencil, len(candidates))
	for c := 0; c < len(candidates) && m.err == nil; c++ {
		if stencils[c], _ = density.functional(Region{candidates[c], candidates[c]}); len(stencils[c]) == 0 {
			m.require(false, caller, "candidate %d at %v lies %s", c, candidates[c], misplaced)
		}
	}
	if m.err != nil {
		return nil, nil, m.err
	}
	whole := f.result.Whole()
	for _, stencil := range stencils {
		for i := range stencil {
			stencil[i].Node = whole.Game.Populations()[max(f.result.Index(), 0)].Mesh.WideSite(stencil[i].Node)
		}
	}
	design, err := posterior.NewDesign(context.Background(), whole.Point, f.result.Index(), laplace, stencils, noise)
	return design, candidates, err
}
