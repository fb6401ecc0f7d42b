package forecast

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/scatter"
)

// PartialToll is the key of the note on a toll that leaves out much of the crowd.
const PartialToll note.Key = "partial_toll"

// wholeCrowd is the share of the crowd from which on a toll's samples are taken as a map of the
// whole place, whose edges were only drawn a little differently from the grid's.
const wholeCrowd = 0.9

// Toll interpolates samples for a fitted game. A map of the whole place continues to the walls,
// since a free strip along them would draw the crowd. A toll on a part is zero elsewhere.
func Toll(samples []scatter.Sample, fitted Equilibrium) (toll func(x, y float64) float64, notes note.List, err error) {
	grid := fitted.Game.Mesh
	function, err := scatter.New(samples, len(grid.Axes))
	if err != nil {
		return nil, nil, err
	}
	covered, density := make([]bool, grid.Nodes), fitted.Density(model.Everybody)
	for n := range covered {
		covered[n] = function.Covers(grid.Position(n))
	}
	share := 0.0
	for i, m := range density {
		if covered[i%grid.Nodes] {
			share += m
		}
	}
	if share /= floats.Sum(density); share >= wholeCrowd {
		return overCells(function.At, function.Spacing(), grid), nil, nil
	}
	toll = overCells(func(x, y float64) float64 {
		if !function.Covers(x, y) {
			return 0
		}
		return function.At(x, y)
	}, [2]float64{}, grid)
	for n := range grid.Nodes {
		if covered[n] || toll(grid.Position(n)) != 0 {
			return toll, note.List{note.New(PartialToll, note.Mild, "the toll's places span %.0f%% of the crowd, and it is taken as zero elsewhere", 100*share)}, nil
		}
	}
	return nil, nil, errors.New("its places lie outside the fit's domain, or within a small part of one cell; give them in the units of the fitted data")
}

// overCells averages a function over the part of a cell that its own spacing leaves unresolved.
// So a toll that is narrower than a cell still counts, and one given at the nodes is kept exactly.
func overCells(at func(x, y float64) float64, spacing [2]float64, grid *mesh.Mesh) func(x, y float64) float64 {
	const points = 8 // along each axis
	offsets := [2][]float64{{0}, {0}}
	for d, axis := range grid.Axes {
		if h := axis.Spacing(); spacing[d] < 0.999*h {
			reach := math.Sqrt(h*h-spacing[d]*spacing[d]) * (points - 1) / (2 * points)
			offsets[d] = floats.Span(make([]float64, points), -reach, reach)
		}
	}
	return func(x, y float64) (mean float64) {
		for _, dx := range offsets[0] {
			for _, dy := range offsets[1] {
				mean += at(x+dx, y+dy)
			}
		}
		return mean / float64(len(offsets[0])*len(offsets[1]))
	}
}
