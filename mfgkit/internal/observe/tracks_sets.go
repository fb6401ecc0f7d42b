package observe

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// leastSpeedError is the share of the walkers' speed to which a cell's velocity is known at best,
// since the scheme is of first order.
const leastSpeedError = 0.15

// Recordings that share a slowing law differ in more than their density.
const (
	// paceOfTheDay is the share by which the speed of a whole recording departs from the law. No
	// number of walkers averages that out, so it counts as one more of them.
	paceOfTheDay = 0.04
	// lanesOfTheDay raises the noise of the cells above that of one position for each track. The game
	// slows agents by the density of their own cell, so lanes that formed by chance would bend the law.
	lanesOfTheDay = 2
)

func (l *locator) sharesLaw() bool { return l.Unknowns.Experiments && l.Unknowns.Has(unknown.Slowing) }

// tracks makes the data sets of what the locator is to read of them.
func (l *locator) tracks() {
	switch axis := slices.Index(CurrentNames, l.name); {
	case axis >= 0:
		l.currents(l.sums, axis)
	case l.name == HeadsName:
		l.heads(l.sums)
	case l.name == JitterName:
		l.jitter(l.sums)
	default:
		l.occupancies(l.sums)
	}
}

// occupancies has a set of its own for the start, which tells of m0.
func (l *locator) occupancies(t *trackSums) {
	if l.readsStart() && t.firstStep() > 0 && t.AtStart() > 0 && t.exposure(0) > 0 {
		probes, counts, shares := l.occupancy(t, 0, 1)
		l.add(probes, counts, shares)
	}
	probes, counts, shares := l.occupancy(t, t.firstStep(), t.windows.Count)
	if l.sharesLaw() {
		counts.estimated, counts.noise = false, lanesOfTheDay*counts.noise
	}
	counts = counts.WithIntensity(t.perMass * t.game.Mesh.CellVolume())
	l.add(probes, counts, shares)
}

// exposure is the number of frames in a window. A sealed game keeps its mass,
// so there it follows the walkers in view.
func (t *trackSums) exposure(window int) float64 {
	g := t.game
	if !Sealed(g) {
		return t.windows.Overlap(window, t.Start, t.End) / t.Frame
	}
	time := 0.0
	for _, visits := range t.visits[window*g.Mesh.Nodes:][:g.Mesh.Nodes] {
		time += tracks.Total(visits).Time
	}
	return time / t.Frame / t.Heads()
}

// occupancy counts the frames spent in each cell of some windows. Their dispersion starts as if
// a walker's whole track told no more than one position.
func (l *locator) occupancy(t *trackSums, from, to int) (probes []Probe, _ Poisson, shares [][]Share) {
	var counts, exposures []float64
	nodes := t.game.Mesh.Nodes
	for window := from; window < to; window++ {
		for n, exposure := 0, t.exposure(window); exposure > 0 && n < nodes; n++ {
			var own []Share
			visits := t.visits[window*nodes+n]
			for _, visit := range visits {
				own = append(own, Share{Walker: t.firstWalker + visit.Walker, Amount: visit.Time / t.Frame})
			}
			probe, at := t.probe(window, n)
			probes, shares = append(probes, probe), append(shares, own)
			counts, exposures = append(counts, tracks.Total(visits).Time/t.Frame), append(exposures, exposure)
			l.remember(at, format.Reading{Kind: format.Count, Value: counts[len(counts)-1], Exposure: exposure, Tracked: true})
		}
	}
	likelihood := NewPoisson(counts, exposures, l.scale, true)
	return probes, likelihood.Rescaled(math.Sqrt(floats.Sum(counts)/float64(t.Walkers)) / likelihood.Noise()[0]).(Poisson), shares
}

// currents takes the mean velocity along an axis in each cell that was visited. Given the time
// spent there, it does not depend on how many came.
func (l *locator) currents(t *trackSums, axis int) {
	var probes []Probe
	var shares [][]Share
	var velocities, sds []float64
	g, readable, all := t.game, Readable(t.game, t.Record), t.visits
	nodes, first := g.Mesh.Nodes, t.firstStep()
	if l.Unknowns.CostInTime { // the first step has none before it
		all, first = t.Tally(g.Mesh, tracks.Windows{Start: g.Start - g.Dt, Length: g.Dt, Count: g.Steps + 1}), first+1
	}
	for site := first * nodes; site < len(all); site++ {
		total := tracks.Total(all[site])
		if total.Followed == 0 || !readable[site%nodes] {
			continue
		}
		var own []Share
		for _, visit := range all[site] {
			own = append(own, Share{Walker: t.firstWalker + visit.Walker, Weight: visit.Followed / total.Followed, Amount: visit.Way[axis] / total.Followed})
		}
		probe, at := t.probe(site/nodes, site%nodes)
		probes, shares, velocities = append(probes, probe), append(shares, own), append(velocities, total.Way[axis]/total.Followed)
		sds = append(sds, 1/math.Sqrt(total.Followed))
		l.remember(at, format.Reading{Value: velocities[len(velocities)-1], Tracked: true})
	}
	if probes != nil {
		floats.Scale(t.scatter(all[first*nodes:], axis), sds)
		if l.sharesLaw() {
			for i, velocity := range velocities {
				shares[i] = append(shares[i], Share{Walker: t.firstWalker + t.Walkers, Amount: paceOfTheDay * velocity})
			}
		}
		likelihood := NewUneven(velocities, sds, leastSpeedError*cmp.Or(t.motion.Speed, t.Step/t.Duration()))
		l.add(probes, likelihood, shares)
	}
}

// scatter is where the noise of a cell's mean velocity starts, for a unit of time spent there. It makes
// the mean over all cells as uncertain as the walkers' own departures from the others' velocity do.
func (t *trackSums) scatter(sites [][]tracks.Visit, axis int) float64 {
	departures, followed := make([]float64, t.Walkers), 0.0
	for _, visits := range sites {
		total := tracks.Total(visits)
		for _, own := range visits {
			if others := total.Followed - own.Followed; others > 1e-9*total.Followed {
				departures[own.Walker] += own.Way[axis] - own.Followed*(total.Way[axis]-own.Way[axis])/others
				followed += own.Followed
			}
		}
	}
	// A step in time holds too few walkers to compare. A whole track then tells as much as one step.
	if followed == 0 || !t.game.Stationary() {
		return t.Step / t.Frame * math.Sqrt(t.Stay())
	}
	return floats.Norm(departures, 2) / math.Sqrt(followed)
}

// heads counts those in view, at each step of a game with exits or in a stream that slows. The noise of the cells allows for
// walkers who stay long in one, and would let the fit stray from a count that anybody can check.
func (l *locator) heads(t *trackSums) {
	const shareOfPoisson = 0.25
	var probes []Probe
	var shares [][]Share
	var counts, sds []float64
	grid, cohort := t.game.Mesh, 1.0
	if floats.Sum(t.game.Inflow) > 0 { // then the number of walkers is itself by chance
		cohort = 0
	}
	for window := t.firstStep(); window < t.windows.Count && t.exposure(window) > 0; window++ {
		probe, at := t.probe(window, grid.Nodes/2)
		probe.Stencil = nil
		own := make([]Share, t.Walkers)
		for walker := range own {
			own[walker] = Share{Walker: t.firstWalker + walker, Weight: cohort / float64(t.Walkers)}
		}
		count := 0.0
		for n, visits := range t.visits[window*grid.Nodes:][:grid.Nodes] {
			probe.Stencil = append(probe.Stencil, mesh.Tap{Node: (window-t.firstStep())*grid.Nodes + n, Weight: t.perMass * grid.CellVolume()})
			for _, visit := range visits {
				present := visit.Time / (t.exposure(window) * t.Frame)
				own[visit.Walker].Amount, count = own[visit.Walker].Amount+present, count+present
			}
		}
		seen := len(slices.DeleteFunc(slices.Clone(own), func(share Share) bool { return share.Amount == 0 }))
		probes, shares, counts = append(probes, probe), append(shares, own), append(counts, count)
		sds = append(sds, shareOfPoisson*max(count, 2)/math.Sqrt(float64(max(seen, 1))))
		l.remember(at, format.Reading{Value: count, Noise: sds[len(sds)-1], Tracked: true})
	}
	l.add(probes, NewGaussian(counts, sds, l.scale), shares)
}

// Readable marks the nodes whose velocity the rows show. Within a frame's step of a door they miss
// the step that leaves or enters.
func Readable(g *model.Game, record *tracks.Record) []bool {
	grid := g.Mesh
	nearExit, nearEntrance := grid.Near(grid.Exits, record.Step), grid.Near(EntranceCells(g), record.Step)
	readable := make([]bool, grid.Nodes)
	for n := range readable {
		readable[n] = !nearExit[grid.Cell(n)] && !nearEntrance[grid.Cell(n)]
	}
	return readable
}
