package mfgkit

import (
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

const misplaced = observe.Misplaced

func (f Field) layout() observe.Layout {
	return observe.Layout{Mesh: f.mesh, Dt: f.dt, Start: f.start, Slices: f.slices()}
}

func (f Field) pointAt(site int) Point                      { return Point(f.layout().PointAt(site)) }
func (f Field) timeOf(k int) float64                        { return f.layout().TimeOf(k) }
func (f Field) interval() (start, end float64)              { return f.layout().Interval() }
func (f Field) step(t float64) (index float64, inside bool) { return f.layout().Step(t) }

func (f Field) functional(r Region) (stencil mesh.Stencil, cells float64) {
	return f.layout().Functional(r.located())
}

// EntranceCells marks, for a field of a solution or a fit, the cells where some population's
// inflow reaches a twentieth of its peak. It is nil if there are none, or if agents enter everywhere.
func (f Field) EntranceCells() []bool {
	if f.game == nil {
		return nil
	}
	return observe.EntranceCells(f.game)
}

// ClosedExitCells marks, for a field of a forecast, the exits that the change has closed. It is nil
// if there are none.
func (f Field) ClosedExitCells() (cells []bool) {
	for cell, wasExit := range f.formerExits {
		if wasExit && !f.game.Mesh.IsExit(cell) {
			if cells == nil {
				cells = make([]bool, len(f.formerExits))
			}
			cells[cell] = true
		}
	}
	return cells
}
