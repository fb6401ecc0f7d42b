package sparse

import (
	"cmp"
	"context"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// A SkewChain is a [Chain] for a matrix that is not symmetric. Its pivot blocks have an [LU],
// and GMRES takes the place of conjugate gradients.
type SkewChain struct {
	symmetric, skew Chain // the two parts of the matrix, without factors
	factors         []*LU
}

// NewSkewChain plans as [NewChain] does.
func NewSkewChain(pattern Pattern, nodes int) *SkewChain {
	c, slice := &SkewChain{factors: make([]*LU, len(pattern.Coords)/nodes)}, firstSlice(pattern, nodes)
	for _, part := range []*Chain{&c.symmetric, &c.skew} {
		part.members, part.width, part.nodes, part.slices = slice.Elements, slice.Width, nodes, len(c.factors)
	}
	plan := Analyse(slice)
	for k := range c.factors {
		c.factors[k] = plan.NewLU()
	}
	return c
}

// Factorise takes the values of [LU.Factorise], which it keeps, and the ballast of [Chain.Factorise].
func (c *SkewChain) Factorise(ctx context.Context, symmetric, skew, ballast []float64) error {
	c.symmetric.values, c.skew.values = symmetric, skew
	failures := make([]error, len(c.factors))
	parallel.For(len(c.factors), 1, func(k, _ int) {
		even, odd := c.symmetric.block(k, ballast), c.skew.block(k, nil)
		defer c.symmetric.scratch.Put(even)
		defer c.skew.scratch.Put(odd)
		failures[k] = c.factors[k].Factorise(ctx, even, odd)
	})
	return cmp.Or(failures...)
}

// Solve solves A x = b in place, or else Aᵀ x = b, until the preconditioned residual has fallen
// by the factor accuracy.
func (c *SkewChain) Solve(ctx context.Context, b []float64, accuracy float64, transposed bool) error {
	const restart = 80
	sign, spare := 1.0, make([]float64, c.skew.nodes) // of the antisymmetric part
	if transposed {
		sign = -1
	}
	c.precondition(b, spare, sign)
	x, err := GMRES(ctx, func(x []float64) ([]float64, error) {
		y := make([]float64, len(x))
		c.symmetric.multiply(y, x)
		c.addSkew(y, sign, x)
		c.precondition(y, spare, sign)
		return y, nil
	}, b, accuracy, restart)
	copy(b, x)
	return err
}

// addSkew adds to y a multiple of the antisymmetric part times x.
func (c *SkewChain) addSkew(y []float64, sign float64, x []float64) {
	part := &c.skew
	parallel.For(part.slices, 1, func(k, _ int) {
		out, in := part.slice(y, k), part.slice(x, k)
		for n := range out {
			within, _ := part.element(k, n)
			members := part.members[n*part.width:][:part.width]
			for a, i := range members {
				for b, j := range members[:a] {
					if value := sign * within[packed(a)+b]; i >= 0 && j >= 0 {
						out[i] += value * in[j]
						out[j] -= value * in[i]
					}
				}
			}
		}
		if k > 0 {
			part.forward(out, sign, k-1, part.slice(x, k-1))
		}
		if k+1 < part.slices {
			part.backward(out, -sign, k, part.slice(x, k+1))
		}
	})
}

// precondition works in place.
func (c *SkewChain) precondition(y, spare []float64, sign float64) {
	slice := c.skew.slice
	for k, factor := range c.factors {
		if k > 0 {
			c.symmetric.forward(slice(y, k), -1, k-1, slice(y, k-1))
			c.skew.forward(slice(y, k), -sign, k-1, slice(y, k-1))
		}
		factor.Solve(slice(y, k), sign < 0)
	}
	for k := len(c.factors) - 2; k >= 0; k-- {
		clear(spare)
		c.symmetric.backward(spare, 1, k, slice(y, k+1))
		c.skew.backward(spare, -sign, k, slice(y, k+1))
		c.factors[k].Solve(spare, sign < 0)
		dense.Axpy(slice(y, k), -1, spare)
	}
}
