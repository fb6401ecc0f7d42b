package mfgkit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/forecast"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/narrate"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// Prediction is what a fit or a forecast says of one place and time.
type Prediction struct {
	Point              Point // as it was asked for
	Density, DensitySD float64
	// Velocity is the mean of those who are there, along x and y: by choice, drift and noise.
	Velocity [2]float64
	// Cost is V, of the first population if there are several. It is NaN, like its deviation,
	// outside the free space and where the fit learnt no game.
	Cost, CostSD float64
	// Change is that of the density in a forecast.
	Change, ChangeSD float64
}

// Predict evaluates the fit at points in the units of its data: in degrees if those were
// projected, with frames divided by the frame rate, and with dates as Unix times in seconds.
// Outside the domain the density is zero. A steady fit ignores the times. One in time refuses
// those more than half a step beyond its interval.
func (f *Fit) Predict(points ...Point) ([]Prediction, error) {
	return f.predict(points, numbered)
}

func numbered(i int) string { return fmt.Sprint("Predict: point ", i) }

// Predict is [Fit.Predict] for the changed game, with the change of the density.
func (f *Forecast) Predict(points ...Point) ([]Prediction, error) { return f.predict(points, numbered) }

// Predict is [Fit.Predict] at the rows of the file, which needs only the coordinates. Its times
// may be dates or frames if those of the fit's data were.
func (t Table) Predict(fit *Fit) (predictions []Prediction, warnings []string, err error) {
	if !t.require(fit != nil, "Predict", "the fit is nil") {
		return nil, nil, t.err
	}
	s, err := t.source.Places(fit.solution.Density().layout(), fit.guess.units)
	if err != nil {
		return nil, nil, err
	}
	points := make([]Point, len(s.Rows))
	for i, at := range s.Rows {
		points[i] = Point(at.Point)
	}
	predictions, err = fit.predict(points, func(i int) string { return fmt.Sprint(t.source.Path, ", ", s.Rows[i]) })
	return predictions, s.Notes.Warnings().Strings(), err
}

// A predictor evaluates a result at points, which it names in its errors.
type predictor func(points []Point, name func(i int) string) ([]Prediction, error)

func (f *Fit) predict(points []Point, name func(i int) string) ([]Prediction, error) {
	if _, err := f.laplace("Predict"); err != nil {
		return nil, err
	}
	predictions, probe, err := f.motionAt(f.solution, points, name)
	if err != nil {
		return nil, err
	}
	density, sd, first := f.Density().course(), f.DensitySD().course(), f.Populations()[0]
	if !f.game.spec.Stationary() {
		density, sd = density.After(f.Initial().values), sd.After(f.InitialSD().values)
	}
	values, sds := probe.Positive(density.Through(f.Density().between())), probe.Positive(sd)
	for i, straight := range probe.Positive(density) { // the relative deviation changes slowly from step to step
		if straight > 0 {
			sds[i] *= values[i] / straight
		}
	}
	estimates, deviations := forecast.Reading{Density: values}, forecast.Reading{Density: sds}
	if !f.Described() {
		estimates.Cost, deviations.Cost = probe.Read(first.Cost().course()), probe.Positive(first.CostSD().course())
	}
	fill(predictions, estimates, deviations)
	return predictions, nil
}

func (f *Forecast) predict(points []Point, name func(i int) string) ([]Prediction, error) {
	if f.fit == nil {
		return nil, errors.New("Predict: the forecast is empty; start with WhatIf")
	}
	predictions, probe, err := f.fit.motionAt(f.Solution, points, name)
	if err != nil {
		return nil, err
	}
	values, sds := f.contrasts.Read(probe.Points, f.fit.population())
	fill(predictions, values, sds)
	return predictions, nil
}

func (f Field) course() forecast.Course {
	return forecast.NewCourse(f.mesh, f.timeOf(0), f.dt, f.values)
}

// fill completes the predictions of [Fit.motionAt].
func fill(predictions []Prediction, values, sds forecast.Reading) {
	for i := range predictions {
		p := &predictions[i]
		if p.Density, p.DensitySD = values.Density[i], sds.Density[i]; !math.IsNaN(p.Cost) {
			p.Cost, p.CostSD = values.Cost[i], sds.Cost[i]
		}
		if values.Change != nil {
			p.Change, p.ChangeSD = values.Change[i], sds.Change[i]
		}
	}
}

// motionAt checks points in the units of the data against a solution of the fit's game or of a
// changed one. It begins their predictions with the velocity, and marks those that have no cost.
func (f *Fit) motionAt(s *Solution, points []Point, name func(i int) string) ([]Prediction, *forecast.Probe, error) {
	u, carrier := f.guess.units, s.Density()
	start, end := carrier.interval()
	predictions, places, described := make([]Prediction, len(points)), make([]forecast.Point, len(points)), f.Described()
	for i, point := range points {
		at, t := point, u.GameTime(point.T)
		at.X, at.Y = u.Project(at.X, at.Y)
		if !observe.Point(point).Sound() {
			return nil, nil, fmt.Errorf("%s is %v; give finite coordinates", name(i), point)
		}
		if carrier.dt > 0 && (t < start-carrier.dt/2 || t > end+carrier.dt/2) {
			return nil, nil, fmt.Errorf("%s: t = %s lies outside the fit's time, %s to %s; to look ahead, Evolve the fit's game",
				name(i), u.DescribeTime(t), u.DescribeTime(start), u.DescribeTime(end))
		}
		predictions[i].Point, places[i] = point, forecast.Point{X: at.X, Y: at.Y, T: t}
		if described || carrier.mesh.Nearest(at.X, at.Y) == mesh.None {
			predictions[i].Cost, predictions[i].CostSD = math.NaN(), math.NaN()
		}
	}
	flux := s.passingFlux()
	if f.record.Tracks != nil && f.result.Space.CostInTime { // as [observe.Current] was fitted, half a step earlier
		before := slices.Concat(s.game.Initial, carrier.values)
		carrier.start, carrier.values = start-carrier.dt/2, slices.Clone(carrier.values)
		for i, m := range carrier.values {
			carrier.values[i] = observe.MeanOverStep(before[i], m)
		}
	}
	probe := forecast.NewProbe(places, carrier.mesh)
	carried := probe.Mean(carrier.course())
	for d, component := range flux {
		component.start = carrier.start
		for i, passing := range probe.Mean(component.course()) {
			if carried[i] > 0 {
				predictions[i].Velocity[d] = passing / carried[i] * u.PerTime()
			}
		}
	}
	return predictions, probe, nil
}

// MeanSpeed returns the speed of the net flow, on average over the members of the crowd and the steps.
func (s *Solution) MeanSpeed() float64 {
	var flux [][]float64
	for _, component := range s.passingFlux() {
		flux = append(flux, component.values)
	}
	return narrate.MeanSpeed(flux, s.state.Total())
}

// passingFlux is the net flux, with those who enter beside a wall taken to come through it. The
// scheme has them appear in the middle of their cell, whose mean flux is then half of what passes.
func (s *Solution) passingFlux() []Field {
	flux, grid := s.NetFlux(), s.game.Mesh
	entrances := Field{game: s.game}.EntranceCells()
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
