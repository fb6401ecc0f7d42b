package mfgkit

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// currentNames are those of the walkers' mean velocity in a cell, also in files.
var currentNames = []string{"net_vx", "net_vy"}

const headsName = "heads"

// Tracks returns the paths of walkers, each a list of places with their times, from a recording
// of the whole domain. The time that they spend in each cell informs the density, and their
// displacements there the flow. The bands take the walkers as independent, and not their rows.
func Tracks(paths [][]Point) Observations {
	var walkers []int
	for walker, path := range paths {
		walkers = append(walkers, slices.Repeat([]int{walker}, len(path))...)
	}
	return trackedRows(slices.Concat(paths...), walkers)
}

func trackedRows(points []Point, walkers []int) Observations {
	o := Observations{kind: tracked}
	if o.require(len(points) <= maxPositions, "Tracks", "%d rows pass the limit of %d; keep fewer frames", len(points), maxPositions) {
		o.regions, o.walkers = pointRegions(points), walkers
		o.requirePlaces("Tracks", o.regions)
	}
	return o
}

// Paths returns the rows of each walker of [Tracks], by time. Other observations have none.
func (o Observations) Paths() (paths [][]Point) {
	places := map[int]int{}
	for i, walker := range o.walkers {
		if _, seen := places[walker]; !seen {
			places[walker], paths = len(paths), append(paths, nil)
		}
		paths[places[walker]] = append(paths[places[walker]], o.regions[i].Min)
	}
	for _, path := range paths {
		slices.SortStableFunc(path, func(a, b Point) int { return cmp.Compare(a.T, b.T) })
	}
	return paths
}

// recordFor sorts tracked rows into tracks for a game. A steady one does without their pauses.
func (o Observations) recordFor(g *model.Game) (record *tracks.Record, pauses []tracks.Pause, err error) {
	record, err = o.recordOn(g.Mesh.Axes)
	switch {
	case err != nil:
		return nil, nil, err
	case g.Stationary():
		return record, record.CutPauses(), nil
	}
	return record, record.Pauses(), nil
}

// recordOn takes axes that may be periodic.
func (o Observations) recordOn(axes []mesh.Axis) (*tracks.Record, error) {
	rows, periods := make([]tracks.Row, len(o.regions)), tracks.Place{}
	for i, r := range o.regions {
		rows[i] = tracks.Row{T: r.Min.T, Walker: o.walkers[i]}
		for d, axis := range axes {
			if rows[i].Place[d] = axis.Wrap([2]float64{r.Min.X, r.Min.Y}[d]); !axis.Walls {
				periods[d] = axis.Length
			}
		}
	}
	return tracks.New(rows, periods)
}

// trackSums are tracks summed over the cells and steps of a game.
type trackSums struct {
	*tracks.Record
	whole, game *model.Game // the latter is the population that they follow, or the first
	pauses      []tracks.Pause
	motion      tracks.Motion
	windows     tracks.Windows
	visits      [][]tracks.Visit // by window and node; in time, the first window is the start's
	firstWalker int              // among all of the problem's
	overStep    bool             // see [observe.Current]
	perMass     float64          // the walkers in a unit of the game's mass, or 0 if only shares count
}

// withTracksSummed returns the problem with its tracks summed, and their velocities among its motion.
func (p Problem) withTracksSummed() (_ Problem, summary *format.Tracks, doubts []string) {
	p.density, p.motion, summary = slices.Clone(p.density), slices.Clip(p.motion), new(format.Tracks)
	for i, data := range p.density {
		if data.kind != tracked {
			continue
		}
		if data.sums = p.sumsOf(data, summary.Walkers); p.err != nil {
			return p, nil, nil
		}
		p.density[i], summary.Walkers, summary.Rows = data, summary.Walkers+data.sums.Walkers, summary.Rows+len(data.regions)
		flows := p.flows()
		doubts, summary.InView = append(doubts, data.sums.doubts(flows, p.guess.units)...), data.sums.inView()
		g := data.sums.game
		if flows && !data.sums.leaks() && data.sums.Step > 0 {
			for axis := range g.Mesh.Axes {
				p.motion = append(p.motion, motionData{data, "DensityData", currentNames[axis], axis})
			}
		}
		if g.Mesh.Exits != nil && !g.Stationary() && data.sums.perMass > 0 {
			p.motion = append(p.motion, motionData{Observations: data, setter: "DensityData", name: headsName})
		}
	}
	if summary.Walkers == 0 {
		summary = nil
	}
	return p, summary, doubts
}

// flows reports whether the game can have a net flow, which a closed one at rest has only by a drift.
func (p Problem) flows() bool {
	return p.spec.Unknowns.Keys(unknown.Drift) != nil ||
		slices.ContainsFunc(p.spec.Guess.Populations(), func(g *model.Game) bool { return !g.Closed() || g.Drift != nil })
}

func (p *Problem) sumsOf(data Observations, firstWalker int) *trackSums {
	g := p.spec.Guess.Populations()[max(data.population(), 0)]
	record, pauses, err := data.recordFor(g)
	if !p.inherit("DensityData", err) {
		return nil
	}
	t := &trackSums{Record: record, pauses: pauses, overStep: p.spec.Unknowns.CostInTime, whole: p.spec.Guess, game: g, windows: record.Whole(1), firstWalker: firstWalker}
	if !g.Stationary() {
		t.windows = tracks.Windows{Start: g.Start - g.Dt/2, Length: g.Dt, Count: g.Steps + 1}
		p.require(record.Start > g.Start-g.Dt/2 && record.End < g.Start+g.Horizon()+g.Dt/2 && record.End > g.Start+g.Dt/2, "DensityData",
			"the tracks run from t = %.6g to %.6g, and the game from %.6g to %.6g; give it their times", record.Start, record.End, g.Start, g.Start+g.Horizon())
	}
	t.visits, t.motion = record.Tally(g.Mesh, t.windows), record.Motion(len(g.Mesh.Axes), !g.Stationary())
	p.require(slices.ContainsFunc(t.visits[t.firstStep()*g.Mesh.Nodes:], func(v []tracks.Visit) bool { return v != nil }), "DensityData", "every row of the tracks lies %s", misplaced)

	// The game counts walkers if its size is free. Otherwise those at its start set the unit.
	sized := func(key unknown.Key) bool {
		return p.spec.Unknowns.Has(key) || p.spec.Unknowns.Has(key.Of(data.population()))
	}
	switch atStart := walkersPerMass(g, record); {
	case t.whole.Others != nil && data.population() == model.Everybody:
	case atStart > 0 && !sized(unknown.Mass):
		t.perMass = atStart
	case sized(unknown.Mass) || sized(unknown.Inflow):
		t.perMass = 1
	}
	return t
}

// walkersPerMass compares those at the start of a recording with the initial mass of a game, or if
// that is sealed their mean number. It is 0 if either has nobody, or if they start at different times.
func walkersPerMass(g *model.Game, record *tracks.Record) float64 {
	initial := floats.Sum(g.Initial) * g.Mesh.CellVolume()
	switch {
	case initial == 0 || record.Start >= g.Start+g.Dt/2:
		return 0
	case sealed(g):
		return record.Heads() / initial
	}
	return float64(record.AtStart()) / initial
}

// sealed reports whether nobody enters or leaves a game in time.
func sealed(g *model.Game) bool {
	return !g.Stationary() && g.Mesh.Exits == nil && floats.Sum(g.Inflow) == 0
}

// firstStep is the window of the game's first step.
func (t *trackSums) firstStep() int { return t.windows.Count - t.game.Slices() }

// probe reads node n in a window, and gives its place and time.
func (t *trackSums) probe(window, n int) (observe.Probe, Point) {
	x, y := t.game.Mesh.Position(n)
	step := window - t.firstStep()
	probe := observe.Probe{Stencil: mesh.Stencil{{Node: max(step, 0)*t.game.Mesh.Nodes + n, Weight: 1}}, Place: spectral.Place{x, y, float64(step)}}
	return probe, Point{x, y, t.game.Start + float64(window)*t.game.Dt}
}
