package heat

import (
	"cmp"
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/interplay"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// responses are those of the populations' local games.
type responses []*response

func (s *Solver) respond(games []*model.Game, state *model.State, accuracy float64) (all responses) {
	locals := s.localsFor(len(games))
	for p, own := range state.Populations() {
		all = append(all, locals[p].respondAt(games[p], own, accuracy))
	}
	return all
}

// part returns that of population p in a field over all of them, which may be nil.
func part[T any](field []T, p, populations int) []T {
	return field[p*len(field)/populations : (p+1)*len(field)/populations]
}

// shift writes the changes of m, and of u unless du is nil, that one of the marginal costs causes.
func (all responses) shift(ctx context.Context, shifts, dm, du []float64) (err error) {
	for p, r := range all {
		err = cmp.Or(err, r.push(ctx, &model.Forcing{Marginal: part(shifts, p, len(all))}, part(dm, p, len(all)), part(du, p, len(all))))
	}
	return err
}

func (all responses) Yield(ctx context.Context, fall []float64) ([]float64, error) {
	dm := make([]float64, len(fall))
	err := all.shift(ctx, fall, dm, nil)
	floats.Scale(-1, dm)
	return dm, err
}

// Advance does nothing, since the first sweep of a solve makes the same prediction.
func (responses) Advance(*model.State, float64) {}

// Linearised gives the derivatives of an equilibrium, until its solver is used again.
type Linearised struct {
	responses
	system interplay.System
}

// Linearise prepares for solves that lower their residual by the factor accuracy.
func (s *Solver) Linearise(ctx context.Context, g *model.Game, state *model.State, accuracy float64) (*Linearised, error) {
	g = interplay.Folded(g)
	all := s.respond(g.FrozenAt(state), state, accuracy)
	return &Linearised{all, interplay.System{Game: g, Density: state.Densities(), Yield: all.Yield}}, ctx.Err()
}

// SetAccuracy changes that of later solves. None may run meanwhile.
func (l *Linearised) SetAccuracy(accuracy float64) {
	for _, r := range l.responses {
		r.accuracy = accuracy
	}
}

func (l *Linearised) accuracy() float64 { return l.responses[0].accuracy }

// Tangent writes the change of the solution that a forcing causes. Its U is that of the value function.
func (l *Linearised) Tangent(ctx context.Context, f *model.Forcing, d *model.Delta) error {
	forcings, deltas := f.Populations(), d.Populations()
	locally := func() (err error) {
		for p, r := range l.responses {
			if d.DensityOnly {
				err = cmp.Or(err, r.push(ctx, forcings[p], deltas[p].M, nil))
			} else {
				err = cmp.Or(err, r.tangent(ctx, forcings[p], deltas[p]))
			}
		}
		return err
	}
	if err := locally(); err != nil || l.system.Game.Local() {
		return err
	}
	fall, err := l.system.Feedback(ctx, d.Densities(), l.accuracy())
	if err != nil {
		return err
	}
	for p, own := range forcings {
		floats.Sub(own.Marginal, part(fall, p, len(forcings)))
	}
	return locally()
}

// FluxAdjoint is the transpose of Tangent.
func (l *Linearised) FluxAdjoint(ctx context.Context, ofDensity []float64, ofFlux []model.Vec) (*model.Forcing, error) {
	g, count := l.system.Game, len(l.responses)
	locally := func() (_ *model.Forcing, err error) {
		forcings := make([]*model.Forcing, count)
		for p := 0; p < count && err == nil; p++ {
			forcings[p], err = l.responses[p].adjoint(ctx, part(ofDensity, p, count), part(ofFlux, p, count))
		}
		forcings[0].Others = forcings[1:]
		return forcings[0], err
	}
	f, err := locally()
	if err != nil || g.Local() {
		return f, err
	}
	// Over the steps' weights, the derivative in the marginal cost obeys the equations of a change of density.
	stepWeight := func(i int) float64 { return g.StepWeight(i / g.Mesh.Nodes % g.Steps) }
	var perTime []float64
	for _, own := range f.Populations() {
		for i, slope := range own.Marginal {
			perTime = append(perTime, slope/stepWeight(i))
		}
	}
	transposed := l.system
	transposed.Transposed = true
	fall, err := transposed.Feedback(ctx, perTime, l.accuracy())
	if err != nil {
		return nil, err
	}
	ofDensity = slices.Clone(ofDensity)
	for i := range ofDensity {
		ofDensity[i] -= stepWeight(i) * fall[i]
	}
	return locally()
}

// RespondWithValue replaces each column, a change of the marginal cost, with that of m. Unless du has no
// rows, it writes there the changes of the value function.
func (l *Linearised) RespondWithValue(ctx context.Context, shifts, du dense.Matrix) error {
	const width = 8 // columns that share a line of the cache
	failures := make([]error, shifts.Cols+1)
	parallel.For(shifts.Cols, width, func(lo, hi int) {
		columns, dm, values := shifts.Slice(0, shifts.Rows, lo, hi).Transposed(), make([]float64, shifts.Rows), dense.New(hi-lo, du.Rows)
		for j := 0; j < columns.Rows && failures[lo] == nil; j++ {
			shift := columns.Row(j)
			if dense.Dot(shift, shift) == 0 { // it lies between two blocks of shifts
				continue
			}
			if !l.system.Game.Local() { // by linearity, the fall that answers a fall is the rise that answers a rise
				_, shift, failures[lo] = l.system.Answer(ctx, shift, l.accuracy())
			}
			failures[lo] = cmp.Or(failures[lo], l.shift(ctx, shift, dm, values.Row(j)))
			copy(columns.Row(j), dm)
		}
		if dense.Transpose(shifts.Slice(0, shifts.Rows, lo, hi), columns); du.Rows > 0 {
			dense.Transpose(du.Slice(0, du.Rows, lo, hi), values)
		}
	})
	return cmp.Or(failures...)
}

// AddFlux adds to a row the changes of weights·w at a site that go with those of a response.
func (l *Linearised) AddFlux(row []float64, site int, weights *model.Vec, dm, du dense.Matrix) {
	sites := l.system.Game.Sites()
	r, own := l.responses[site/sites], site%sites
	n := own % r.game.Mesh.Nodes
	for axis := range r.game.Mesh.Axes {
		if weight := net(weights, axis) / 2; weight != 0 {
			dense.Axpy(row, weight*net(&r.state.A[own], axis), dm.Row(site))
			for _, tap := range steering(r.game, n, axis).nodes {
				dense.Axpy(row, weight*r.state.M[own]*tap.Weight, du.Row(site-n+tap.Node))
			}
		}
	}
}
