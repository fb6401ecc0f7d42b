// Package heldout judges fitted games by how well they predict data that they have not seen, and
// describes the data where none does as well as a plain smoother.
//
// There is one score: the mean log probability of an observation whose independent unit is held
// out. The unit is an individual, a walker, or a place that was measured. The smoother is
// cross-validated. A game is fitted once, and its score is the first-order approximation of leaving
// out one unit at a time (Stone 1977): that on its own data, less what its leverages say it gained
// by having seen them.
package heldout

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/smooth"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
)

// Yardstick is the data on a game's grid, with the smoother's estimates of them.
type Yardstick struct {
	observe.Layout
	game    *model.Game
	data    observe.Data
	record  *tracks.Record // nil unless the data are tracks
	density *smooth.Smoother
	flow    []*smooth.Smoother // of tracks, by axis
	shown   []bool             // the nodes whose velocity the tracks show
	folds   map[[3]float64]int // of each place that has values or counts
}

// New smooths data on the density of a game. In time, the first slice of each estimate is the start's.
func New(data observe.Data, g *model.Game) (*Yardstick, error) {
	y := &Yardstick{Layout: observe.DensityLayout(g), game: g, data: data}
	if data.Kind != observe.Tracked {
		y.density = y.tally().Smooth()
		return y, nil
	}
	record, _, err := data.RecordFor(g)
	if err != nil {
		return nil, err
	}
	y.record, y.shown = record.InUnits(), observe.Readable(g, record)
	occupancy, flow := y.record.Folded(g.Mesh, observe.WindowsOf(g, record))
	y.density = occupancy.Smooth()
	for _, component := range flow {
		y.flow = append(y.flow, component.Smooth())
	}
	return y, nil
}

// Changes reports whether a density that changes clearly predicts the data better than a steady
// one. It takes positions, counts or values whose times are the slices from 0 up to the last.
func Changes(data observe.Data, grid *mesh.Mesh, last int) bool {
	y := &Yardstick{Layout: observe.Layout{Mesh: grid, Dt: 1, Slices: last}, data: data}
	return y.tally().Change().Clear()
}

// Density returns the smoother's. That of positions and counts has the mass 1.
func (y *Yardstick) Density() []float64 { return y.density.Estimate }

// DensityErrors returns the mean square errors of [Yardstick.Density].
func (y *Yardstick) DensityErrors() []float64 { return y.density.SquareErrors() }

// Flow returns the smoother's mean velocity of tracks along each axis, or nil unless that clearly
// predicts the walkers' steps better than standing still does.
func (y *Yardstick) Flow() (velocity [][]float64) {
	if y.flow == nil || !y.smoothersFlow().Over(make(smooth.Score, len(y.density.Score))).Clear() {
		return nil
	}
	for _, component := range y.flow {
		velocity = append(velocity, component.Estimate)
	}
	return velocity
}

// slices counts the start too.
func (y *Yardstick) slices() int {
	if y.Dt > 0 {
		return y.Slices + 1
	}
	return 1
}

// site returns the nearest node and slice, or mesh.None.
func (y *Yardstick) site(at observe.Point) int {
	n, slice := y.Mesh.Nearest(at.X, at.Y), 0
	if y.Dt > 0 {
		slice = int(min(max(math.Round((at.T-y.Start)/y.Dt), 0), float64(y.Slices)))
	}
	if n == mesh.None {
		return mesh.None
	}
	return slice*y.Mesh.Nodes + n
}

// unit names the place of a value or a count, up to rounding.
func (y *Yardstick) unit(at observe.Point) (key [3]float64) {
	at = y.Reduced(at.Region()).Min
	for d, axis := range y.Mesh.Axes {
		key[d] = math.Round(1e4 * axis.Locate(at.Along(d)))
	}
	key[2] = at.T
	return key
}

func (y *Yardstick) foldOf(place observe.Point) int { return y.folds[y.unit(place)] }

// tally sums positions, counts or values.
func (y *Yardstick) tally() *smooth.Tally {
	d, numbers := y.data, map[[3]float64]int{}
	units := d.Walkers
	for i := 0; d.Walkers == nil && i < len(d.Regions); i++ {
		if units = append(units, i); d.Kind != observe.Positioned {
			place := y.unit(d.Regions[i].Centre())
			if _, seen := numbers[place]; !seen {
				numbers[place] = len(numbers)
			}
			units[i] = numbers[place]
		}
	}
	foldOf, folds := smooth.Deal(slices.Max(units) + 1)
	y.folds = map[[3]float64]int{}
	for place, number := range numbers {
		y.folds[place] = foldOf[number]
	}
	t, amounts := smooth.NewTally(y.Mesh, y.slices(), folds, d.Kind != observe.Measured), d.Values
	if d.Kind == observe.Positioned {
		amounts = d.EffectiveWeights()
	}
	usual := d.UsualRange()
	for i, region := range d.Regions {
		if site := y.site(region.Centre()); site != mesh.None && amounts[i] >= usual[0] && amounts[i] <= usual[1] {
			t.Sums[foldOf[units[i]]][site] += amounts[i]
			t.Weights[foldOf[units[i]]][site] += y.exposure(region)
		}
	}
	if t.Counts {
		y.giveEachTimeItsTotal(t)
	}
	return t
}

// exposure is the size of a bin in cells, and otherwise 1.
func (y *Yardstick) exposure(r observe.Region) float64 {
	cells := 1.0
	for d := 0; y.data.Kind == observe.Counted && r.Min != r.Max && d < len(y.Mesh.Axes); d++ {
		cells *= (r.Max.Along(d) - r.Min.Along(d)) / y.Mesh.Axes[d].Spacing()
	}
	return cells
}

// giveEachTimeItsTotal scales the exposures so that every slice estimates a density of the mass 1.
// Positions come from a survey of all cells.
func (y *Yardstick) giveEachTimeItsTotal(t *smooth.Tally) {
	sums, weights := t.Totals()
	for first, nodes := 0, y.Mesh.Nodes; first < len(sums); first += nodes {
		heads, cells := floats.Sum(sums[first:][:nodes]), floats.Sum(weights[first:][:nodes])
		for fold := 0; heads > 0 && fold < len(t.Weights); fold++ {
			if own := t.Weights[fold][first:][:nodes]; y.data.Kind == observe.Positioned {
				copy(own, slices.Repeat([]float64{floats.Sum(t.Sums[fold][first:][:nodes]) * y.Mesh.CellVolume()}, nodes))
			} else {
				floats.Scale(heads/cells*y.Mesh.Volume(), own)
			}
		}
	}
}
