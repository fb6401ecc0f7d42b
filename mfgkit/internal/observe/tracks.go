package observe

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// RecordOn sorts tracked rows into tracks, along axes that may be periodic.
func (d Data) RecordOn(axes []mesh.Axis) (*tracks.Record, error) {
	rows, periods := make([]tracks.Row, len(d.Regions)), tracks.Place{}
	for i, r := range d.Regions {
		rows[i] = tracks.Row{T: r.Min.T, Walker: d.Walkers[i]}
		for a, axis := range axes {
			if rows[i].Place[a] = axis.Wrap(r.Min.Along(a)); !axis.Walls {
				periods[a] = axis.Length
			}
		}
	}
	return tracks.New(rows, periods)
}

// RecordFor is RecordOn for a game. A steady one does without the pauses of the recording.
func (d Data) RecordFor(g *model.Game) (record *tracks.Record, pauses []tracks.Pause, err error) {
	record, err = d.RecordOn(g.Mesh.Axes)
	switch {
	case err != nil:
		return nil, nil, err
	case g.Stationary():
		return record, record.CutPauses(), nil
	}
	return record, record.Pauses(), nil
}

// WindowsOf returns the stretches of a recording that count at the start of a game and at each step.
func WindowsOf(g *model.Game, record *tracks.Record) tracks.Windows {
	if g.Stationary() {
		return record.Whole(1)
	}
	return tracks.Windows{Start: g.Start - g.Dt/2, Length: g.Dt, Count: g.Steps + 1}
}

// trackSums are tracks summed over the cells and steps of a game.
type trackSums struct {
	*tracks.Record             // with its independent units for walkers
	walkers        int         // in truth
	change         float64     // of the density, in a steady game
	whole, game    *model.Game // the latter is the population that they follow, or the first
	pauses         []tracks.Pause
	motion         tracks.Motion
	windows        tracks.Windows
	visits         [][]tracks.Visit // by window and node; in time, the first window is the start's
	firstWalker    int              // among all of the problem's
	perMass        float64          // the walkers in a unit of the game's mass, or 0 if only shares count
}

// sumTracks returns the sums of those data that are tracks, and adds their velocities to the motion.
func (a *assembler) sumTracks(density []Data) []*trackSums {
	all, summary, units := make([]*trackSums, len(density)), new(format.Tracks), 0
	for i, data := range density {
		if data.Kind != Tracked {
			continue
		}
		t := a.sumsOf(data, units)
		if a.Err != nil {
			break
		}
		all[i], a.Tracks, units = t, summary, units+t.Walkers+1 // and one for the recording as a whole
		summary.Walkers, summary.Rows, summary.InView = summary.Walkers+t.walkers, summary.Rows+len(data.Regions), t.inView()
		if summary.Step = max(summary.Step, t.Step); a.Unknowns.Experiments {
			summary.Experiments = append(summary.Experiments, make([]format.Tracks, 1+data.Population()-len(summary.Experiments))...)
			own := &summary.Experiments[data.Population()]
			own.Step = t.Step
			own.Walkers, own.Rows, own.InView, summary.InView = own.Walkers+t.walkers, own.Rows+len(data.Regions), summary.InView, nil
		}
		a.tell(data.Population(), slices.Concat(t.mends(a.Units), t.doubts(a.flows())))
		for axis := 0; a.flows() && !t.leaks() && t.Step > 0 && axis < len(t.game.Mesh.Axes); axis++ {
			a.Components = append(a.Components, Component{data, "DensityData", CurrentNames[axis], t})
		}
		if t.motion.Viscosity > 0 && (a.Unknowns.Has(unknown.Viscosity) || a.Unknowns.Has(unknown.Viscosity.Of(data.Population()))) {
			a.Components = append(a.Components, Component{data, "DensityData", JitterName, t})
		}
		if t.game.Mesh.Exits != nil && (!t.game.Stationary() || a.Unknowns.Has(unknown.Slowing)) && t.perMass > 0 {
			a.Components = append(a.Components, Component{data, "DensityData", HeadsName, t})
		}
	}
	return all
}

// flows reports whether the game can have a net flow, which a closed one at rest has only by a drift.
func (a *assembler) flows() bool {
	return a.Unknowns.Keys(unknown.Drift) != nil ||
		slices.ContainsFunc(a.game.Populations(), func(g *model.Game) bool { return !g.Closed() || g.Drift != nil })
}

func (a *assembler) sumsOf(data Data, firstWalker int) *trackSums {
	const setter = "DensityData"
	g := a.game.Populations()[max(data.Population(), 0)]
	record, pauses, err := data.RecordFor(g)
	if !a.Inherit(setter, err) {
		return nil
	}
	t := &trackSums{Record: record.InUnits(), walkers: record.Walkers, pauses: pauses, whole: a.game, game: g, windows: WindowsOf(g, record), firstWalker: firstWalker}
	if a.Unknowns.Experiments {
		t.whole = a.game.Population(data.Population())
	}
	if !g.Stationary() {
		a.Require(record.Start > g.Start-g.Dt/2 && record.End < g.Start+g.Horizon()+g.Dt/2 && record.End > g.Start+g.Dt/2, setter,
			"the tracks run from t = %.6g to %.6g, and the game from %.6g to %.6g; give it their times", record.Start, record.End, g.Start, g.Start+g.Horizon())
	}
	t.visits, t.motion = t.Tally(g.Mesh, t.windows), record.Motion(len(g.Mesh.Axes), !g.Stationary())
	if g.Stationary() {
		t.change = record.Change()
	}
	a.Require(slices.ContainsFunc(t.visits[t.firstStep()*g.Mesh.Nodes:], func(v []tracks.Visit) bool { return v != nil }), setter, "every row of the tracks lies %s", Misplaced)

	// The game counts walkers if its size is free. Otherwise those at its start set the unit.
	sized := func(key unknown.Key) bool { return a.Unknowns.Has(key) || a.Unknowns.Has(key.Of(data.Population())) }
	switch atStart := WalkersPerMass(g, record); {
	case t.whole.Others != nil && data.Population() == model.Everybody:
	case atStart > 0 && !sized(unknown.Mass):
		t.perMass = atStart
	case sized(unknown.Mass) || sized(unknown.Inflow):
		t.perMass = 1
	}
	return t
}

// WalkersPerMass compares those at the start of a recording with the initial mass of a game, or if
// that is sealed their mean number. It is 0 if either has nobody, or if they start at different times.
func WalkersPerMass(g *model.Game, record *tracks.Record) float64 {
	initial := floats.Sum(g.Initial) * g.Mesh.CellVolume()
	switch {
	case initial == 0 || record.Start >= g.Start+g.Dt/2:
		return 0
	case Sealed(g):
		return record.Heads() / initial
	}
	return float64(record.AtStart()) / initial
}

// Sealed reports whether nobody enters or leaves a game in time.
func Sealed(g *model.Game) bool {
	return !g.Stationary() && g.Mesh.Exits == nil && floats.Sum(g.Inflow) == 0
}

// firstStep is the window of the game's first step.
func (t *trackSums) firstStep() int { return t.windows.Count - t.game.Slices() }

// probe reads node n in a window, and gives its place and time. The recording covers only the inner
// part of the first and the last window, so those are read at the middle of that part.
func (t *trackSums) probe(window, n int) (Probe, Point) {
	layout, step := DensityLayout(t.game), window-t.firstStep()
	probe, at := layout.cellProbe(step, n)
	inward := (1 - t.windows.Overlap(window, t.Start, t.End)/t.windows.Length) / 2
	if step < 0 {
		probe.Stencil[0].Weight, probe.Initial[0].Weight = inward, 1-inward
	} else if step > 0 && step == layout.Slices-1 {
		probe.Stencil = mesh.Stencil{{Node: probe.Stencil[0].Node, Weight: 1 - inward}, {Node: probe.Stencil[0].Node - layout.Mesh.Nodes, Weight: inward}}
	}
	return probe, at
}

// shareInView is the number of walkers in a window of a sealed game, over their mean number.
func (t *trackSums) shareInView(window int) float64 {
	if frames := t.windows.Overlap(window, t.Start, t.End) / t.Frame; frames > 0 {
		return t.exposure(window) / frames
	}
	return 1
}

// leaks reports whether walkers come and go, although their game is sealed.
func (t *trackSums) leaks() bool {
	const slack = 0.1
	for window := 0; Sealed(t.whole) && t.whole.Others == nil && window < t.windows.Count; window++ {
		if math.Abs(t.shareInView(window)-1) > slack {
			return true
		}
	}
	return false
}

// inView returns a factor on the density at the start and at each step, if the number of walkers is
// taken from the recording: by a game that leaks, or by an inflow with a course of its own. The
// posterior then lacks the chance in that number, which the factor's deviation restores.
func (t *trackSums) inView() (shares []format.Estimate) {
	nodes, leaks := t.game.Mesh.Nodes, t.leaks()
	for window := 0; (leaks || len(t.game.Inflow) > nodes && t.whole.Others == nil) && window < t.windows.Count; window++ {
		share, walkers := 1.0, map[int]bool{}
		if leaks {
			share = t.shareInView(window)
		}
		for _, visit := range slices.Concat(t.visits[window*nodes:][:nodes]...) {
			walkers[visit.Walker] = true
		}
		shares = append(shares, format.Estimate{Value: share, SD: share / math.Sqrt(float64(max(len(walkers), 1)))})
	}
	return shares
}
