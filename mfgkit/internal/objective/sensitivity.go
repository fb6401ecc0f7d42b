package objective

import (
	"cmp"
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// How far an iterative solve of the linearised game lowers its residual.
const (
	tight = 1e-9 // for a column, or a gradient that is checked against differences
	firm  = 1e-5 // for the gradient of an inexact model, whose error would pass for a gain
	loose = 1e-4 // for its products, whose errors the next step mends
	rough = 1e-2 // for a column of a fit that is to take seconds
)

// drift is how far the density and the nonlinear unknowns may move, relatively, before a
// sensitivity that only preconditions is computed again.
const drift = 0.03

// Sensitivity holds the derivatives of the density in the unknowns of the head: those of
// the game itself, or of its surrogate.
type Sensitivity struct {
	values   dense.Matrix // a row for each site, of one population after another
	transfer *transfer    // nil unless the sites are the surrogate's
	at       *unknown.Point
	motion   map[observe.Quantity]*Sensitivity // of what the data read besides
}

// Of implements [observe.Sensitivity].
func (s *Sensitivity) Of(q observe.Quantity) observe.Sensitivity { return s.motion[q] }

// Population returns the derivatives of one population's density, or of the sum over
// [model.Everybody].
func (s *Sensitivity) Population(population int) *Sensitivity {
	from, to := s.at.Game.Members(population)
	own, sites := *s, s.values.Rows/(1+len(s.at.Game.Others))
	layer := func(p int) dense.Matrix { return s.values.Slice(p*sites, (p+1)*sites, 0, s.values.Cols) }
	if own.values = layer(from); to-from > 1 {
		own.values = own.values.Clone()
	}
	for p := from + 1; p < to; p++ {
		for i := range sites {
			dense.Axpy(own.values.Row(i), 1, layer(p).Row(i))
		}
	}
	return &own
}

// Point implements [observe.Sensitivity].
func (s *Sensitivity) Point() *unknown.Point { return s.at }

// times returns the change with one of the head, in a game without a surrogate.
func (s *Sensitivity) times(dx []float64) []float64 {
	change := make([]float64, s.values.Rows)
	dense.MulVec(change, s.values, dx)
	return change
}

func (s *Sensitivity) setColumn(j int, change []float64) {
	for i, value := range change {
		s.values.Set(i, j, value)
	}
}

// Add implements [observe.Sensitivity].
func (s *Sensitivity) Add(row []float64, weight float64, site int) {
	if s.transfer == nil {
		dense.Axpy(row, weight, s.values.Row(site))
		return
	}
	sites := s.transfer.fine.Sites()
	first := site / sites * s.transfer.coarseSites() // of the population or layer
	for _, tap := range s.transfer.prolongation(site % sites) {
		dense.Axpy(row, weight*tap.Weight, s.values.Row(first+tap.Node))
	}
}

// Rows returns those of the sites from lo up to hi, to be read only.
func (s *Sensitivity) Rows(lo, hi int) dense.Matrix {
	if s.transfer == nil {
		return s.values.Slice(lo, hi, 0, s.values.Cols)
	}
	rows := dense.New(hi-lo, s.values.Cols)
	parallel.For(rows.Rows, 256, func(from, to int) {
		for i := from; i < to; i++ {
			s.Add(rows.Row(i), 1, lo+i)
		}
	})
	return rows
}

// serves reports whether the sensitivity is that of a point, or if it need not be exact
// that of one nearby.
func (s *Sensitivity) serves(at *unknown.Point, exact bool) bool {
	if s == nil || s.values.Cols != at.Space.Head() || len(s.at.Space.Parts) != len(at.Space.Parts) {
		return false
	}
	if exact || s.at.State == at.State {
		return s.at.State == at.State
	}
	for _, part := range at.Space.Parts {
		if !part.Linear && floats.Distance(part.Of(at.X), part.Of(s.at.X), math.Inf(1)) > drift {
			return false
		}
	}
	m := at.State.Densities()
	return floats.Distance(m, s.at.State.Densities(), 2) < drift*floats.Norm(m, 2)
}

// Sensitivity returns that of a solved point. One factorisation gives all of it.
func (o *Objective) Sensitivity(ctx context.Context, at *unknown.Point) (*Sensitivity, error) {
	if o.last.serves(at, o.exact()) {
		return o.last, nil
	}
	o.last = nil // its memory is needed
	s, err := o.sensitivity(ctx, at, at.Space.Head())
	if err == nil {
		o.addCorrection(s)
		o.last = s
	}
	return s, err
}

func (o *Objective) sensitivity(ctx context.Context, at *unknown.Point, columns int) (s *Sensitivity, err error) {
	snapshot, g, state := *at, at.Game, at.State
	s = &Sensitivity{at: &snapshot, motion: map[observe.Quantity]*Sensitivity{}}
	var system scheme.Linearised
	if o.surrogate != nil {
		system, err = o.surrogate.linearise(ctx, at.Game, columns)
		s.transfer, g, state = o.surrogate.transfer, o.surrogate.game, o.surrogate.state
	} else {
		system, err = o.linearise(ctx, at, columns, o.columnAccuracy(at.Game))
	}
	if err != nil {
		return nil, err
	}
	s.values = dense.New(g.AllSites(), columns)
	motion := o.motion(g, state)
	for _, q := range motion.quantities {
		s.motion[q] = &Sensitivity{values: dense.New(motion.Size(q), columns), transfer: s.transfer}
	}
	s.shift(ctx)
	if err := s.respond(ctx, system, motion); err != nil {
		return nil, err
	}
	return s, s.force(ctx, system, motion)
}

// columnAccuracy is how far the iterative solves of a sensitivity must go. Those of the heat kernel
// are most of a fit's work, and stop where their error is far below what the data could see.
func (o *Objective) columnAccuracy(g *model.Game) float64 {
	const unseen, hardlySeen = 0.003, 0.1 // in deviations of all data together
	switch {
	case g.Scheme == model.Upwind:
		return tight
	case o.Space.Hurried:
		return min(max(hardlySeen/o.signal, tight), rough)
	}
	return min(max(unseen/o.signal, tight), loose)
}

// linearise factorises the game itself at a point, unless that was the last thing done.
func (o *Objective) linearise(ctx context.Context, at *unknown.Point, solves int, accuracy float64) (_ scheme.Linearised, err error) {
	if o.about != at.State {
		if o.linearised, err = o.solver.Linearise(ctx, at.Game, at.State, solves, accuracy); err != nil {
			o.about = nil
			return nil, err
		}
		o.about = at.State
	}
	o.linearised.SetAccuracy(accuracy)
	return o.linearised, nil
}

// parts calls visit for each block, with its columns and whether it changes only the marginal cost.
func (s *Sensitivity) parts(visit func(part unknown.Part, from, to int, shifts bool)) {
	for _, part := range s.at.Space.Parts {
		_, shifts := s.at.Derivative(part.Key).(unknown.Shifter)
		visit(part, part.From, min(part.To, s.values.Cols), shifts)
	}
}

// shift fills the columns of the blocks that change only the marginal cost with that change.
func (s *Sensitivity) shift(ctx context.Context) {
	for p := range s.at.Game.Populations() {
		own := s.Population(p).values
		s.parts(func(part unknown.Part, from, to int, _ bool) {
			if shifter := s.at.Shifter(part, p); shifter != nil {
				s.fill(ctx, own.Slice(0, own.Rows, from, to), shifter)
			}
		})
	}
}

// fill writes a block's shifts at the sites of one population, or their means over a surrogate's.
func (s *Sensitivity) fill(ctx context.Context, rows dense.Matrix, shifter func(site int, shifts []float64)) {
	parallel.For(rows.Rows, 512, func(lo, hi int) {
		shifts := make([]float64, rows.Cols)
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			if s.transfer == nil {
				shifter(i, rows.Row(i))
				continue
			}
			s.transfer.eachChild(i, func(site int, share float64) {
				shifter(site, shifts)
				dense.Axpy(rows.Row(i), share, shifts)
			})
		}
	})
}

// respond solves for all shifts together. A few columns of zeros between them cost less
// than another pass over the factor.
func (s *Sensitivity) respond(ctx context.Context, system scheme.Linearised, motion motion) error {
	first, last := s.values.Cols, 0
	s.parts(func(_ unknown.Part, from, to int, shifts bool) {
		if shifts {
			first, last = min(first, from), max(last, to)
		}
	})
	shifted := func(all dense.Matrix) dense.Matrix { return all.Slice(0, all.Rows, min(first, last), last) }
	dm := shifted(s.values)
	if motion.quantities == nil || dm.Cols == 0 {
		return system.RespondWithValue(ctx, dm, dense.Matrix{})
	}
	du := dense.New(dm.Rows, dm.Cols)
	if err := system.RespondWithValue(ctx, dm, du); err != nil {
		return err
	}
	for q, own := range s.motion {
		motion.respond(system, q, dm, du, shifted(own.values))
	}
	return nil
}

// force solves for the other columns one by one, and writes them a few at a time.
func (s *Sensitivity) force(ctx context.Context, system scheme.Linearised, motion motion) error {
	const width = 8 // columns that share a line of the cache
	var blocks [][2]int
	columns := 0
	s.parts(func(_ unknown.Part, from, to int, shifts bool) {
		for j := from; !shifts && j < to; j += width {
			blocks, columns = append(blocks, [2]int{j, min(j+width, to)}), columns+min(width, to-j)
		}
	})
	if columns > 2 {
		motion = motion.keeping()
	}
	failures := make([]error, len(blocks)+1)
	parallel.For(len(blocks), 1, func(b, _ int) { failures[b] = s.forceBlock(ctx, system, motion, blocks[b][0], blocks[b][1]) })
	return cmp.Or(failures...)
}

func (s *Sensitivity) forceBlock(ctx context.Context, system scheme.Linearised, motion motion, from, to int) error {
	forcing, change := s.at.Game.NewForcing(), motion.Games[0].NewDelta()
	change.DensityOnly = motion.quantities == nil
	transposed := map[*Sensitivity]dense.Matrix{s: dense.New(to-from, s.values.Rows)}
	for _, own := range s.motion {
		transposed[own] = dense.New(to-from, own.values.Rows)
	}
	for j := from; j < to; j++ {
		direction := make([]float64, len(s.at.X))
		direction[j] = 1
		forcing.Clear()
		s.at.Push(direction, forcing)
		restricted := s.transfer.restrict(forcing)
		if err := system.Tangent(ctx, restricted, change); err != nil {
			return err
		}
		copy(transposed[s].Row(j-from), change.Densities())
		for q, pushed := range motion.push(restricted, change) {
			copy(transposed[s.motion[q]].Row(j-from), pushed)
		}
	}
	for own, columns := range transposed {
		dense.Transpose(own.values.Slice(0, own.values.Rows, from, to), columns)
	}
	return nil
}
