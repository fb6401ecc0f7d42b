package plot

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
	"example.org/surrogate-mfg/mfgkit/internal/narrate"
)

func doorName(index int) string { return fmt.Sprint("door ", index+1) }

// doorTags names the doors, of which some cells may be closed, and the entrance where most come in.
func doorTags(fit *mfgkit.Fit, closed []bool) (tags []chart.Tag) {
	for i, door := range fit.Doors() {
		tag := chart.Tag{X: door.Place.X, Y: door.Place.Y, Text: doorName(i), Outside: true}
		if closed != nil && closed[cellAt(fit.Game().Grid().Axes(), tag.X, tag.Y)] {
			tag.Text += ", closed"
		}
		tags = append(tags, tag)
	}
	for _, population := range fit.Populations() {
		if population.Density().EntranceCells() == nil {
			continue
		}
		x, y := busiest(population.Inflow())
		tags = append(tags, chart.Tag{X: x, Y: y, Text: "entrance", Outside: true})
	}
	return tags
}

// busiest returns the cell nearest to the centre of those where an inflow is about its peak.
func busiest(inflow mfgkit.Field) (x, y float64) {
	axes, rates := inflow.Grid().Axes(), inflow.Values()
	xs, ys, peak := axes[0].Nodes, []float64{0}, floats.Max(rates)
	if len(axes) == 2 {
		ys = axes[1].Nodes
	}
	var places [][]float64
	centre := make([]float64, 2)
	for i, rate := range rates {
		if rate >= peak/2 {
			places = append(places, []float64{xs[i/len(ys)%len(xs)], ys[i%len(ys)]})
			floats.Add(centre, places[len(places)-1])
		}
	}
	floats.Scale(1/float64(len(places)), centre)
	nearest := slices.MinFunc(places, func(a, b []float64) int {
		return cmp.Compare(floats.Distance(a, centre, 2), floats.Distance(b, centre, 2))
	})
	return nearest[0], nearest[1]
}

// doorTable gives the flow and the price of each door of one population.
func doorTable(fit *mfgkit.Fit) Figure {
	doors, axes := fit.Doors(), fit.Game().Grid().Axes()
	if doors == nil {
		return Figure{}
	}
	given := slices.ContainsFunc(fit.Assumptions(), func(a mfgkit.Assumption) bool { return a.Key == "exit_cost" })
	units, priced := fit.Units(), len(doors) > 1 || doors[0].Price != mfgkit.Estimate{}
	header, leaving := []string{""}, 0.0
	for _, axis := range axes {
		header = append(header, axis.Name)
	}
	if header = append(header, inUnit("flow", units.Flow), "share"); priced {
		header = append(header, inUnit("price", units.Price))
	}
	if len(doors) > 1 {
		header = append(header, "beyond door 1's")
	}
	var rows [][]string
	for i, door := range doors {
		row := []string{doorName(i)}
		for d, axis := range axes {
			row = append(row, toDigitOf([2]float64{door.Place.X, door.Place.Y}[d], nodes(axis).Step/2))
		}
		if row = append(row, rounded(door.Flow), fmt.Sprintf("%.0f%%", 100*door.Share)); priced {
			row = append(row, estimate(door.Price))
		}
		if i > 0 {
			row = append(row, estimate(door.Premium))
		} else if len(doors) > 1 {
			row = append(row, "")
		}
		rows, leaving = append(rows, row), leaving+door.Flow
	}
	caption := fmt.Sprintf("The flow in is %s, and the flow out %s", narrate.WithUnit(rounded(meanTotal(fit.Inflow())), units.Flow), rounded(leaving))
	if fit.Density().Times() != nil {
		caption += ", on average over the steps"
	}
	if priced {
		caption += ". A price is what it costs to leave by a door"
	}
	if priced && given {
		caption += "; here it was given, not recovered"
	}
	return join([]Figure{section("Entrances and doors", caption+"."), Table(header, rows...)})
}

// estimate writes a number that has no deviation as a plain one.
func estimate(e mfgkit.Estimate) string {
	if e.SD == 0 && !e.Undetermined {
		return rounded(e.Value)
	}
	return e.String()
}

// toDigitOf writes a value with the decimals that a resolution needs.
func toDigitOf(value, resolution float64) string {
	decimals := max(0, -int(math.Floor(math.Log10(resolution))))
	return fmt.Sprintf("%.*f", decimals, scalar.Round(value, decimals)) // halves go up, as in the synopsis
}

// meanTotal is the integral of a field over space, on average over the steps.
func meanTotal(field mfgkit.Field) float64 {
	values := field.Values()
	total := floats.Sum(values) / float64(len(values))
	for _, axis := range field.Grid().Axes() {
		total *= axis.Length
	}
	return total
}
