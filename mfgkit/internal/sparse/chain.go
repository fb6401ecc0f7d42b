package sparse

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// A Chain solves, by conjugate gradients, a system whose unknowns form equal slices
// in time. Element i lies in the slice of unknown i, but for its last member, which
// is the same unknown one slice later. Solves may run at the same time as each other.
//
// The preconditioner is the block Cholesky factorisation along time, in which each
// pivot block keeps only its own slice's elements and so stays sparse. What that
// drops is of the size of what it keeps: the condition number grows with the number
// of slices, and hardly with their size or the contrast of the coefficients.
type Chain struct {
	members              []int32
	width, nodes, slices int
	values               []float64
	factors              []*Factor
	scratch              dense.Pool
}

// NewChain plans for a pattern, which it keeps, with so many unknowns in a slice.
func NewChain(pattern Pattern, nodes int) *Chain {
	slice, slices := firstSlice(pattern, nodes), len(pattern.Coords)/nodes
	c := &Chain{members: slice.Elements, width: slice.Width, nodes: nodes, slices: slices, factors: make([]*Factor, slices)}
	plan := Analyse(slice)
	for k := range c.factors {
		c.factors[k] = plan.NewFactor()
	}
	return c
}

// firstSlice returns the pattern within one slice.
func firstSlice(pattern Pattern, nodes int) Pattern {
	slice := Pattern{Width: pattern.Width - 1, Coords: pattern.Coords[:nodes], Period: pattern.Period}
	for n := range nodes {
		slice.Elements = append(slice.Elements, pattern.Elements[n*pattern.Width:][:slice.Width]...)
	}
	return slice
}

// element splits element n of slice k into its triangle within the slice, and
// its last row.
func (c *Chain) element(k, n int) (within, link []float64) {
	size := packed(c.width)
	whole := c.values[(k*c.nodes+n)*(size+c.width+1):]
	return whole[:size], whole[size:][:c.width+1]
}

// Factorise takes values as [Factor.Factorise] does, and keeps them. If the last slice's own
// elements are far smaller than what the preconditioner drops, ballast stands in for that:
// one triangle within the slice for each of its elements. Otherwise it is nil.
func (c *Chain) Factorise(ctx context.Context, values, ballast []float64) error {
	c.values = values
	failures := make([]error, c.slices)
	parallel.For(c.slices, 1, func(k, _ int) {
		block := c.block(k, ballast)
		defer c.scratch.Put(block)
		failures[k] = c.factors[k].Factorise(ctx, block)
	})
	return cmp.Or(failures...)
}

// block returns the elements of the pivot block of slice k, in scratch memory.
func (c *Chain) block(k int, ballast []float64) []float64 {
	size := packed(c.width)
	block := c.scratch.Get(c.nodes * size)
	for n := range c.nodes {
		within, _ := c.element(k, n)
		copy(block[n*size:], within)
	}
	if k == c.slices-1 && ballast != nil {
		floats.Add(block, ballast)
	}
	return block
}

// Solve solves A x = b in place, until the residual in the preconditioner's norm
// has fallen by the factor accuracy.
func (c *Chain) Solve(ctx context.Context, b []float64, accuracy float64) error {
	size := len(b)
	memory := c.scratch.Get(3*size + c.nodes)
	defer c.scratch.Put(memory)
	residual, direction, image, spare := memory[:size], memory[size:2*size], memory[2*size:3*size], memory[3*size:]
	copy(residual, b)
	clear(b)
	c.precondition(direction, residual, spare)
	square := dense.Dot(residual, direction)
	goal := accuracy * accuracy * square
	for range 200 + int(100*math.Sqrt(float64(len(c.factors)))) {
		if square <= goal {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		c.multiply(image, direction)
		length := square / dense.Dot(direction, image)
		if !(length > 0) {
			break
		}
		dense.Axpy(b, length, direction)
		dense.Axpy(residual, -length, image)
		c.precondition(image, residual, spare)
		next := dense.Dot(residual, image)
		floats.AddScaledTo(direction, image, next/square, direction)
		square = next
	}
	return errors.New("conjugate gradients did not converge in space and time")
}

func (c *Chain) slice(values []float64, k int) []float64 { return values[k*c.nodes:][:c.nodes] }

// forward adds to y, in slice k+1, sign times the link from x in slice k.
func (c *Chain) forward(y []float64, sign float64, k int, x []float64) {
	for n := range y {
		_, link := c.element(k, n)
		sum := 0.0
		for a, member := range c.members[n*c.width:][:c.width] {
			if member >= 0 {
				sum += link[a] * x[member]
			}
		}
		y[n] += sign * sum
	}
}

// backward is the transpose of forward: y is in slice k, and x in slice k+1.
func (c *Chain) backward(y []float64, sign float64, k int, x []float64) {
	for n, value := range x {
		_, link := c.element(k, n)
		value *= sign
		for a, member := range c.members[n*c.width:][:c.width] {
			if member >= 0 {
				y[member] += link[a] * value
			}
		}
	}
}

func (c *Chain) multiply(y, x []float64) {
	parallel.For(c.slices, 1, func(k, _ int) {
		out, in := c.slice(y, k), c.slice(x, k)
		clear(out)
		for n := range out {
			within, _ := c.element(k, n)
			members := c.members[n*c.width:][:c.width]
			for a, i := range members {
				if row := within[packed(a):][:a+1]; i >= 0 {
					sum := row[a] * in[i]
					for b, j := range members[:a] {
						if j >= 0 {
							sum += row[b] * in[j]
							out[j] += row[b] * in[i]
						}
					}
					out[i] += sum
				}
			}
			if k > 0 {
				_, link := c.element(k-1, n)
				out[n] += link[c.width] * in[n]
			}
		}
		if k > 0 {
			c.forward(out, 1, k-1, c.slice(x, k-1))
		}
		if k+1 < c.slices {
			c.backward(out, 1, k, c.slice(x, k+1))
		}
	})
}

func (c *Chain) precondition(y, x, spare []float64) {
	copy(y, x)
	for k, factor := range c.factors {
		if k > 0 {
			c.forward(c.slice(y, k), -1, k-1, c.slice(y, k-1))
		}
		factor.Solve(c.slice(y, k))
	}
	for k := len(c.factors) - 2; k >= 0; k-- {
		clear(spare)
		c.backward(spare, 1, k, c.slice(y, k+1))
		c.factors[k].Solve(spare)
		dense.Axpy(c.slice(y, k), -1, spare)
	}
}
