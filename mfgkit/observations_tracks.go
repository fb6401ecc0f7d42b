package mfgkit

import (
	"math"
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

// leastSpeedError is the share of the walkers' speed to which a cell's velocity is known at best,
// since the scheme is of first order.
const leastSpeedError = 0.03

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
	o := Observations{kind: tracked, walkers: walkers}
	if o.require(len(points) <= maxPositions, "Tracks", "%d rows pass the limit of %d; keep fewer frames", len(points), maxPositions) {
		o.regions = pointRegions(points)
		o.requirePlaces("Tracks", o.regions)
	}
	return o
}

// recordOn sorts tracked rows into tracks, on axes that may be periodic.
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
	windows     tracks.Windows
	visits      [][]tracks.Visit // by window and node; in time, the first window is the start's
	firstWalker int              // among all of the problem's
	perMass     float64          // the walkers in a unit of the game's mass, or 0 if only shares count
}

// withTracksSummed returns the problem with its tracks summed, and their velocities among its motion.
func (p Problem) withTracksSummed() (_ Problem, summary *format.Tracks, notes []string) {
	p.density, p.motion, summary = slices.Clone(p.density), slices.Clip(p.motion), new(format.Tracks)
	for i, data := range p.density {
		if data.kind != tracked {
			continue
		}
		if data.sums = p.sumsOf(data, summary.Walkers); p.err != nil {
			return p, nil, nil
		}
		p.density[i], summary.Walkers, summary.Rows = data, summary.Walkers+data.sums.Walkers, summary.Rows+len(data.regions)
		motion := data.sums.Motion(len(data.sums.game.Mesh.Axes), !data.sums.game.Stationary())
		notes = append(notes, data.sums.doubts(motion, p.flows())...)
		for axis := 0; p.flows() && data.sums.Step > 0 && axis < len(data.sums.game.Mesh.Axes); axis++ {
			p.motion = append(p.motion, motionData{data, "DensityData", currentNames[axis], axis})
		}
		if g := data.sums.game; g.Mesh.Exits != nil && floats.Sum(g.Inflow) == 0 && data.sums.perMass > 0 {
			p.motion = append(p.motion, motionData{Observations: data, setter: "DensityData", name: headsName})
		}
	}
	if summary.Walkers == 0 {
		summary = nil
	}
	return p, summary, notes
}

// flows reports whether the game can have a net flow, which a closed one at rest has only by a drift.
func (p Problem) flows() bool {
	return p.spec.Unknowns.Keys(unknown.Drift) != nil ||
		slices.ContainsFunc(p.spec.Guess.Populations(), func(g *model.Game) bool { return !g.Closed() || g.Drift != nil })
}

func (p *Problem) sumsOf(data Observations, firstWalker int) *trackSums {
	g := p.spec.Guess.Populations()[max(data.population(), 0)]
	record, err := data.recordOn(g.Mesh.Axes)
	if !p.inherit("DensityData", err) {
		return nil
	}
	t := &trackSums{Record: record, whole: p.spec.Guess, game: g, windows: record.Whole(1), firstWalker: firstWalker}
	if !g.Stationary() {
		t.windows = tracks.Windows{Start: g.Start - g.Dt/2, Length: g.Dt, Count: g.Steps + 1}
		p.require(record.Start > g.Start-g.Dt/2 && record.End < g.Start+g.Horizon()+g.Dt/2 && record.End > g.Start+g.Dt/2, "DensityData",
			"the tracks run from t = %.6g to %.6g, and the game from %.6g to %.6g; give it their times", record.Start, record.End, g.Start, g.Start+g.Horizon())
	}
	t.visits = record.Tally(g.Mesh, t.windows)
	p.require(slices.ContainsFunc(t.visits[t.firstStep()*g.Mesh.Nodes:], func(v []tracks.Visit) bool { return v != nil }), "DensityData", "every row of the tracks lies %s", misplaced)

	// The game counts walkers if its size is free. Otherwise those at its start set the unit.
	sized := func(key unknown.Key) bool {
		return p.spec.Unknowns.Has(key) || p.spec.Unknowns.Has(key.Of(data.population()))
	}
	switch initial := floats.Sum(g.Initial) * g.Mesh.CellVolume(); {
	case t.whole.Others != nil && data.population() == model.Everybody:
	case initial > 0 && record.AtStart() > 0 && record.Start < g.Start+g.Dt/2 && !sized(unknown.Mass):
		t.perMass = float64(record.AtStart()) / initial
	case sized(unknown.Mass) || sized(unknown.Inflow):
		t.perMass = 1
	}
	return t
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

// tracks makes the data sets of what the locator is to read of them.
func (l *locator) tracks(o Observations) {
	switch axis := slices.Index(currentNames, l.motion); {
	case axis >= 0:
		l.currents(o.sums, axis)
	case l.motion == headsName:
		l.heads(o.sums)
	default:
		l.occupancies(o.sums)
	}
}

// occupancies has a set of its own for the start, which tells of m0.
func (l *locator) occupancies(t *trackSums) {
	if l.readsStart && t.firstStep() > 0 && t.AtStart() > 0 && t.exposure(0) > 0 {
		probes, counts, shares := l.occupancy(t, 0, 1)
		set := observe.InitialCounts(probes, counts, l.scale)
		set.Shares = shares
		l.sets = append(l.sets, set)
	}
	probes, counts, shares := l.occupancy(t, t.firstStep(), t.windows.Count)
	counts = counts.WithIntensity(t.perMass * t.game.Mesh.CellVolume())
	l.sets = append(l.sets, observe.Set{Operator: l.operator(probes), Likelihood: counts, Shares: shares})
}

// exposure is the number of frames in a window. A game that nobody enters or leaves keeps its
// mass, so there it follows the walkers in view.
func (t *trackSums) exposure(window int) float64 {
	g := t.game
	if g.Mesh.Exits != nil || floats.Sum(g.Inflow) > 0 || g.Stationary() {
		return t.windows.Overlap(window, t.Start, t.End) / t.Frame
	}
	time := 0.0
	for _, visits := range t.visits[window*g.Mesh.Nodes:][:g.Mesh.Nodes] {
		time += tracks.Total(visits).Time
	}
	return time / t.Frame / float64(max(t.AtStart(), 1))
}

// occupancy counts the frames spent in each cell of some windows. Their dispersion starts as if
// a walker's whole track told no more than one position.
func (l *locator) occupancy(t *trackSums, from, to int) (probes []observe.Probe, _ observe.Poisson, shares [][]observe.Share) {
	var counts, exposures []float64
	nodes := t.game.Mesh.Nodes
	for window := from; window < to; window++ {
		for n, exposure := 0, t.exposure(window); exposure > 0 && n < nodes; n++ {
			var own []observe.Share
			visits := t.visits[window*nodes+n]
			for _, visit := range visits {
				own = append(own, observe.Share{Walker: t.firstWalker + visit.Walker, Amount: visit.Time / t.Frame})
			}
			probe, at := t.probe(window, n)
			probes, shares = append(probes, probe), append(shares, own)
			counts, exposures = append(counts, tracks.Total(visits).Time/t.Frame), append(exposures, exposure)
			l.remember(at, format.Reading{Value: counts[len(counts)-1], Exposure: exposure, Tracked: true})
		}
	}
	likelihood := observe.NewPoisson(counts, exposures, l.scale, true)
	return probes, likelihood.Rescaled(math.Sqrt(floats.Sum(counts)/float64(t.Walkers)) / likelihood.Noise()[0]).(observe.Poisson), shares
}

// currents takes the mean velocity along an axis in each cell that was visited. Given the time
// spent there, it does not depend on how many came.
func (l *locator) currents(t *trackSums, axis int) {
	var probes []observe.Probe
	var shares [][]observe.Share
	var velocities, sds []float64
	g, readable, all := t.game, t.readable(), t.visits
	nodes := g.Mesh.Nodes
	if !g.Stationary() { // a step's flux holds since the step before, which the first lacks
		all = t.Tally(g.Mesh, tracks.Windows{Start: g.Start - g.Dt, Length: g.Dt, Count: g.Steps + 1})
	}
	for site := 2 * t.firstStep() * nodes; site < len(all); site++ {
		total := tracks.Total(all[site])
		if total.Followed == 0 || !readable[site%nodes] {
			continue
		}
		var own []observe.Share
		for _, visit := range all[site] {
			own = append(own, observe.Share{Walker: t.firstWalker + visit.Walker, Weight: visit.Followed / total.Followed, Amount: visit.Way[axis] / total.Followed})
		}
		probe, at := t.probe(site/nodes, site%nodes)
		probes, shares, velocities = append(probes, probe), append(shares, own), append(velocities, total.Way[axis]/total.Followed)
		sds = append(sds, t.Step/t.Frame*math.Sqrt(t.Heads()*t.Duration()/float64(t.Walkers)/total.Followed))
		l.remember(at, format.Reading{Value: velocities[len(velocities)-1], Tracked: true})
	}
	if probes != nil {
		likelihood := observe.NewUneven(velocities, sds, leastSpeedError*t.Step/t.Frame)
		l.sets = append(l.sets, observe.Set{Operator: l.operator(probes), Likelihood: likelihood, Shares: shares})
	}
}

// heads counts those who are left at each step of an evacuation. The noise of the cells allows for
// walkers who stay long in one, and would let the fit stray from a count that anybody can check.
func (l *locator) heads(t *trackSums) {
	const shareOfPoisson = 0.25
	var probes []observe.Probe
	var shares [][]observe.Share
	var counts, sds []float64
	grid := t.game.Mesh
	for window := 1; window < t.windows.Count && t.exposure(window) > 0; window++ {
		probe, at := t.probe(window, grid.Nodes/2)
		probe.Stencil = nil
		own := make([]observe.Share, t.Walkers)
		for walker := range own {
			own[walker] = observe.Share{Walker: t.firstWalker + walker, Weight: 1 / float64(t.Walkers)}
		}
		count := 0.0
		for n, visits := range t.visits[window*grid.Nodes:][:grid.Nodes] {
			probe.Stencil = append(probe.Stencil, mesh.Tap{Node: (window-1)*grid.Nodes + n, Weight: t.perMass * grid.CellVolume()})
			for _, visit := range visits {
				present := visit.Time / (t.exposure(window) * t.Frame)
				own[visit.Walker].Amount, count = own[visit.Walker].Amount+present, count+present
			}
		}
		probes, shares, counts, sds = append(probes, probe), append(shares, own), append(counts, count), append(sds, shareOfPoisson*math.Sqrt(max(count, 4)))
		l.remember(at, format.Reading{Value: count, Noise: sds[len(sds)-1], Tracked: true})
	}
	l.sets = append(l.sets, observe.Set{Operator: l.operator(probes), Likelihood: observe.NewGaussian(counts, sds, l.scale), Shares: shares})
}

// readable marks the nodes whose velocity the rows show. Within a frame's step of a door they miss
// the step that leaves or enters.
func (t *trackSums) readable() []bool {
	grid := t.game.Mesh
	nearExit, nearEntrance := t.Near(grid, grid.Exits, t.Step), t.Near(grid, Field{game: t.game}.EntranceCells(), t.Step)
	readable := make([]bool, grid.Nodes)
	for n := range readable {
		readable[n] = !nearExit[grid.Cell(n)] && !nearEntrance[grid.Cell(n)]
	}
	return readable
}
