package sparse

import (
	"cmp"
	"context"
	"fmt"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// cancelled is the share of its assembled diagonal at which a pivot is taken for rounding error.
const cancelled = 1e-14

// A Factor is the Cholesky factor of one matrix. Solves may run at the same time
// as each other, but not as Factorise.
type Factor struct {
	plan    *Plan
	entries []float64
}

// NewFactor returns a factor that awaits Factorise.
func (p *Plan) NewFactor() *Factor {
	return &Factor{plan: p, entries: dense.Allocate(p.entries)}
}

func (f *Factor) panel(node *front) dense.Panel {
	return dense.Panel{FrontShape: node.FrontShape, Store: f.entries, Start: node.panelAt}
}

// Factorise factorises the sum of the elements. For each, values has the lower
// triangle packed by rows, with (i, j) at i(i+1)/2 + j. Values of absent unknowns
// are ignored.
//
// A pivot that is not positive, or has cancelled to rounding error, counts as
// infinite: solves return zero for its unknown and ignore its equation. Only NaN
// or an infinity is an error, or the end of the context, after which the factor must be
// factorised again.
func (f *Factor) Factorise(ctx context.Context, values []float64) error {
	p := f.plan
	if len(values) != p.values {
		return fmt.Errorf("sparse factorisation: got %d values for a pattern that needs %d", len(values), p.values)
	}
	memory := p.fronts.Get(p.frontMemory + len(p.order))
	defer p.fronts.Put(memory)
	job := factorisation{Factor: f, ctx: ctx, values: values, memory: memory, floors: memory[p.frontMemory:]}
	p.findFloors(job.floors, values)
	if err := job.eliminate(p.root); err != nil {
		return fmt.Errorf("sparse factorisation: %w", err)
	}
	return nil
}

// A factorisation is one call of Factorise.
type factorisation struct {
	*Factor
	ctx            context.Context
	values, memory []float64
	floors         []float64 // by place in the order: what a pivot must exceed
}

func (p *Plan) findFloors(floors, values []float64) {
	clear(floors)
	for rest := p.places; len(rest) > 0; values, rest = values[packed(p.width):], rest[p.width:] {
		places := rest[:p.width]
		for i, place := range places {
			if place < 0 {
				continue
			}
			floors[place] += cancelled * values[packed(i)+i]
			for j := 0; p.repeats && j < i; j++ {
				if places[j] == place {
					floors[place] += 2 * cancelled * values[packed(i)+j]
				}
			}
		}
	}
}

// eliminate factorises a subtree, and leaves what remains of it in its top front.
func (job *factorisation) eliminate(f *front) error {
	memory := job.memory[f.memoryAt:]
	if f.forks {
		if err := job.eliminateChildren(f); err != nil {
			return err
		}
	}
	if f.children == nil {
		f.Clear(memory)
	}
	for i := range f.children {
		child := &f.children[i]
		if !f.forks {
			if err := job.eliminate(child); err != nil {
				return err
			}
		}
		if left := child.In(job.memory[child.memoryAt:]); i == 0 {
			child.inParent.Set(memory, left)
		} else {
			child.inParent.Add(memory, left)
		}
	}
	if err := job.ctx.Err(); err != nil {
		return err
	}
	matrix, panel := f.In(memory), job.panel(f)
	job.assemble(f, matrix)
	return panel.Eliminate(matrix, job.floors[f.first:][:f.Pivots])
}

// eliminateChildren works on a copy of the job, so that only a fork puts one on the heap.
func (job *factorisation) eliminateChildren(f *front) error {
	shared := *job
	var errs [2]error
	parallel.For(2, 1, func(i, _ int) { errs[i] = shared.eliminate(&f.children[i]) })
	return cmp.Or(errs[:]...)
}

// assemble adds a front's own elements to its upper triangle.
func (job *factorisation) assemble(f *front, matrix dense.Matrix) {
	p, data, stride := job.plan, matrix.Data, matrix.Stride
	for k := f.firstElement; k < f.endElement; k++ {
		values, rows := job.values[int(p.elements[k])*packed(p.width):], p.rows[k*p.width:][:p.width]
		for i, row := range rows {
			if row < 0 {
				continue
			}
			values := values[packed(i):][:i+1]
			data[int(row)*(stride+1)] += values[i]
			for j, col := range rows[:i] {
				if col < 0 {
					continue
				}
				value := values[j]
				if col == row { // both (i, j) and (j, i) land on the diagonal
					value *= 2
				}
				data[int(min(row, col))*stride+int(max(row, col))] += value
			}
		}
	}
}
