package plot

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// Places in the palette of colours that the usual ramps lack.
const (
	exitColour     = 1
	entranceColour = 3
)

// doors returns the exits, the closed ones and the entrances on a map of a field.
func doors(field mfgkit.Field, raster *chart.Raster) (areas []chart.Area) {
	open, closed := field.Grid().ExitCells(), field.ClosedExitCells()
	for cell := 0; open != nil && cell < len(closed); cell++ {
		open[cell] = open[cell] && !closed[cell]
	}
	for _, area := range []chart.Area{
		{Name: "entrance", Inside: field.EntranceCells(), Colour: entranceColour},
		{Name: "exit", Inside: open, Colour: exitColour, Filled: true},
		{Name: "closed door", Inside: closed, Colour: chart.Neutral, Filled: true},
	} {
		if !slices.Contains(area.Inside, true) {
			continue
		}
		cells := area.Inside
		area.X, area.Y, area.Inside = raster.X, raster.Y, nil
		for _, inside := range cells { // on a line, a cell lasts through all steps
			area.Inside = append(area.Inside, slices.Repeat([]bool{inside}, len(raster.Values)/len(cells))...)
		}
		areas = append(areas, area)
	}
	return areas
}
