package mfgkit

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// observedField is a field that has data.
type observedField struct {
	setter, name string
	shape        Field
	scale        float64 // a typical value
	noise        float64 // if positive, it replaces that of all values
	screens      bool    // whether the method can leave out outliers
	operator     func([]observe.Probe) observe.Operator
	motion       string // the name of what is observed of the motion, or empty
}

// locator turns the observations of a field into the fit's data sets.
type locator struct {
	*firstError
	observedField
	sets     []observe.Set
	readings []format.Reading // what a saved fit remembers of each
	notes    []string         // on what was left out
	index    int              // of the observations in hand

	readsStart bool // m0 is unknown
}

func (p *Problem) locate(field observedField, all []Observations) *locator {
	e := &p.firstError
	l := &locator{firstError: e, observedField: field, readsStart: p.spec.Unknowns.Has(unknown.Initial)}
	for l.index = 0; l.index < len(all) && e.err == nil; l.index++ {
		switch o := all[l.index]; o.kind {
		case measured:
			l.values(o)
		case counted:
			l.counts(o)
		case positioned:
			l.positions(o)
		case crossed:
			l.crossings(o)
		case tracked:
			l.tracks(o)
		}
	}
	e.require(len(l.readings) <= maxObservations, l.setter, "%d observations pass the limit of %d; use fewer, or a coarser grid", len(l.readings), maxObservations)
	return l
}

// absorb adds what another locator found, whose observations were of this name and follow so many.
func (l *locator) absorb(other *locator, of string, sets int) {
	for i := range other.readings {
		other.readings[i].Of = of
		other.readings[i].Set += sets
	}
	l.sets, l.readings, l.notes = append(l.sets, other.sets...), append(l.readings, other.readings...), append(l.notes, other.notes...)
}

// probe returns how a region is read, and its size in cells.
func (l *locator) probe(i int, r Region) (probe observe.Probe, cells float64, ok bool) {
	stencil, cells := l.shape.functional(r)
	centre := l.shape.reduced(Region{r.centre(), r.centre()}).Min
	step, _ := l.shape.step(r.Min.T)
	probe = observe.Probe{Stencil: stencil, Place: spectral.Place{centre.X, centre.Y, step}, Point: cells == 0}
	return probe, cells, len(stencil) > 0 || l.reject(i, r)
}

func (l *locator) reject(i int, r Region) bool {
	return l.require(false, l.setter, "observation %d at %v is an empty region, or lies %s", i, r.centre(), misplaced)
}

func (l *locator) remember(at Point, reading format.Reading) {
	at = l.shape.reduced(Region{at, at}).Min
	reading.X, reading.Y, reading.T, reading.Set = at.X, at.Y, at.T, l.index
	l.readings = append(l.readings, reading)
}

func (l *locator) values(o Observations) {
	var probes []observe.Probe
	var values, noise []float64
	for _, i := range l.usable(o) {
		probe, _, ok := l.probe(i, o.regions[i])
		if !ok {
			return
		}
		probes, values, noise = append(probes, probe), append(values, o.values[i]), append(noise, cmp.Or(l.noise, o.noise[i]))
		l.remember(o.regions[i].centre(), format.Reading{Value: o.values[i], Noise: o.noise[i], Line: o.line(i), Corners: o.regions[i].corners()})
	}
	plain := observe.NewGaussian(values, noise, l.scale).StartingAt(o.firstNoise)
	set := observe.Set{Operator: l.operator(probes), Likelihood: plain}
	if l.screens && !o.plain && l.noise == 0 {
		set.Likelihood = observe.Trimmed{Gaussian: plain}
	}
	l.sets = append(l.sets, set)
}

// usable lists the values but for those at the start, which no step predicts, and exact
// copies, which are no further evidence. Honest repeats of few digits agree now and then, so
// it sees copies only if most of the observations that repeat a place also repeat a value.
func (l *locator) usable(o Observations) (usable []int) {
	type row struct {
		Region
		value, noise float64
	}
	rows, places, early := map[row]bool{}, map[Region]bool{}, 0
	onlyEarly := !slices.ContainsFunc(o.regions, func(r Region) bool { return r.Min.T != l.shape.start })
	var all, copies []int
	for i, r := range o.regions {
		if l.shape.dt > 0 && r.Min.T == l.shape.start && !onlyEarly {
			early++
			continue
		}
		if all = append(all, i); rows[row{r, o.values[i], o.noise[i]}] {
			copies = append(copies, i)
		} else {
			usable = append(usable, i)
		}
		rows[row{r, o.values[i], o.noise[i]}], places[r] = true, true
	}
	if early > 0 {
		l.notes = append(l.notes, fmt.Sprintf("%d of %d observations of %s were skipped, since they lie at the start, before the first step", early, len(o.regions), l.name))
	}
	if 2*len(copies) <= len(all)-len(places) {
		return all
	}
	first := fmt.Sprint("observation ", copies[0])
	if line := o.line(copies[0]); line > 0 {
		first = fmt.Sprint("line ", line)
	}
	l.notes = append(l.notes, fmt.Sprintf("%d of %d observations of %s are exact copies of others (the first is %s), as after a join, and count once", len(copies), len(o.regions), l.name, first))
	return usable
}

// line returns that of an observation in its file, or 0.
func (o Observations) line(i int) int {
	if o.lines == nil {
		return 0
	}
	return o.lines[i]
}

// counts merges the counts of one bin, whose sum has the same likelihood.
func (l *locator) counts(o Observations) {
	var probes []observe.Probe
	var bins []Region
	var counts, exposures []float64
	axes, merged := l.shape.mesh.Axes, map[[5]float64]int{}
	width, height := axes[0].Spacing(), axes[len(axes)-1].Spacing()
	for i, r := range o.regions {
		if r = l.shape.reduced(r); r.Min == r.Max {
			r = around(r.Min, width, height)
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
		counts[merged[key]] += o.values[i]
		exposures[merged[key]] += cells
	}
	for i, bin := range bins {
		l.remember(bin.centre(), format.Reading{Value: counts[i], Exposure: exposures[i], Corners: bin.corners()})
	}
	l.sets = append(l.sets, observe.Set{Operator: l.operator(probes), Likelihood: observe.NewPoisson(counts, exposures, l.scale, true)})
}

// positions makes a data set of each snapshot, since each has a total of its own.
func (l *locator) positions(o Observations) {
	nodes, snapshots, weights := l.shape.mesh.Nodes, map[int][]float64{}, o.effectiveWeights()
	initial, early, surveys := make([]float64, nodes), 0, l.surveysByStep(o)
	for i, r := range o.regions {
		if n := l.shape.mesh.Nearest(r.Min.X, r.Min.Y); n != mesh.None && l.shape.atStart(r.Min.T) {
			initial[n], early = initial[n]+weights[i], early+1
			continue
		}
		site := l.shape.site(r.Min)
		if site == mesh.None {
			l.reject(i, r)
			return
		}
		if weights[i] == 0 {
			continue
		}
		if snapshots[site/nodes] == nil {
			snapshots[site/nodes] = make([]float64, nodes)
		}
		snapshots[site/nodes][site%nodes] += weights[i]
	}
	l.require(len(snapshots) > 0, l.setter, "every position lies at the start, before the first step; give some of a later time")
	if floats.Sum(initial) > 0 {
		l.initialPositions(initial, early, surveys[-1])
	}
	cells := slices.Repeat([]float64{1}, nodes)
	for _, step := range slices.Sorted(maps.Keys(snapshots)) {
		probes := make([]observe.Probe, nodes)
		for n, count := range snapshots[step] {
			at := l.shape.pointAt(step*nodes + n)
			probes[n] = observe.Probe{Stencil: mesh.Stencil{{Node: step*nodes + n, Weight: 1}}, Place: spectral.Place{at.X, at.Y, float64(step)}}
			l.remember(at, format.Reading{Value: count, Noise: 1, Exposure: surveys[step]})
		}
		l.sets = append(l.sets, observe.Set{Operator: l.operator(probes), Likelihood: observe.NewPoisson(snapshots[step], cells, l.scale, false)})
	}
}

// surveysByStep counts the distinct times that each step pools. The start is step -1.
func (l *locator) surveysByStep(o Observations) map[int]float64 {
	surveys, seen := map[int]float64{}, map[float64]bool{}
	for _, r := range o.regions {
		if t := l.shape.reduced(r).Min.T; !seen[t] {
			step, _ := l.shape.step(t)
			seen[t] = true
			surveys[int(math.Round(step+1))-1]++
		}
	}
	return surveys
}

// effectiveWeights scales the weights of positions so that they sum to Kish's effective
// sample size. Their sums in cells then have Poisson's variance, on average.
func (o Observations) effectiveWeights() []float64 {
	if o.values == nil {
		return slices.Repeat([]float64{1}, len(o.regions))
	}
	weights := floats.ScaleTo(make([]float64, len(o.values)), 1/floats.Max(o.values), o.values)
	floats.Scale(floats.Sum(weights)/floats.Dot(weights, weights), weights)
	return weights
}
