package mfgkit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/forecast"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/scatter"
)

// Toll reads the file as a cost for [Game.AddCost], with its places in the units of the fit's data.
// It interpolates between the rows. If they span nearly all of the crowd, the toll continues to the
// walls; otherwise it is zero outside them, and a warning says so.
func (t Table) Toll(fit *Fit) (toll func(x, y float64) float64, warnings []string, err error) {
	if !t.require(fit != nil, "Toll", "the fit is nil") {
		return nil, nil, t.err
	}
	fit = fit.entire()
	s, err := t.source.Map(fit.game.spec.Mesh)
	if err != nil {
		return nil, nil, err
	}
	samples := make([]scatter.Sample, len(s.Rows))
	for i, row := range s.Rows {
		x, y := fit.guess.units.Project(row.X, row.Y)
		samples[i] = scatter.Sample{X: x, Y: y, Value: row.Value}
	}
	toll, notes, err := forecast.Toll(samples, forecast.Equilibrium{Game: fit.solution.game, State: fit.solution.state})
	if err != nil {
		return nil, s.Notes.Strings(), fmt.Errorf("%s: %w", t.source.Path, err)
	}
	return toll, slices.Concat(s.Notes, notes.From(t.source.Path)).Strings(), nil
}

// TotalInflow scales the inflow so that this much enters in a unit of time, over all populations and
// on average over the steps. For a game from a table, the unit of time is that of [Fit.Predict].
func (g Game) TotalInflow(rate float64) Game {
	if !g.usable("TotalInflow") || !g.require(positive(rate), "TotalInflow", "the rate is %v; give a positive one", rate) {
		return g
	}
	total := 0.0
	for _, p := range g.spec.Populations() {
		total += floats.Sum(p.Inflow) / float64(max(len(p.Inflow), 1)) * p.Mesh.Volume()
	}
	if !g.require(total > 0, "TotalInflow", "nobody enters this game; to change the size of its crowd, use Mass (--mass)") {
		return g
	}
	return g.ScaleInflow(rate / g.units.PerTime() / total)
}

// NearestDoor returns the door that has the cell nearest to a place, in the units of the fit's data.
func (f *Fit) NearestDoor(place Point) (Door, error) {
	doors, at := f.Doors(), place
	at.X, at.Y = f.guess.units.Project(at.X, at.Y)
	switch {
	case doors == nil:
		return Door{}, errors.New("NearestDoor: the fit has no door; to keep people out of an area, put a toll on it")
	case !observe.Point(place).Sound():
		return Door{}, fmt.Errorf("NearestDoor: the place is %v; give finite coordinates", place)
	}
	nearest, least := doors[0], math.Inf(1)
	for _, door := range doors {
		for _, cell := range *door.cells {
			x, y := door.grid.CellPosition(cell)
			if distance := math.Hypot(x-at.X, (y-at.Y)*float64(len(door.grid.Axes)-1)); distance < least {
				nearest, least = door, distance
			}
		}
	}
	return nearest, nil
}
