package plot

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

func doorName(index int) string { return fmt.Sprint("door ", index+1) }

// doorTags names the doors, and the entrance where most come in.
func doorTags(fit *mfgkit.Fit) (tags []chart.Tag) {
	for i, door := range fit.Doors() {
		tags = append(tags, chart.Tag{X: door.Place.X, Y: door.Place.Y, Text: doorName(i)})
	}
	for _, population := range fit.Populations() {
		if population.Density().EntranceCells() == nil {
			continue
		}
		inflow, axes := population.Inflow().Values(), fit.Game().Grid().Axes()
		xs, ys := axes[0].Nodes, []float64{0}
		if len(axes) == 2 {
			ys = axes[1].Nodes
		}
		cell := floats.MaxIdx(inflow) % (len(xs) * len(ys))
		tags = append(tags, chart.Tag{X: xs[cell/len(ys)], Y: ys[cell%len(ys)], Text: "entrance"})
	}
	return tags
}

// doorTable gives the flow and the price of each door of one population.
func doorTable(fit *mfgkit.Fit) Figure {
	doors, axes := fit.Doors(), fit.Game().Grid().Axes()
	if doors == nil {
		return Figure{}
	}
	given := slices.ContainsFunc(fit.Assumptions(), func(a mfgkit.Assumption) bool { return a.Key == "exit_cost" })
	header, leaving := []string{""}, 0.0
	for _, axis := range axes {
		header = append(header, axis.Name)
	}
	if header = append(header, "flow", "share", "price"); len(doors) > 1 {
		header = append(header, "beyond door 1's")
	}
	var rows [][]string
	for i, door := range doors {
		row := []string{doorName(i)}
		for d, axis := range axes {
			row = append(row, toDigitOf([2]float64{door.Place.X, door.Place.Y}[d], nodes(axis).Step/2))
		}
		if row = append(row, rounded(door.Flow), fmt.Sprintf("%.0f%%", 100*door.Share), price(door.Price)); i > 0 {
			row = append(row, price(door.Premium))
		} else if len(doors) > 1 {
			row = append(row, "")
		}
		rows, leaving = append(rows, row), leaving+door.Flow
	}
	caption := "A flow is the mass that passes in a unit of the game's time"
	if fit.Density().Times() != nil {
		caption += ", on average over the steps"
	}
	caption += fmt.Sprintf(". The flow in is %s, and the flow out %s. A price is what it costs to leave by a door", rounded(entering(fit)), rounded(leaving))
	if given {
		caption += "; here it was given, not recovered"
	}
	return join([]Figure{section("Entrances and doors", caption+"."), Table(header, rows...)})
}

func price(e mfgkit.Estimate) string {
	switch {
	case e.Undetermined:
		return e.String()
	case e.SD == 0:
		return rounded(e.Value)
	}
	return toDigitOf(e.Value, e.SD/10) + " ± " + toDigitOf(e.SD, e.SD/10)
}

// toDigitOf writes a value with the decimals that a resolution needs.
func toDigitOf(value, resolution float64) string {
	decimals := max(0, -int(math.Floor(math.Log10(resolution))))
	return fmt.Sprintf("%.*f", decimals, scalar.Round(value, decimals)) // halves go up, as in the synopsis
}

// entering is the mass that enters in a unit of time, on average.
func entering(fit *mfgkit.Fit) float64 {
	inflow := fit.Inflow().Values()
	total := floats.Sum(inflow) / float64(len(inflow))
	for _, axis := range fit.Game().Grid().Axes() {
		total *= axis.Length
	}
	return total
}
