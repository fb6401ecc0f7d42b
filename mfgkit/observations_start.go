package mfgkit

import (
	"fmt"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// atStart reports whether a time is nearer to the start of a field's game than to any step.
func (f Field) atStart(t float64) bool { return f.dt > 0 && math.Round((t-f.start)/f.dt) == 0 }

// initialPositions takes the counts in the cells at the start. They inform an unknown m0, and
// are otherwise skipped.
func (l *locator) initialPositions(counts []float64, rows int, surveys float64) {
	if !l.readsStart {
		l.notes = append(l.notes, fmt.Sprintf("%d positions at the start do not enter the fit, since m0 is taken as known; UnknownInitial (--unknown m0) fits it to them", rows))
		return
	}
	probes := make([]observe.Probe, len(counts))
	for n, count := range counts {
		x, y := l.shape.mesh.Position(n)
		probes[n] = observe.Probe{Stencil: mesh.Stencil{{Node: n, Weight: 1}}, Place: spectral.Place{x, y, -1}}
		l.remember(Point{x, y, l.shape.start}, format.Reading{Value: count, Noise: 1, Exposure: surveys})
	}
	l.sets = append(l.sets, observe.InitialCounts(probes, observe.NewPoisson(counts, slices.Repeat([]float64{1}, len(counts)), l.scale, false), l.scale))
}
