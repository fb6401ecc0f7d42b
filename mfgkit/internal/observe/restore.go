package observe

import (
	"cmp"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Restore turns the readings of a record into its sets again, with their noise and their outliers
// as fitted. The record has no tracks.
func Restore(g *model.Game, record *format.Record) ([]Set, error) {
	a, fitted, densities := &assembler{game: g}, record.Result, len(record.DensityData)
	a.Unknowns.CostInTime = record.Settings.Unknowns.CostInTime
	a.restore("m", record.DensityData, fitted.Density)
	a.restore("", record.MotionData, fitted.Density.Slice(densities, densities+len(record.MotionData)))
	a.restore("V", record.CostData, fitted.Cost)
	return a.Sets, a.Err
}

// restore takes the name of the field for readings that state none.
func (a *assembler) restore(field string, readings []format.Reading, fitted format.Predictions) {
	for from, to := 0, 0; from < len(readings) && a.Err == nil; from = to {
		first := readings[from]
		name, population := unknown.Key(cmp.Or(first.Of, field)).Split()
		if !a.Require(population <= len(a.game.Others), "the file is damaged", "some data belong to no population; fit again") {
			return
		}
		l := a.locator("the file is damaged", string(name), population, 0, nil)
		if field == "V" {
			l.Layout = CostLayout(a.game.Populations()[max(population, 0)], a.Unknowns.CostInTime)
		}
		for to < len(readings) && sameSet(first, readings[to]) {
			to++
		}
		l.restoreSet(readings[from:to], fitted.Slice(from, to))
	}
}

// sameSet also parts the times that have totals of their own.
func sameSet(a, b format.Reading) bool {
	return a.Set == b.Set && a.Of == b.Of && (a.Kind != format.Headcount && a.Kind != format.Census || a.T == b.T)
}

func (l *locator) restoreSet(readings []format.Reading, fitted format.Predictions) {
	probes, values, exposures := make([]Probe, len(readings)), make([]float64, len(readings)), make([]float64, len(readings))
	for i, reading := range readings {
		switch values[i], exposures[i] = reading.Value, reading.Exposure; {
		case reading.Kind == format.Headcount && len(readings) == l.Mesh.Nodes:
			step, _ := l.Step(reading.T)
			probes[i], _ = l.cellProbe(int(math.Round(step)), i)
		case l.name != CrossingsName:
			probes[i], _, _ = l.probe(i, RegionOf(reading))
		default:
			if stencils, err := GateStencils(l.own(), []Region{RegionOf(reading)}); l.Inherit(l.setter, err) {
				probes[i].Stencil = stencils[0]
			}
		}
	}
	if !readings[0].Counted() {
		l.add(probes, Trimmed{NewGaussian(values, fitted.Noise, 0), slices.Clone(fitted.Outliers)}, nil)
		return
	}
	mean := MeanDensityOf(l.game, l.population)
	counts := NewPoisson(values, exposures, mean, true)
	l.add(probes, counts.Rescaled(fitted.Noise[0]/counts.Noise()[0]), nil)
}

// corners returns a region as a reading holds it, which is nil for a point.
func (r Region) corners() *[2][3]float64 {
	if r.Min == r.Max {
		return nil
	}
	return &[2][3]float64{{r.Min.X, r.Min.Y, r.Min.T}, {r.Max.X, r.Max.Y, r.Max.T}}
}

// RegionOf returns where a reading was taken.
func RegionOf(r format.Reading) Region {
	if c := r.Corners; c != nil {
		return Region{Point{c[0][0], c[0][1], c[0][2]}, Point{c[1][0], c[1][1], c[1][2]}}
	}
	return Point{r.X, r.Y, r.T}.Region()
}
