package observe

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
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
		d[i].Stencil, d[i].Initial = nil, nil
		for p := from; p < to; p++ {
			for _, tap := range probe.Stencil {
				d[i].Stencil = append(d[i].Stencil, mesh.Tap{Node: p*g.Sites() + tap.Node, Weight: tap.Weight})
			}
			for _, tap := range probe.Initial {
				d[i].Initial = append(d[i].Initial, mesh.Tap{Node: p*g.Mesh.Nodes + tap.Node, Weight: tap.Weight})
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
func (d Density) Predict(at Fields) []float64 {
	values := make([]float64, len(d))
	for i, probe := range d {
		values[i] = probe.Stencil.Apply(at.Density) + probe.Initial.Apply(at.Initial)
	}
	return values
}

// eachSlope visits the derivatives of what a probe reads of m0, with their weights.
func (p Probe) eachSlope(at *unknown.Point, visit func(part unknown.Part, weight float64, slopes []float64)) {
	for i := 0; at != nil && i < len(p.Initial); i++ {
		at.EachInitialSlope(p.Initial[i].Node, func(part unknown.Part, slopes []float64) { visit(part, p.Initial[i].Weight, slopes) })
	}
}

// Push implements [Operator].
func (d Density) Push(change Fields) []float64 {
	values := make([]float64, len(d))
	for i, probe := range d {
		values[i] = probe.Stencil.Apply(change.Density)
		probe.eachSlope(change.At, func(part unknown.Part, weight float64, slopes []float64) {
			values[i] += weight * dense.Dot(slopes, part.Of(change.X))
		})
	}
	return values
}

// Pull implements [Operator].
func (d Density) Pull(dy []float64, gradient Fields) {
	for i, probe := range d {
		for _, tap := range probe.Stencil {
			gradient.Density[tap.Node] += tap.Weight * dy[i]
		}
		probe.eachSlope(gradient.At, func(part unknown.Part, weight float64, slopes []float64) {
			dense.Axpy(part.Of(gradient.X), weight*dy[i], slopes)
		})
	}
}

// Row implements [Operator].
func (d Density) Row(row []float64, i int, density Sensitivity) {
	for _, tap := range d[i].Stencil {
		density.Add(row, tap.Weight, tap.Node)
	}
	d[i].eachSlope(density.Point(), func(part unknown.Part, weight float64, slopes []float64) { dense.Axpy(part.Of(row), weight, slopes) })
}

// Total is the operator that sums m over sites, with weights. Its values are no densities.
type Total struct{ Density }
