package newton

import (
	"context"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/sparse"
)

// How far an iterative solve lowers its residual. Later Newton steps mend the
// errors of a loose one.
const (
	loose = 1e-3
	tight = 1e-9
)

// A plane in time is a solid, whose factor grows fast. Beyond these numbers of
// sites, a Krylov method costs less for one right-hand side and for many.
const (
	directForOne  = 1 << 12
	directForMany = 1 << 16
)

// matrix is the system in u: a sum of one element a site, over
// u at the node, at its neighbours and at the next step.
type matrix struct {
	mesh    *mesh.Mesh
	steps   int
	pattern sparse.Pattern
	// Both parts of the elements are packed lower triangles. A convex game has no skew one.
	symmetric, skew []float64
	ballast         []float64 // see [sparse.Chain.Factorise]

	direct    *sparse.Factor
	chain     *sparse.Chain
	lu        *sparse.LU
	skewChain *sparse.SkewChain
	iterative bool
	accuracy  float64
}

func newMatrix(g *model.Game) *matrix {
	grid, sites := g.Mesh, g.Sites()
	pattern := sparse.Pattern{Width: 1 + grid.Directions + min(g.Steps, 1), Coords: make([][3]int32, sites)}
	for d, axis := range grid.Axes {
		if !axis.Walls {
			pattern.Period[d] = int32(axis.Size)
		}
	}
	pattern.Elements = make([]int32, sites*pattern.Width)
	g.EachSite(func(i, k, n int) {
		x, y := grid.Index(n)
		pattern.Coords[i] = [3]int32{int32(x), int32(y), int32(k)}
		element := pattern.Elements[i*pattern.Width:][:pattern.Width]
		for c := range element {
			element[c] = mesh.None
		}
		element[0] = int32(i)
		for c, other := range grid.Neighbours(n) {
			if other != mesh.None {
				element[1+c] = int32(i-n) + other
			}
		}
		if k < g.Steps-1 {
			element[pattern.Width-1] = int32(i + grid.Nodes)
		}
	})
	a := &matrix{mesh: grid, steps: g.Steps, pattern: pattern, symmetric: make([]float64, sites*pattern.Width*(pattern.Width+1)/2)}
	if !g.LocallyConvex() {
		a.skew = make([]float64, len(a.symmetric))
	}
	return a
}

// fits reports whether a game has this pattern.
func (a *matrix) fits(g *model.Game) bool {
	return a.steps == g.Steps && a.mesh.SameNodes(g.Mesh) && (a.skew == nil) == g.LocallyConvex()
}

// members returns the unknowns of site i's element; an absent one is negative.
func (a *matrix) members(i int) []int32 {
	return a.pattern.Elements[i*a.pattern.Width:][:a.pattern.Width]
}

func (a *matrix) element(part []float64, i int) []float64 {
	packed := a.pattern.Width * (a.pattern.Width + 1) / 2
	return part[i*packed:][:packed]
}

// factorise prepares for so many solves. Each method analyses the pattern once.
func (a *matrix) factorise(ctx context.Context, g *model.Game, solves int, accuracy float64) error {
	limit := directForOne
	if solves > 8 || g.Final != nil {
		limit = directForMany
	}
	a.iterative, a.accuracy = g.Steps > 1 && len(g.Mesh.Axes) == 2 && g.Sites() > limit, accuracy
	switch {
	case a.iterative && a.skew != nil:
		if a.skewChain == nil {
			a.skewChain = sparse.NewSkewChain(a.pattern, g.Mesh.Nodes)
		}
		return a.skewChain.Factorise(ctx, a.symmetric, a.skew, a.ballast)
	case a.iterative:
		if a.chain == nil {
			a.chain = sparse.NewChain(a.pattern, g.Mesh.Nodes)
		}
		return a.chain.Factorise(ctx, a.symmetric, a.ballast)
	case a.skew != nil:
		if a.lu == nil {
			a.lu = sparse.Analyse(a.pattern).NewLU()
		}
		return a.lu.Factorise(ctx, a.symmetric, a.skew)
	case a.direct == nil:
		a.direct = sparse.Analyse(a.pattern).NewFactor()
	}
	return a.direct.Factorise(ctx, a.symmetric)
}

func (a *matrix) solve(ctx context.Context, of side, b []float64) error {
	switch {
	case a.iterative && a.skew != nil:
		return a.skewChain.Solve(ctx, b, a.accuracy, of == adjoint)
	case a.iterative:
		return a.chain.Solve(ctx, b, a.accuracy)
	case a.skew != nil:
		a.lu.Solve(b, of == adjoint)
	default:
		a.direct.Solve(b)
	}
	return nil
}

func (a *matrix) solveMany(ctx context.Context, b dense.Matrix) error {
	switch {
	case !a.iterative && a.skew != nil:
		a.lu.SolveMany(b, false)
		return nil
	case !a.iterative:
		a.direct.SolveMany(b)
		return nil
	}
	columns := b.Transposed()
	for j := range columns.Rows {
		if err := a.solve(ctx, primal, columns.Row(j)); err != nil {
			return err
		}
		for i, value := range columns.Row(j) {
			b.Set(i, j, value)
		}
	}
	return nil
}
