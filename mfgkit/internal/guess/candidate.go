package guess

import (
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// mostIterations ends a candidate that is lost. One that holds takes about ten.
const mostIterations = 100

// Candidate is a game to fit, with what is unknown in it.
type Candidate struct {
	Name     string // as the subject of a sentence
	Game     *model.Game
	Unknowns unknown.Spec
	Limits   inverse.Limits // where the user set none
	Notes    note.List
	// Apart is for an experiment that the shared game cannot explain.
	Apart bool
}

// Request is a problem whose unknowns are left to the data.
type Request struct {
	Game     *model.Game
	Plan     format.Plan
	Data     observe.Observed
	Unknowns unknown.Spec // those that the user named, which every candidate keeps
	// SettledCost says that the user has settled whether V changes with time.
	SettledCost bool
}

// guessed reports whether nothing of the game is known.
func (r Request) guessed() bool { return r.Plan.Kind == format.Guessed && r.Game.Others == nil }

// Usual lists the candidates, the simplest first. There is at least one. For a game that was
// guessed, the second result may say in a clause why none of them can hold.
func Usual(r Request) (candidates []Candidate, hopeless string, err error) {
	base := Candidate{Game: new(*r.Game), Unknowns: r.Unknowns}
	base.free(unknown.Cost)
	if observe.HasKind(r.Data.Density, observe.Measured) && r.Game.InitialMass() > 0 && (!r.Game.Balanced() || r.guessed()) {
		base.free(unknown.Mass)
	}
	// V could make up for any F, so only data on V tell F's scale. Without them its doubt belongs in the bands.
	if (len(r.Data.Cost) > 0 || r.guessed() && r.Game.Stationary()) && !slices.Contains(r.Game.Couplings, model.Coupling(model.None{})) {
		base.free(unknown.Scale)
	}
	switch i := slices.IndexFunc(r.Data.Density, func(d observe.Data) bool { return d.Kind == observe.Tracked }); {
	case i >= 0:
		candidates, hopeless, err = r.forWalkers(base, r.Data.Density[i])
	case r.Game.Stationary():
		candidates = r.atRest(base)
	default:
		candidates, hopeless = r.throughSnapshots(base)
	}
	for i := range candidates {
		var names []string
		for _, key := range candidates[i].Unknowns.Without(unknown.Continuum).Free {
			names = append(names, unknown.KindOf(key).Symbol)
		}
		candidates[i].chose("unknowns", "Unknown: %s.", strings.Join(names, ", "))
	}
	if !r.describable() {
		hopeless = ""
	}
	return candidates, hopeless, err
}

// describable reports whether a description can stand in for the game, and lose none of the data.
func (r Request) describable() bool {
	return r.guessed() && len(r.Data.Density) == 1 && len(r.Data.Cost)+len(r.Data.Motion) == 0
}

func (c *Candidate) free(keys ...unknown.Key) {
	for _, key := range keys {
		if !c.Unknowns.Has(key) {
			c.Unknowns = c.Unknowns.With(key)
		}
	}
}

// shape gives some processes a form.
func (c *Candidate) shape(series unknown.Series, keys ...unknown.Key) {
	for _, key := range keys {
		c.Unknowns = c.Unknowns.WithSeries(key, series)
	}
}

func (c *Candidate) chose(key note.Key, format string, args ...any) {
	c.Notes.Add(true, note.New(key, note.Choice, format, args...))
}

// hurry trades the finest detail of the processes for a fit in seconds.
func (c *Candidate) hurry(modes int) {
	const tolerance = 0.5 // of the objective, in which a standard deviation is 1
	// A start that misses the data is nearly empty there, and its tangent asks for an absurd V.
	const mostAmplitude = 20
	c.Unknowns.Hurried, c.Unknowns.MostModes, c.Unknowns.MostAmplitude = true, modes, mostAmplitude
	c.Limits = inverse.Limits{Iterations: mostIterations, Tolerance: tolerance}
}

// freeInitial makes m0 unknown, if anybody is there at the start.
func (c *Candidate) freeInitial() {
	if floats.Sum(c.Game.Initial) > 0 {
		c.Game = new(*c.Game)
		c.Game.Initial = Floored(c.Game)
		c.free(unknown.Initial)
	}
}

// Floored returns a game's m0 with at least a hundredth of its mean everywhere, so that a factor can change it.
func Floored(g *model.Game) []float64 {
	const floor = 0.01
	start, least := slices.Clone(g.Initial), floor*stat.Mean(g.Initial, nil)
	for n, m := range start {
		start[n] = max(m, least)
	}
	return withMass(g.Mesh, start, g.InitialMass())
}
