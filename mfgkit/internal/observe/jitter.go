package observe

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Jitter is the ν of a population, or of the first if they are observed together. The walkers' steps
// show it far more directly than their density does.
type Jitter struct{ Population int }

// Layers implements [Quantity].
func (Jitter) Layers(*model.Game) int { return 1 }

// At implements [Quantity]. The first site stands for all.
func (j Jitter) At(crowd Crowd, site int, terms []Term) (float64, []Term) {
	p := max(j.Population, 0)
	if site > 0 {
		return 0, terms
	}
	return crowd.Games[p].Nu, append(terms, Term{Population: p, Nu: 1})
}

// jitter is one reading of it. Besides chance, it errs by the turns that walls and costs cause within a stride.
func (l *locator) jitter(t *trackSums) {
	const bias = 0.1
	nu := t.motion.Viscosity
	probe, at := t.probe(t.firstStep(), 0)
	sd := nu * math.Hypot(bias, math.Sqrt(2/t.motion.Strides))
	l.remember(at, format.Reading{Value: nu, Noise: sd, Tracked: true})
	l.add([]Probe{probe}, NewGaussian([]float64{nu}, []float64{sd}, nu), nil)
}
