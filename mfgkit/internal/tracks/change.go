package tracks

import (
	"cmp"
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/smooth"
)

// periods is the number of parts of the recording that are compared.
const periods = 8

// Change returns about the root mean square change of the density over time, relative to its mean,
// or 0 if a steady density predicts walkers who are held out as well. Those who pass through come in
// groups, so a stream counts as steady up to some change.
func (r *Record) Change() float64 {
	const cells, ofGroups = 16, 0.3
	axes := make([]mesh.Axis, 0, 2)
	for d, low := range r.Low {
		if length := r.High[d] - low; d == 0 || length > 0 {
			axes = append(axes, mesh.Axis{Size: cells, Origin: low, Length: cmp.Or(length, 1), Walls: true})
		}
	}
	occupancy, _ := r.Folded(mesh.New(axes, nil), r.Whole(periods))
	lead := occupancy.Change()
	if size := math.Sqrt(2 * lead.Size); lead.Clear() && (size > ofGroups || 2*r.Stay() > r.Duration()) {
		return size
	}
	return 0
}

// Folded deals the walkers into folds. The first tally estimates their density from the frames that
// they spend in each cell, and the others their mean velocity along each axis.
func (r *Record) Folded(grid *mesh.Mesh, windows Windows) (occupancy *smooth.Tally, flow []*smooth.Tally) {
	foldOf, folds := smooth.Deal(r.Walkers)
	occupancy = smooth.NewTally(grid, windows.Count, folds, true)
	for range grid.Axes {
		flow = append(flow, smooth.NewTally(grid, windows.Count, folds, false))
	}
	for site, visits := range r.Tally(grid, windows) {
		for _, weights := range occupancy.Weights {
			weights[site] = windows.Overlap(site/grid.Nodes, r.Start, r.End) / r.Frame * grid.CellVolume() / float64(folds)
		}
		for _, visit := range visits {
			fold := foldOf[visit.Walker]
			occupancy.Sums[fold][site] += visit.Time / r.Frame
			for d, component := range flow {
				component.Sums[fold][site] += visit.Way[d] / r.Frame
				component.Weights[fold][site] += visit.Followed / r.Frame
			}
		}
	}
	return occupancy, flow
}
