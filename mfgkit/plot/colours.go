package plot

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/chart"
)

// ColourMap is the colours that a scale runs through.
type ColourMap int

// The colour maps.
const (
	Viridis = ColourMap(chart.Viridis) // the default
	Plasma  = ColourMap(chart.Plasma)
	Greys   = ColourMap(chart.Greys)   // for print without colour
	Jet     = ColourMap(chart.Jet)     // to match older figures; it shows edges that are not there
	BlueRed = ColourMap(chart.BlueRed) // the default for signed fields, such as errors
)

// ColourMap sets the colours of all the figure's maps.
func (f Figure) ColourMap(colours ColourMap) Figure {
	return f.editEach(func(plot *chart.Plot) { plot.Colours.Ramp = chart.Ramp(colours) }).
		require(colours >= Viridis && colours <= BlueRed, "ColourMap", "%d is not one; give a constant such as plot.Viridis", colours)
}

// ColourLimits fixes the colour scale of all the figure's maps. Values beyond it get
// the colour of its end. A signed scale stays symmetric, and reaches the larger limit.
func (f Figure) ColourLimits(low, high float64) Figure {
	return f.editEach(func(plot *chart.Plot) { plot.Colours.Min, plot.Colours.Max = low, high }).
		require(low < high && !math.IsInf(high-low, 0), "ColourLimits", "they are %g and %g; give two finite numbers, the lower first", low, high)
}

// SharedColours puts the figure's maps on the one scale that covers them all. Signed
// maps, such as errors, share another, and standard deviations a third.
func (f Figure) SharedColours() Figure {
	var plots []*chart.Plot
	if f.panels, plots = copied(f.panels); f.err == nil {
		chart.ShareColours(plots)
	}
	return f
}
