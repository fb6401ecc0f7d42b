// Package diagnose checks a finished fit against its data and its assumptions. It reads only what a
// saved fit holds, so a loaded fit has the same warnings as a fresh one.
package diagnose

import (
	"fmt"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
)

// Fit is a result with the record of its data.
type Fit struct {
	*inverse.Result
	Record *format.Record
	Units  format.Units
}

// Warnings lists where the data contradict the fit. It leaves out the notes that the record holds.
func (f Fit) Warnings() note.List {
	if f.Record.Plan.Describes() { // it assumes no game that they could contradict
		return nil
	}
	return slices.Concat(f.TotalWarnings(), Rejection(f.Assumptions()), f.featureWarnings(), f.dataWarnings(), f.gameWarnings())
}

// priorIsFixed reports whether the user gave V's length and amplitude, so that the fit could not make it rough.
func (f Fit) priorIsFixed() bool {
	kernel := f.Record.Settings.Unknowns.Kernel
	return kernel.Lengths[0] > 0 && kernel.Amplitude > 0
}

func (f Fit) featureWarnings() note.List {
	if f.Posterior == nil || f.Posterior.Feature == nil {
		return nil
	}
	feature, nodes := f.Posterior.Feature, f.Game.Mesh.Nodes
	x, y := f.Game.Mesh.Position(feature.Site % nodes)
	t := f.Game.Start + float64(feature.Site/nodes+1)*f.Game.Dt
	if f.priorIsFixed() {
		return note.List{note.New("sharp_feature", note.Warning, "near %s, the data pull V %.0f standard deviations from its fixed prior, so its band there is too narrow",
			f.place(x, y, t), feature.Sigma).Advise("check the model, or let the data choose the prior")}
	}
	return note.List{note.New("sharp_feature", note.Warning,
		"near %s, V has a feature far sharper than elsewhere (%.0f standard deviations of its prior), so it is smoothed there and its band is too narrow",
		f.place(x, y, t), feature.Sigma).Advise("observe more closely there")}
}

func (f Fit) dataWarnings() (warnings note.List) {
	var density []Data
	if !f.Record.Settings.InfSup { // whose density is drawn towards its data
		density = DensityData(f.Record).Split()
	}
	for _, data := range slices.Concat(density, MotionData(f.Record), CostData(f.Record).Split()) {
		if data.Readings[0].Tracked {
			warnings = append(warnings, f.trackWarnings(data)...)
		} else {
			warnings = append(warnings, f.residualWarnings(data)...)
		}
	}
	return warnings
}

func (f Fit) gameWarnings() (warnings note.List) {
	counted := MainData(f.Record).Readings[0].Counted()
	warnings.Add(counted && !f.Record.Summary.Converged && slices.Min(f.State.M) < 1e-6*f.Game.MeanDensity(),
		note.New("empty_region", note.Warning, "the game empties part of the domain, where a single count is all but impossible").Advise("a log coupling never does"))
	warnings.Add(f.Game.Others != nil && !f.Game.Convex(),
		note.New("not_convex", note.Warning, "the recovered game may not be convex, so it may have other equilibria, in which the populations part in other ways"))
	return append(warnings, scheme.Warnings(f.Game)...)
}

// place writes a point under the names of the axes, with its time if V changes with time.
func (f Fit) place(x, y, t float64) string {
	var parts []string
	for d := range f.Game.Mesh.Axes {
		parts = append(parts, fmt.Sprintf("%s = %.3g", f.AxisName(d), [2]float64{x, y}[d]))
	}
	if f.Space.CostInTime {
		parts = append(parts, fmt.Sprintf("t = %.3g", t))
	}
	return strings.Join(parts, ", ")
}

// AxisName is the name that the user gave an axis, or else x or y.
func (f Fit) AxisName(d int) string {
	if name := f.Game.Mesh.Axes[d].Name; name != "" {
		return name
	}
	return "xy"[d : d+1]
}

// Populations returns the fit as each population sees it. They share the record.
func (f Fit) Populations() (fits []Fit) {
	for p := range f.Game.Populations() {
		fits = append(fits, Fit{f.Population(p), f.Record, f.Units})
	}
	return fits
}

// Widening holds all that the record adds to the posterior.
func (f Fit) Widening() posterior.Widening {
	w, tracks := posterior.Widening{Nodes: f.Game.Mesh.Nodes, ModelSD: f.Record.ModelSD}, f.Record.Tracks
	if tracks == nil {
		return w
	}
	for i := 0; len(tracks.InView) == f.Game.Steps+1 && i < len(tracks.InView); i++ {
		w.Shares = append(w.Shares, posterior.Estimate(tracks.InView[i]))
	}
	w.DoorReach = tracks.Step
	return w
}

// Doors returns those of the first population, with their prices.
func (f Fit) Doors() []posterior.Door { return f.Widening().Doors(f.Posterior.Doors(f.Point), f.Point) }
