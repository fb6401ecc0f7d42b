package observe

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Density is the operator that reads m: at points, or averaged over regions.
type Density []Probe

// DensityOf returns the operator for one population of a game, or for the sum over
// [model.Everybody], given stencils over the sites of one.
func DensityOf(g *model.Game, population int, probes []Probe) Density {
	if g.Others == nil {
		return probes
	}
	from, to := g.Members(population)
	d := slices.Clone(probes)
	for i, probe := range probes {
		d[i].Stencil = nil
		for p := from; p < to; p++ {
			for _, tap := range probe.Stencil {
				d[i].Stencil = append(d[i].Stencil, mesh.Tap{Node: p*g.Sites() + tap.Node, Weight: tap.Weight})
			}
		}
	}
	return d
}

// Source implements [Operator].
func (Density) Source() Source { return Equilibrium }

// Probes implements [Operator].
func (d Density) Probes() []Probe { return d }

// For implements [Operator].
func (d Density) For(*unknown.Space) Operator { return d }

// Predict implements [Operator].
func (d Density) Predict(at Fields) []float64 { return d.Push(at) }

// Push implements [Operator].
func (d Density) Push(change Fields) []float64 {
	values := make([]float64, len(d))
	for i, probe := range d {
		values[i] = probe.Stencil.Apply(change.Density)
	}
	return values
}

// Pull implements [Operator].
func (d Density) Pull(dy []float64, gradient Fields) {
	for i, probe := range d {
		for _, tap := range probe.Stencil {
			gradient.Density[tap.Node] += tap.Weight * dy[i]
		}
	}
}

// Row implements [Operator].
func (d Density) Row(row []float64, i int, density Sensitivity) {
	for _, tap := range d[i].Stencil {
		density.Add(row, tap.Weight, tap.Node)
	}
}

// Total is the operator that sums m over sites, with weights. Its values are no densities.
type Total struct{ Density }
