package forecast

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// Sudden is the key of the note on a response that is quicker than the game's time steps.
const Sudden note.Key = "forecast_sudden"

// Pace warns if the change displaces much of the crowd within one time step. The steps were chosen
// for the crowd as it was, and cannot show when or how fast it then moves.
func (f *Forecast) Pace() (notes note.List) {
	const mostInAStep = 0.25
	before, after := f.Estimate.Before.turnover(), f.Estimate.After.turnover()
	notes.Add(after-before > mostInAStep, note.New(Sudden, note.Warning,
		"%.0f%% of the crowd is forecast to move within one time step (%.0f%% did before), so its speed and timing are not resolved",
		100*after, 100*before).Advise("try a smaller change, or a game with more steps"))
	return notes
}

// turnover is the largest share of the crowd, at its fullest, by which one step displaces the density.
func (e Equilibrium) turnover() float64 {
	if e.Game.Stationary() {
		return 0
	}
	last := e.initial(model.Everybody)
	moved, fullest := 0.0, floats.Sum(last)
	for m := range slices.Chunk(e.Density(model.Everybody), len(last)) {
		moved, fullest, last = max(moved, floats.Distance(m, last, 1)/2), max(fullest, floats.Sum(m)), m
	}
	return moved / fullest
}
