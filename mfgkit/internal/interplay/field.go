package interplay

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// stiffening is the least slope of f in the local games, as a share of the interplay's
// strength. With less, a slight change of the field can move the whole crowd. With more,
// the Krylov methods take longer to undo it.
const stiffening = 0.05

// The change of density, against the typical one, below which a field counts as consistent. Rough
// local solves, or a crowd that is nearly free to slide, stop the steps from shrinking. Then the
// coarse tolerance applies.
const (
	fieldTolerance  = 1e-9
	coarseTolerance = 1e-6
)

// A fieldSearch solves a game with an interplay K. It looks for the field φ that equals K(m),
// where m solves each population's local game with φ added to V. Those solutions meet every
// constraint whatever φ is. A symmetric game descends its potential, and any other relaxes.
type fieldSearch struct {
	scheme  Scheme
	game    *model.Game
	steps   int    // of all local solves
	failure string // of the last one that failed

	density, noise float64 // a typical density, and the error of the potential
}

// A record is the most consistent trial of a search, with the size of the change that it still asks for.
type record struct {
	trial *trial
	size  float64
}

// offer takes the latest trial, and reports whether the search has converged or stalled near its end.
func (r *record) offer(at *trial, size float64) (settled bool) {
	stalled := size < coarseTolerance && size > r.size/2
	if size < r.size || size > coarseTolerance {
		*r = record{at, size}
	}
	return size <= fieldTolerance || stalled
}

// A trial is a field with all that follows from it.
type trial struct {
	field  []float64
	locals []*model.Game
	state  *model.State
	excess []float64 // φ - K(m)
	solved bool
}

// A workspace is the linearised game at a trial.
type workspace struct {
	System
	local Response
}

// loose is how far the linear solve of one step lowers its residual.
const loose = 1e-3

// Solve solves a game, from a nearby solution if start is not nil.
func Solve(ctx context.Context, scheme Scheme, g *model.Game, start *model.State) (*model.State, model.Outcome) {
	d := &fieldSearch{scheme: scheme, game: Folded(g), failure: "no equilibrium was found, since the search for a consistent interaction stalled; the game may have none, so weaken the interaction, add noise, or search from another start"}
	for _, population := range d.game.Populations() {
		mean := population.MeanDensity()
		d.density = max(d.density, mean)
		d.noise += 1e-10 * population.CostScale() * mean * float64(g.Sites()) * g.SiteWeight()
	}
	guess := guessedDensities(g)
	if start != nil {
		guess = start.Densities()
	}
	field := d.game.Interplay(guess)
	if math.IsNaN(floats.Sum(field) * 0) {
		return d.try(ctx, make([]float64, len(field)), nil).state, model.Outcome{Reason: "the cost that depends on the whole density is not finite at the start"}
	}
	at, convex, converged, stable := d.try(ctx, field, start), g.Convex(), false, true
	if g.Symmetric() {
		at, converged = d.minimise(ctx, at, convex)
	} else {
		at, converged, stable = d.relax(ctx, at, convex)
	}
	outcome := model.Outcome{Converged: converged, Iterations: d.steps, Reason: d.failure}
	switch {
	case converged && convex:
		outcome.Reason = "the optimality conditions hold"
	case converged && stable:
		outcome.Reason = "the equilibrium is stable, but may not be the only one"
	case converged:
		outcome.Reason = "the equilibrium is not stable, and no stable one was found"
	}
	return at.state, outcome
}

// guessedDensities spreads each population as its Guess says, or else evenly.
func guessedDensities(g *model.Game) (densities []float64) {
	for _, population := range g.Populations() {
		shape := slices.Repeat([]float64{1}, g.Mesh.Nodes)
		if floats.Sum(population.Guess) > 0 {
			copy(shape, population.Guess)
		}
		floats.Scale(population.MeanDensity()*float64(len(shape))/floats.Sum(shape), shape)
		densities = append(densities, slices.Repeat(shape, g.Slices())...)
	}
	return densities
}

// try solves the local games of a field, from a nearby state if there is one.
func (d *fieldSearch) try(ctx context.Context, field []float64, near *model.State) *trial {
	populations, sites := d.game.Populations(), d.game.Sites()
	count := len(populations)
	t := &trial{field: field, locals: make([]*model.Game, count), solved: true}
	states, outcomes := make([]*model.State, count), make([]model.Outcome, count)
	if near != nil {
		for p, state := range near.Populations() {
			states[p] = &model.State{M: state.M, A: state.A, U: state.U, Lambda: state.Lambda}
		}
	}
	parallel.For(count, 1, func(p, _ int) {
		t.locals[p] = populations[p].Frozen(field[p*sites:][:sites])
		states[p], outcomes[p] = d.scheme.Solve(ctx, p, t.locals[p], states[p])
	})
	for _, outcome := range outcomes {
		if d.steps += outcome.Iterations; !outcome.Converged {
			t.solved, d.failure = false, outcome.Reason
		}
	}
	if t.state = states[0]; count > 1 {
		t.state.Others = states[1:]
	}
	interplay := d.game.Interplay(t.state.Densities())
	t.excess = floats.SubTo(interplay, field, interplay)
	t.solved = t.solved && !math.IsNaN(floats.Sum(t.excess)*0)
	return t
}

// moved returns the trial whose field has fallen by a multiple of a fall, for which w holds the
// linear response.
func (d *fieldSearch) moved(ctx context.Context, w *workspace, at *trial, fall []float64, length float64) *trial {
	near := at.state.Clone()
	w.local.Advance(near, length)
	return d.try(ctx, floats.AddScaledTo(make([]float64, len(at.field)), at.field, -length, fall), near)
}

// linearise returns the local systems at a trial, and the change of density that removing its
// excess would cause in them.
func (d *fieldSearch) linearise(ctx context.Context, at *trial) (w *workspace, response []float64, err error) {
	local, err := d.scheme.Linearise(ctx, at.locals, at.state, loose*loose)
	if err != nil {
		return nil, nil, err
	}
	w = &workspace{System{Game: d.game, Density: at.state.Densities(), Yield: local.Yield}, local}
	response, err = w.Yield(ctx, at.excess)
	return w, response, err
}

// finish sets the field to K(m). What is left of the excess should move nobody, but it
// still belongs in u and λ.
func (d *fieldSearch) finish(ctx context.Context, at *trial) (*trial, bool) {
	const tolerance = 1e-5
	last := d.try(ctx, floats.SubTo(make([]float64, len(at.field)), at.field, at.excess), at.state)
	moved := last.state.Densities()
	floats.Sub(moved, at.state.Densities())
	return last, last.solved && d.size(moved) < tolerance && ctx.Err() == nil
}

// size is the root mean square of a change of density, against the typical density.
func (d *fieldSearch) size(change []float64) float64 {
	return floats.Norm(change, 2) / math.Sqrt(float64(len(change))) / d.density
}

// The search for an instability solves for a random field to this accuracy, and then moves the
// density by so much.
const (
	probeAccuracy = 1e-6
	escapeSize    = 0.1
)

// neutral is the eigenvalue of I + R K, in size, below which a mode counts as neither growing nor
// decaying. The sliding of a cluster that is far from any wall is such a mode.
const neutral = 1e-3

func randomField(size int) []float64 {
	random, field := rand.New(rand.NewPCG(1, 0)), make([]float64, size)
	for i := range field {
		field[i] = random.NormFloat64()
	}
	return field
}
