package mfgkit

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// Prediction is what a fit says of one place and time.
type Prediction struct {
	Point              Point // as it was asked for
	Density, DensitySD float64
	// Velocity is the mean of those who are there, along x and y: by choice, drift and noise.
	Velocity [2]float64
}

// Predict evaluates the fit at points in the units of its data: in degrees if those were
// projected, with frames divided by the frame rate, and with dates as Unix times in seconds.
// Outside the domain the density is zero. A steady fit ignores the times. One in time refuses
// those more than half a step beyond its interval.
func (f *Fit) Predict(points ...Point) ([]Prediction, error) {
	return f.predict(points, func(i int) string { return fmt.Sprint("Predict: point ", i) })
}

// Predict is [Fit.Predict] at the rows of the file, which needs only the coordinates. Its times
// may be dates or frames if those of the fit's data were.
func (t Table) Predict(fit *Fit) (predictions []Prediction, warnings []string, err error) {
	if !t.require(fit != nil, "Predict", "the fit is nil") {
		return nil, nil, t.err
	}
	need, u := needsOf(fit.guess.densityShape()), fit.guess.units
	need.placesOnly = true
	s, err := t.Positions().survey(need)
	if err != nil {
		return nil, nil, err
	}
	if s.timed && s.scale != u.timeScale() {
		return nil, s.warnings, fmt.Errorf("%s: its times, such as %s, are not of the kind that was fitted, such as %s",
			t.path, s.scale.Format(s.rows[0].T), u.describeTime(fit.guess.spec.Start))
	}
	points, frameRate := make([]Point, len(s.rows)), cmp.Or(s.frameRateUnder(u), 1)
	for i, at := range s.rows {
		points[i] = Point{at.X, at.Y, at.T / frameRate}
	}
	predictions, err = fit.predict(points, func(i int) string { return fmt.Sprint(t.path, ", ", s.rows[i]) })
	return predictions, s.warnings, err
}

func (f *Fit) predict(points []Point, name func(i int) string) ([]Prediction, error) {
	if _, err := f.laplace("Predict"); err != nil {
		return nil, err
	}
	density, sd, carrier, flux := f.Density(), f.DensitySD(), f.solution.Density(), f.passingFlux()
	u, grid, nodes := f.guess.units, density.mesh, density.mesh.Nodes
	start, end := density.interval()
	if density.dt > 0 { // the start becomes a step like the others
		density.values, sd.values = slices.Concat(f.Initial().values, density.values), slices.Concat(f.InitialSD().values, sd.values)
	}
	lag := 1.0                                               // in steps, from the start to the time of the first flux
	if f.record.Tracks != nil && f.result.Space.CostInTime { // as [observe.Current] was fitted
		before := slices.Concat(f.solution.game.Initial, carrier.values)
		lag, carrier.values = 0.5, slices.Clone(carrier.values)
		for i, m := range carrier.values {
			carrier.values[i] = observe.MeanOverStep(before[i], m)
		}
	}
	perTime := 1.0
	if u.timeScale() == table.PlainNumbers {
		perTime /= cmp.Or(u.Clock.Unit, 1)
	}
	predictions := make([]Prediction, len(points))
	for i, point := range points {
		at, step, p := u.project(point), 0.0, &predictions[i]
		if !(Region{Min: point}).sound() {
			return nil, fmt.Errorf("%s is %v; give finite coordinates", name(i), point)
		}
		if t := u.gameTime(point.T); density.dt > 0 {
			if t < start-density.dt/2 || t > end+density.dt/2 {
				return nil, fmt.Errorf("%s: t = %s lies outside the fit's time, %s to %s; to look ahead, Evolve the fit's game",
					name(i), u.describeTime(t), u.describeTime(start), u.describeTime(end))
			}
			step = (min(max(t, start), end) - start) / density.dt
		}
		p.Point = point
		stencil := grid.Interpolation(at.X, at.Y)
		if stencil == nil {
			continue
		}
		for _, moment := range mesh.Lagrange(step, density.slices(), 2, false) {
			first := moment.Node * nodes
			p.Density += moment.Weight * positiveAt(stencil, density.values[first:])
			p.DensitySD += moment.Weight * positiveAt(stencil, sd.values[first:])
		}
		var carried float64
		for _, moment := range mesh.Lagrange(min(max(step-lag, 0), float64(carrier.slices()-1)), carrier.slices(), 2, false) {
			first := moment.Node * nodes
			carried += moment.Weight * positiveAt(stencil, carrier.values[first:])
			for d, component := range flux {
				p.Velocity[d] += moment.Weight * stencil.Apply(component.values[first:])
			}
		}
		for d := 0; carried > 0 && d < len(flux); d++ {
			p.Velocity[d] *= perTime / carried
		}
	}
	return predictions, nil
}

// passingFlux is the net flux, with those who enter beside a wall taken to come through it. The
// scheme has them appear in the middle of their cell, whose mean flux is then half of what passes.
func (f *Fit) passingFlux() []Field {
	flux, grid := f.solution.NetFlux(), f.solution.game.Mesh
	entrances := Field{game: f.solution.game}.EntranceCells()
	for axis, component := range flux {
		for i := 0; entrances != nil && i < len(component.values); i++ {
			const bothWays = 0b11
			if n := i % grid.Nodes; entrances[grid.Cell(n)] && grid.Open(n)>>(2*axis)&bothWays != bothWays {
				component.values[i] *= 2
			}
		}
	}
	return flux
}

// positiveAt interpolates values that cannot be negative, as cubics would make them in a steep tail.
func positiveAt(stencil mesh.Stencil, values []float64) float64 {
	least := math.Inf(1)
	for _, tap := range stencil {
		least = min(least, values[tap.Node])
	}
	return max(stencil.Apply(values), least/2, 0)
}
