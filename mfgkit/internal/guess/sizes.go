package guess

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// ofSeveralSizes reports whether games are steady and closed, and the crowds differ in size.
func ofSeveralSizes(games []*model.Game, densities []float64) bool {
	return len(games) > 1 && !slices.ContainsFunc(games, func(g *model.Game) bool { return !g.Closed() }) &&
		math.Log(slices.Max(densities)/slices.Min(densities)) >= model.LeastChange
}

// suitSizes replaces the game at rest, in which a larger crowd keeps the shape of a smaller one, by one
// that can tell how crowding changes it. Its ν only sets the unit of the costs: F's unknown scale then
// decides over what length the noise smooths the crowd.
func suitSizes(guesses []Guess) []Guess {
	const smoothing = 0.05 // of the extent, at the start
	var games []*model.Game
	var densities []float64
	for _, guess := range guesses {
		games, densities = append(games, guess.Game), append(densities, guess.Game.MeanDensity())
	}
	if !ofSeveralSizes(games, densities) {
		return guesses
	}
	for i, g := range games {
		g.Nu, g.Couplings = smoothing*g.Extent(), []model.Coupling{model.Power{Scale: 1 / stat.Mean(densities, nil), Alpha: 1}}
		guesses[i].Notes = guesses[i].Notes.Without("game")
		guesses[i].Notes.Add(true, note.New("game", note.Choice, "The game is steady. Crowds of several sizes can tell F, which starts as a multiple of m; ν = %.3g sets the unit of the costs.", g.Nu))
	}
	return guesses
}

// freeCoupling makes F unknown if the crowds' sizes can tell it and the user has named no form. A power
// law keeps its form, which a score test checks, since that extrapolates best to larger crowds.
func freeCoupling(experiments []Request) []Request {
	var games []*model.Game
	var densities []float64
	for _, r := range experiments {
		density := r.Game.MeanDensity()
		if observe.HasKind(r.Data.Density, observe.Measured) {
			density = observe.MeanValue(r.Data.Density, false)
		}
		games, densities = append(games, r.Game), append(densities, density)
	}
	if !ofSeveralSizes(games, densities) || experiments[0].Unknowns.Has(unknown.Coupling) || games[0].Coupling(0) == (model.None{}) {
		return experiments
	}
	experiments = slices.Clone(experiments)
	for i := range experiments {
		u := &experiments[i].Unknowns
		*u = u.With(unknown.Coupling)
		u.Coupling = unknown.AnyConvex
		if _, isPower := games[0].Coupling(0).(model.Power); isPower {
			*u = u.With(unknown.Scale)
			u.Coupling = unknown.CouplingModel{Family: unknown.PowerLaw, Terms: unknown.Span{Count: 1}}
		}
	}
	return experiments
}
