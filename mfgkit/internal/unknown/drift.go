package unknown

import (
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Drift is the block of the velocity that costs nothing.
const Drift Key = "drift"

// drift adds a Gaussian process to each component of the guess's. They share one kernel: the
// block's basis has a layer for each axis, so its entries take the axes in turn.
type drift struct {
	process
	component addend
	axes      int
}

func newDrift(guess *model.Game, spec Spec) (Block, error) {
	domain, axes := spectral.Domain{Mesh: guess.Mesh}, len(guess.Mesh.Axes)
	layered := domain
	layered.Sheets = slices.Repeat(spectral.Sheets{slices.Repeat([]float64{1}, guess.Mesh.Nodes)}, axes-1)
	p, err := newProcess(layered, spec.Series[Drift], 1, true)
	if err != nil {
		return nil, err
	}
	component, err := newAddend(domain, Series{Modes: everyNth(p.basis.Modes, 0, axes)}, guess.SpeedScale(), true)
	return drift{p, component, axes}, err
}

func everyNth[T any](list []T, first, stride int) (chosen []T) {
	for j := first; j < len(list); j += stride {
		chosen = append(chosen, list[j])
	}
	return chosen
}

// fields returns the process at x, axis by axis.
func (b drift) fields(x []float64) model.Drift {
	fields := make(model.Drift, b.axes)
	for d := range fields {
		fields[d] = b.component.field(everyNth(x, d, b.axes))
	}
	return fields
}

// interleave adds one component's entries to the block's.
func (b drift) interleave(entries []float64, axis int, own []float64) {
	for j, value := range own {
		entries[j*b.axes+axis] += value
	}
}

func (b drift) Set(g *model.Game, x []float64) (Derivative, error) {
	fields := b.fields(x)
	for d, guessed := range g.Drift {
		dense.Axpy(fields[d], 1, guessed)
	}
	g.Drift = fields
	return b, nil
}

// upwind returns how the outward velocity in direction c changes with the drift at node n,
// walls aside. Where that is zero, the two directions of an axis share the change.
func upwind(g *model.Game, n, c int) float64 {
	switch along := model.Signed(c) * g.Drift[c/2][n]; {
	case along < 0:
		return 0
	case along == 0:
		return model.Signed(c) / 2
	}
	return model.Signed(c)
}

func (b drift) Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	grid, change := g.Mesh, b.fields(dx)
	outward := make([]model.Vec, grid.Nodes)
	for n := range outward {
		for c := range grid.Directions {
			outward[n][c] = upwind(g, n, c) * change[c/2][n]
		}
	}
	if f.Carried == nil {
		f.Carried = make([]model.Vec, g.Sites())
	}
	g.PushFree(s, outward, f)
	g.EachSite(func(i, _, n int) {
		for c, velocity := range outward[n] {
			f.Carried[i][c] += s.M[i] * velocity
		}
	})
}

func (b drift) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	nodes, outward := g.Mesh.Nodes, g.PullFree(s, f)
	for i, carried := range f.Carried {
		dense.Axpy(outward[i%nodes][:], s.M[i], carried[:])
	}
	weights := make([]float64, b.axes*nodes)
	for n := range outward {
		for c := range g.Mesh.Directions {
			weights[c/2*nodes+n] += upwind(g, n, c) * outward[n][c]
		}
	}
	for d := range b.axes {
		own := make([]float64, b.component.Size())
		b.component.analyse(own, weights[d*nodes:][:nodes])
		b.interleave(gradient, d, own)
	}
}

// Values returns one component after another.
func (drift) Values(g *model.Game) []float64 { return slices.Concat(g.Drift...) }

func (b drift) Row(g *model.Game, i int, row []float64) {
	own := make([]float64, b.component.Size())
	b.component.Row(g, i%g.Mesh.Nodes, own)
	clear(row)
	b.interleave(row, i/g.Mesh.Nodes, own)
}

func (drift) Aspects(*model.Game, *model.State) []Aspect { return fieldAspect(Drift) }
