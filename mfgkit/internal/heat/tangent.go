package heat

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
)

var errUnsolved = errors.New("conjugate gradients did not converge on the linearised game; try fewer steps, or a weaker coupling")

// A system is a local game, linearised about a chain. A change dc of the charges lowers log m by
// S dc, where S is the covariance of an agent's visits over ε m. It is self-adjoint in the inner
// product weighted by m, and one backward and one forward pass apply it. With the stiffness θ, a
// change b of the tariff and a change e of log m at fixed charges, the equations are
//
//	(1 - θ)(dc - b) = θ ε d log m,     d log m = e - S dc.
type system struct {
	chain
	density, stiffness []float64
}

// A tangent is the memory in which one goroutine solves a system.
type tangent struct {
	*system
	before, after [][]float64 // the changes of each pass's costs to go
	scratch       [2][]float64

	residual, weighted, direction, stiff, image []float64 // of conjugate gradients
}

func (s *system) newTangent() *tangent {
	cells, t := s.game.Mesh.Cells, &tangent{system: s}
	for range s.passes {
		t.before = append(t.before, make([]float64, cells))
	}
	t.after = make([][]float64, len(s.passes))
	for k := range s.game.Steps {
		first, last := s.passesOf(k)
		copy(t.after[first:last], t.before[first+1:])
		t.after[last] = make([]float64, cells)
	}
	t.scratch = [2][]float64{make([]float64, 3*cells), make([]float64, cells)}
	t.residual, t.weighted, t.direction, t.stiff, t.image = s.newField(), s.newField(), s.newField(), s.newField(), s.newField()
	return t
}

func (c *chain) newField() []float64 { return make([]float64, len(c.charges)) }

// backward finds the changes of the costs to go with one of the charges.
func (t *tangent) backward(charges []float64) {
	for k := t.game.Steps - 1; k >= 0; k-- {
		first, last := t.passesOf(k)
		if copy(t.after[last], t.step(charges, k)); k < t.game.Steps-1 {
			dense.Axpy(t.after[last], 1, t.before[last+1])
		}
		for p := last; p >= first; p-- {
			t.passes[p].onward.mean(t.before[p], t.after[p], t.scratch[0])
		}
	}
}

// lower sets fall to S times a change of the charges.
func (t *tangent) lower(fall, charges []float64) {
	t.backward(charges)
	for k := range t.game.Steps {
		own := t.step(fall, k)
		if clear(own); k > 0 {
			copy(own, t.step(fall, k-1))
		}
		t.dilute(2*k, own, nil)
		first, last := t.passesOf(k)
		for p := first; p <= last; p++ {
			pass := &t.passes[p]
			copy(t.scratch[1], own)
			dense.Axpy(t.scratch[1], -1/pass.temperature, t.before[p])
			pass.origin.mean(own, t.scratch[1], t.scratch[0])
			dense.Axpy(own, 1/pass.temperature, t.after[p])
		}
		t.dilute(2*k+1, own, nil)
	}
}

// carry adds to each step of a field the relative changes that agents bring along: from the
// steps before it, from the start and from the inflow. Either of the last two may be nil.
func (t *tangent) carry(field, initial, inflow []float64) {
	carried := make([]float64, t.game.Mesh.Cells)
	copy(carried, initial)
	for k := range t.game.Steps {
		var entering []float64
		if inflow != nil {
			entering = t.step(inflow, k)
		}
		t.dilute(2*k, carried, entering)
		first, last := t.passesOf(k)
		for p := first; p <= last; p++ {
			copy(t.scratch[1], carried)
			t.passes[p].origin.mean(carried, t.scratch[1], t.scratch[0])
		}
		t.dilute(2*k+1, carried, entering)
		dense.Axpy(carried, 1, t.step(field, k))
		copy(t.step(field, k), carried)
	}
}

// dilute mixes a relative change of those who are there with that of the newcomers, or with none.
func (t *tangent) dilute(index int, change, entering []float64) {
	if t.entries == nil {
		return
	}
	for cell, share := range t.entries[index].share {
		if change[cell] *= 1 - share; entering != nil {
			change[cell] += share * entering[cell]
		}
	}
}

// solve turns b into dc and e into d log m, by conjugate gradients on
//
//	((1 - θ)/θ + ε S)(dc - b) = ε (e - S b),
//
// preconditioned by θ. It carries each direction also over θ, so that θ may vanish.
func (t *tangent) solve(ctx context.Context, charges, logs []float64, accuracy float64) error {
	const maxIterations, rounding = 5000, 1e-26
	temperature := t.coldest()
	t.lower(t.image, charges)
	dense.Axpy(logs, -1, t.image)
	floats.ScaleTo(t.residual, temperature, logs)
	t.keepMass(t.residual)
	goal := max(accuracy*accuracy*t.dot(t.residual, t.residual), rounding*t.dot(charges, charges))
	clear(t.direction)
	last := 1.0
	for range maxIterations {
		dense.Times(t.stiff, t.stiffness, t.residual)
		square := t.dot(t.residual, t.stiff)
		if square <= goal || ctx.Err() != nil {
			dense.Axpy(charges, 1, t.stiff) // which is all that a faint tail needs, and that the norm cannot see
			return ctx.Err()
		}
		floats.Scale(square/last, t.direction)
		dense.Axpy(t.direction, 1, t.residual)
		dense.Times(t.stiff, t.stiffness, t.direction)
		t.lower(t.image, t.stiff)
		dense.Times(t.weighted, t.density, t.stiff)
		length := square / (dense.Dot(t.weighted, t.direction) - dense.Dot(t.weighted, t.stiff) + temperature*dense.Dot(t.weighted, t.image))
		if !(length > 0) {
			break
		}
		dense.Axpy(charges, length, t.stiff)
		dense.Axpy(logs, -length, t.image)
		dense.Axpy(t.residual, -length, t.direction)
		dense.Axpy(t.residual, length, t.stiff)
		dense.Axpy(t.residual, -length*temperature, t.image)
		last = square
	}
	return errUnsolved
}

// keepMass removes from the last step of a field its mean in each part of the domain, if that step is
// fixed. Only the shape of the last density is, since its mass is whatever starts or enters.
func (t *tangent) keepMass(field []float64) {
	g := t.game
	if g.Final == nil {
		return
	}
	labels, count := g.Mesh.Parts()
	last, m, sums, masses := t.step(field, g.Steps-1), t.step(t.density, g.Steps-1), make([]float64, count), make([]float64, count)
	for n, part := range labels {
		sums[part], masses[part] = sums[part]+m[g.Mesh.Cell(n)]*last[g.Mesh.Cell(n)], masses[part]+m[g.Mesh.Cell(n)]
	}
	for n, part := range labels {
		last[g.Mesh.Cell(n)] -= sums[part] / masses[part]
	}
}

// dot is the inner product weighted by the density.
func (t *tangent) dot(x, y []float64) float64 {
	dense.Times(t.weighted, t.density, x)
	return dense.Dot(t.weighted, y)
}
