package observe

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// locator turns one lot of data into sets.
type locator struct {
	*assembler
	Layout
	setter, name string
	population   int
	of           string  // the field's name in a reading
	index        int     // of the data among those of their field
	scale        float64 // a typical value
	noise        float64 // if positive, it replaces that of all values
	sums         *trackSums
	readings     *[]format.Reading
}

func (l *locator) locate(data Data) {
	if l.Err != nil {
		return
	}
	earlier := l.Notes
	l.Notes = nil
	switch data.Kind {
	case Measured:
		l.values(data)
	case Counted:
		l.counts(data)
	case Positioned:
		l.positions(data)
	case Crossed:
		l.crossings(data)
	case Tracked:
		l.tracks()
	}
	notes := l.Notes
	l.Notes = earlier
	l.tell(l.population, notes)
	l.Require(len(*l.readings) <= MaxObservations, l.setter, "%d observations pass the limit of %d; use fewer, or a coarser grid", len(*l.readings), MaxObservations)
}

func (l *locator) add(probes []Probe, likelihood Likelihood, shares [][]Share) {
	l.Sets = append(l.Sets, Set{l.operator(probes), likelihood, shares})
}

// probe returns how a region is read, and its size in cells.
func (l *locator) probe(i int, r Region) (probe Probe, cells float64, ok bool) {
	stencil, cells := l.Functional(r)
	centre := l.Reduced(r.Centre().Region()).Min
	step, _ := l.Step(r.Min.T)
	probe = Probe{Stencil: stencil, Place: spectral.Place{centre.X, centre.Y, step}, Point: cells == 0}
	if stencil == nil && step > -1-1e-4 && step < 0 && l.name == "m" {
		r.Min.T = l.TimeOf(0)
		probe.Stencil, cells = l.Functional(r)
		probe = probe.early(min(-step, 1))
	}
	return probe, cells, len(probe.Stencil) > 0 || l.reject(i, r)
}

// early moves a share of a probe of the first step to m0.
func (p Probe) early(share float64) Probe {
	p.Initial = slices.Clone(p.Stencil)
	for i := range p.Stencil {
		p.Initial[i].Weight *= share
		p.Stencil[i].Weight *= 1 - share
	}
	return p
}

// cellProbe reads node n at a step, of which the start is -1, and gives its place and time.
func (l Layout) cellProbe(step, n int) (Probe, Point) {
	x, y := l.Mesh.Position(n)
	probe := Probe{Stencil: mesh.Stencil{{Node: max(step, 0)*l.Mesh.Nodes + n, Weight: 1}}, Place: spectral.Place{x, y, float64(step)}}
	if step < 0 {
		probe = probe.early(1)
	}
	return probe, Point{x, y, l.TimeOf(step)}
}

func (l *locator) reject(i int, r Region) bool {
	return l.Require(false, l.setter, "observation %d at %v is an empty region, or lies %s", i, r.Centre(), Misplaced)
}

func (l *locator) remember(at Point, reading format.Reading) {
	at = l.Reduced(at.Region()).Min
	reading.X, reading.Y, reading.T, reading.Set, reading.Of = at.X, at.Y, at.T, l.index, l.of
	*l.readings = append(*l.readings, reading)
}

func (l *locator) values(d Data) {
	var probes []Probe
	var values, noise []float64
	for _, i := range l.usable(d) {
		probe, _, ok := l.probe(i, d.Regions[i])
		if !ok {
			return
		}
		probes, values, noise = append(probes, probe), append(values, d.Values[i]), append(noise, cmp.Or(l.noise, d.Noise[i]))
		l.remember(d.Regions[i].Centre(), format.Reading{Value: d.Values[i], Noise: d.Noise[i], Line: d.line(i), Corners: d.Regions[i].corners()})
	}
	if plain := NewGaussian(values, noise, l.scale).StartingAt(d.FirstNoise); l.Screens && !d.KeepOutliers && l.noise == 0 {
		l.add(probes, Trimmed{Gaussian: plain}, nil)
	} else {
		l.add(probes, plain, nil)
	}
}

// usable lists the values but for those at a start that is known, and exact
// copies, which are no further evidence. Honest repeats of few digits agree now and then, so
// it sees copies only if most of the observations that repeat a place also repeat a value.
func (l *locator) usable(d Data) (usable []int) {
	type row struct {
		Region
		value, noise float64
	}
	rows, places, early := map[row]bool{}, map[Region]bool{}, 0
	onlyEarly := !slices.ContainsFunc(d.Regions, func(r Region) bool { return r.Min.T != l.Start })
	var all, copies []int
	for i, r := range d.Regions {
		if l.Dt > 0 && r.Min.T == l.Start && !onlyEarly && (l.name != "m" || !l.readsStart()) {
			early++
			continue
		}
		if all = append(all, i); rows[row{r, d.Values[i], d.Noise[i]}] {
			copies = append(copies, i)
		} else {
			usable = append(usable, i)
		}
		rows[row{r, d.Values[i], d.Noise[i]}], places[r] = true, true
	}
	field := FieldName(l.name, l.population)
	if l.Unknowns.Experiments {
		field = l.name
	}
	l.Notes.Add(early > 0, note.New("values_at_start", note.Mild, "%d of %d observations of %s were skipped, since they lie at the start, before the first step", early, len(d.Regions), field))
	if 2*len(copies) <= len(all)-len(places) {
		return all
	}
	first := fmt.Sprint("observation ", copies[0])
	if line := d.line(copies[0]); line > 0 {
		first = fmt.Sprint("line ", line)
	}
	l.Notes.Add(true, note.New("copies", note.Mild, "%d of %d observations of %s are exact copies of others (the first is %s), as after a join, and count once", len(copies), len(d.Regions), field, first))
	return usable
}

// counts merges the counts of one bin, whose sum has the same likelihood.
func (l *locator) counts(d Data) {
	var probes []Probe
	var bins []Region
	var counts, exposures []float64
	axes, merged := l.Mesh.Axes, map[[5]float64]int{}
	width, height := axes[0].Spacing(), axes[len(axes)-1].Spacing()
	for i, r := range d.Regions {
		if r = l.Reduced(r); r.Min == r.Max {
			r = r.Min.Around(width, height)
		}
		probe, cells, ok := l.probe(i, r)
		if !ok {
			return
		}
		key := [5]float64{r.Min.X / width, r.Max.X / width, r.Min.Y / height, r.Max.Y / height, probe.Place[spectral.Time]}
		for c := range key {
			key[c] = math.Round(1e6 * key[c]) // wrapping leaves rounding errors
		}
		if _, seen := merged[key]; !seen {
			merged[key] = len(probes)
			probes, bins, counts, exposures = append(probes, probe), append(bins, r), append(counts, 0), append(exposures, 0)
		}
		counts[merged[key]] += d.Values[i]
		exposures[merged[key]] += cells
	}
	kind, sets := format.Count, [][]int{gaussian.Indices(0, len(bins))}
	if censuses := l.censuses(bins, counts, exposures); censuses != nil {
		kind, sets = format.Census, censuses
	}
	for _, set := range sets {
		for _, i := range set {
			l.remember(bins[i].Centre(), format.Reading{Kind: kind, Value: counts[i], Exposure: exposures[i], Corners: bins[i].corners()})
		}
		l.add(picked(probes, set), NewPoisson(picked(counts, set), picked(exposures, set), l.scale, true), nil)
	}
}

// censuses lists the bins of each time, if those cover a domain that nobody enters or leaves. A total
// then tells nothing of the game, and one total for all times would only fight a crowd that grows.
func (l *locator) censuses(bins []Region, counts, exposures []float64) (sets [][]int) {
	const whole = 0.9
	byTime := map[float64][]int{}
	for i, bin := range bins {
		byTime[bin.Min.T] = append(byTime[bin.Min.T], i)
	}
	for _, t := range slices.Sorted(maps.Keys(byTime)) {
		if !Sealed(l.game) || l.game.Others != nil && !l.Unknowns.Experiments || floats.Sum(picked(exposures, byTime[t])) < whole*float64(l.Mesh.Nodes) || floats.Sum(picked(counts, byTime[t])) == 0 {
			return nil
		}
		sets = append(sets, byTime[t])
	}
	return sets
}

func picked[T any](list []T, places []int) (chosen []T) {
	for _, i := range places {
		chosen = append(chosen, list[i])
	}
	return chosen
}

// positions makes a set of each snapshot, since each has a total of its own. Those at the start
// inform an unknown m0, and are otherwise skipped.
func (l *locator) positions(d Data) {
	const start = -1
	nodes, snapshots, early := l.Mesh.Nodes, map[int][]float64{}, 0
	for i, weight := range d.EffectiveWeights() {
		at := d.Regions[i].Min
		step, n := start, l.Mesh.Nearest(at.X, at.Y)
		if site := l.Site(at); site != mesh.None {
			step = site / nodes
		} else if early++; n == mesh.None || !l.AtStart(at.T) {
			l.reject(i, d.Regions[i])
			return
		}
		if weight == 0 {
			continue
		}
		if snapshots[step] == nil {
			snapshots[step] = make([]float64, nodes)
		}
		snapshots[step][n] += weight
	}
	l.Require(len(snapshots) > 1 || snapshots[start] == nil, l.setter, "every position lies at the start, before the first step; give some of a later time")
	if snapshots[start] != nil && !l.readsStart() {
		delete(snapshots, start)
		l.Notes.Add(true, note.New("positions_at_start", note.Mild, "%d positions at the start do not enter the fit, since m0 is taken as known", early).
			Advise("UnknownInitial (--unknown m0) fits it to them"))
	}
	cells, surveys := slices.Repeat([]float64{1}, nodes), l.surveysByStep(d)
	for _, step := range slices.Sorted(maps.Keys(snapshots)) {
		probes := make([]Probe, nodes)
		for n, count := range snapshots[step] {
			var at Point
			probes[n], at = l.cellProbe(step, n)
			l.remember(at, format.Reading{Kind: format.Headcount, Value: count, Noise: 1, Exposure: surveys[step]})
		}
		l.add(probes, NewPoisson(snapshots[step], cells, l.scale, false), nil)
	}
}

// surveysByStep counts the distinct times that each step pools. The start is step -1.
func (l *locator) surveysByStep(d Data) map[int]float64 {
	surveys, seen := map[int]float64{}, map[float64]bool{}
	for _, r := range d.Regions {
		if t := l.Reduced(r).Min.T; !seen[t] {
			step, _ := l.Step(t)
			seen[t] = true
			surveys[int(math.Round(step+1))-1]++
		}
	}
	return surveys
}

// crossings places each count at the middle of its gate and of its time. None is an outlier,
// since neighbouring gates need not be alike.
func (l *locator) crossings(d Data) {
	stencils, err := GateStencils(l.own(), d.Regions)
	if !l.Inherit(l.setter, err) {
		return
	}
	var probes []Probe
	for i, stencil := range stencils {
		middle := d.Regions[i].Centre()
		if middle.T = (middle.T + d.Regions[i].Max.T) / 2; len(l.Mesh.Axes) == 1 {
			middle.X = d.Regions[i].Min.X
		}
		step, _ := l.Step(middle.T)
		probes = append(probes, Probe{Stencil: stencil, Place: spectral.Place{middle.X, middle.Y, step}})
		l.remember(middle, format.Reading{Value: d.Values[i], Noise: d.Noise[i], Corners: d.Regions[i].corners()})
	}
	l.add(probes, NewGaussian(d.Values, d.Noise, l.scale), nil)
}

// GateStencils returns how each gate reads a [Passage].
func GateStencils(g *model.Game, gates []Region) (stencils []mesh.Stencil, err error) {
	lines, slack := map[[2][2]float64][]mesh.Crossing{}, 1e-4*g.Dt // a line is often watched many times
	for i, gate := range gates {
		from, to := gate.Min, gate.Max
		line := [2][2]float64{{from.X, from.Y}, {to.X, to.Y}}
		if lines[line] == nil {
			lines[line] = g.Mesh.Crossings(line[0], line[1])
		}
		if lines[line] == nil {
			return nil, fmt.Errorf("gate %d passes between no two free nodes; move or lengthen it", i)
		}
		stencils = append(stencils, Across(g, lines[line], from.T, to.T))
		if !g.Stationary() && (stencils[i] == nil || from.T <= g.Start-slack || to.T >= g.Start+g.Horizon()+slack) {
			return nil, fmt.Errorf("gate %d is watched from %.6g to %.6g, outside the game's time of %.6g to %.6g", i, from.T, to.T, g.Start, g.Start+g.Horizon())
		}
	}
	return stencils, nil
}
