package unknown

import (
	"errors"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Terminal is the block of g in the terminal cost g(x) m.
const Terminal Key = "terminal"

// terminal adds a Gaussian process to the guess's g. Without exits g's level moves nobody,
// and stays the guess's.
type terminal struct{ addend }

func newTerminal(guess *model.Game, spec Spec) (Block, error) {
	if guess.Stationary() || guess.Final != nil {
		return nil, errors.New("only a game in time with a free end has a terminal cost")
	}
	a, err := newAddend(spectral.Domain{Mesh: guess.Mesh}, spec.Series[Terminal], guess.ValueScale(), guess.Mesh.Exits != nil)
	return terminal{a}, err
}

func (b terminal) Set(g *model.Game, x []float64) (Derivative, error) {
	values := b.field(x)
	dense.Axpy(values, 1, g.Terminal)
	if g.Terminal = values; g.Scheme == model.Upwind {
		return terminalShift{b}, nil
	}
	return b, nil
}

func (b terminal) Push(g *model.Game, _ *model.State, dx []float64, f *model.Forcing) {
	end, factor := f.End(g)
	dense.Axpy(end, factor, b.field(dx))
}

func (b terminal) Pull(g *model.Game, _ *model.State, f *model.Forcing, gradient []float64) {
	end, factor := f.End(g)
	b.analyse(gradient, floats.ScaleTo(make([]float64, len(end)), factor, end))
}

// terminalShift is the derivative under the upwind scheme, where g is part of the last marginal cost.
type terminalShift struct{ terminal }

func (b terminalShift) Shifts(g *model.Game, _ *model.State, site int, shifts []float64) {
	node := site - (g.Sites() - g.Mesh.Nodes)
	if node < 0 {
		clear(shifts)
		return
	}
	b.Row(g, node, shifts)
	floats.Scale(1/g.Dt, shifts)
}

func (terminal) Values(g *model.Game) []float64 { return g.Terminal }

func (terminal) Aspects(*model.Game, *model.State) []Aspect { return fieldAspect(Terminal) }
