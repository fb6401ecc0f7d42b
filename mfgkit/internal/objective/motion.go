package objective

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// motion is the observed quantities of a solved game. With none, its methods cost nothing.
type motion struct {
	observe.Crowd
	quantities []observe.Quantity
	kept       map[observe.Quantity][][]observe.Term // of each entry, if push is to be called often
}

func (o *Objective) motion(g *model.Game, state *model.State) motion {
	return motion{observe.NewCrowd(g, state), observe.Quantities(o.Data), nil}
}

// keeping returns the motion with its derivatives worked out once.
func (m motion) keeping() motion {
	m.kept = map[observe.Quantity][][]observe.Term{}
	for _, q := range m.quantities {
		all := make([][]observe.Term, m.Size(q))
		m.Each(q, 0, len(all), func(entry int, _ float64, terms []observe.Term) { all[entry] = slices.Clone(terms) })
		m.kept[q] = all
	}
	return m
}

// fields returns one for each quantity.
func (m motion) fields(of func(observe.Quantity) []float64) map[observe.Quantity][]float64 {
	fields := map[observe.Quantity][]float64{}
	for _, q := range m.quantities {
		fields[q] = of(q)
	}
	return fields
}

func (m motion) zeros(q observe.Quantity) []float64 { return make([]float64, m.Size(q)) }

// push returns the change of the quantities with a forcing, and the change that it causes.
func (m motion) push(f *model.Forcing, d *model.Delta) map[observe.Quantity][]float64 {
	forcings, deltas := f.Populations(), d.Populations()
	return m.fields(func(q observe.Quantity) []float64 {
		change := m.zeros(q)
		add := func(entry int, _ float64, terms []observe.Term) {
			for i := range terms {
				t := &terms[i]
				f, d := forcings[t.Population], deltas[t.Population]
				change[entry] += t.Density*d.M[t.Site] + model.Dot(&t.Flux, &d.W[t.Site]) + t.Nu*f.Nu
				if f.Carried != nil {
					change[entry] += model.Dot(&t.Flux, &f.Carried[t.Site])
				}
			}
		}
		if m.kept == nil {
			m.Each(q, 0, len(change), add)
		}
		for entry, terms := range m.kept[q] {
			add(entry, 0, terms)
		}
		return change
	})
}

// pull is the transpose of push. It adds to the gradient in the density, and returns those in
// the flux and in each population's ν.
func (m motion) pull(gradient observe.Fields) (ofFlux []model.Vec, ofNu []float64) {
	if ofNu = make([]float64, len(m.Games)); m.quantities != nil {
		ofFlux = make([]model.Vec, len(gradient.Density))
	}
	for _, q := range m.quantities {
		weights := gradient.Motion[q]
		m.Each(q, 0, len(weights), func(entry int, _ float64, terms []observe.Term) {
			for _, t := range terms {
				site := t.Population*m.Games[0].Sites() + t.Site
				gradient.Density[site] += weights[entry] * t.Density
				ofNu[t.Population] += weights[entry] * t.Nu
				for c, slope := range t.Flux {
					ofFlux[site][c] += weights[entry] * slope
				}
			}
		})
	}
	return ofFlux, ofNu
}

// respond is push for many shifts at once, whose changes of m and u are columns.
func (m motion) respond(system scheme.Linearised, q observe.Quantity, dm, du, changes dense.Matrix) {
	parallel.For(changes.Rows, 256, func(lo, hi int) {
		m.Each(q, lo, hi, func(entry int, _ float64, terms []observe.Term) {
			for _, t := range terms {
				site := t.Population*m.Games[0].Sites() + t.Site
				dense.Axpy(changes.Row(entry), t.Density, dm.Row(site))
				system.AddFlux(changes.Row(entry), site, &t.Flux, dm, du)
			}
		})
	})
}
