package unknown

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// The blocks of the density at the start, and of a fixed one at the end. The second describes the
// same games as [Terminal], but a crowd that travels depends on it far more evenly than on g.
const (
	Initial Key = "m0"
	Final   Key = "m1"
)

// end multiplies the guess's density at one end by the exponential of a Gaussian process, and keeps its mass.
type end struct {
	process
	key Key
}

func newInitial(guess *model.Game, spec Spec) (Block, error) {
	if !(floats.Sum(guess.Initial) > 0) {
		return nil, errors.New("nobody is there at the start of this game")
	}
	p, err := newProcess(spectral.Domain{Mesh: guess.Mesh}, spec.Series[Initial], 1, false)
	return end{p, Initial}, err
}

func newFinal(guess *model.Game, spec Spec) (Block, error) {
	if guess.Final == nil || guess.Scheme != model.HeatKernel {
		return nil, errors.New("only a game with a final density, under the heat-kernel scheme, can have that unknown")
	}
	p, err := newProcess(spectral.Domain{Mesh: guess.Mesh}, spec.Series[Final], 1, false)
	return end{p, Final}, err
}

// Values returns the density at the block's end.
func (b end) Values(g *model.Game) []float64 {
	if b.key == Final {
		return g.Final
	}
	return g.Initial
}

// forcing returns the part that a change of that density enters, and the factor with which it does.
func (b end) forcing(g *model.Game, f *model.Forcing) (part []float64, factor float64) {
	if b.key == Initial {
		return f.Start(g)
	}
	if f.Final == nil {
		f.Final = make([]float64, g.Mesh.Nodes)
	}
	return f.Final, 1
}

func (b end) Set(g *model.Game, x []float64) (Derivative, error) {
	guess, density := b.Values(g), make([]float64, g.Mesh.Nodes)
	b.basis.Synthesise(density, x)
	top := floats.Max(density)
	for n, log := range density {
		density[n] = guess[n] * math.Exp(log-top)
	}
	total := floats.Sum(guess)
	floats.Scale(total/floats.Sum(density), density)
	d := endDerivative{b, make([]float64, len(x))}
	b.basis.Analyse(d.means, density)
	if floats.Scale(1/total, d.means); b.key == Final {
		g.Final = density
	} else {
		g.Initial = density
	}
	return d, nil
}

type endDerivative struct {
	end
	means []float64 // of the modes over the population, which the fixed mass takes away
}

func (d endDerivative) Push(g *model.Game, _ *model.State, dx []float64, f *model.Forcing) {
	logs, mean := make([]float64, g.Mesh.Nodes), dense.Dot(d.means, dx)
	d.basis.Synthesise(logs, dx)
	part, factor := d.forcing(g, f)
	for n, m := range d.Values(g) {
		part[n] += factor * m * (logs[n] - mean)
	}
}

func (d endDerivative) Pull(g *model.Game, _ *model.State, f *model.Forcing, gradient []float64) {
	part, factor := d.forcing(g, f)
	weights := floats.ScaleTo(make([]float64, len(part)), factor, d.Values(g))
	floats.Mul(weights, part)
	d.basis.Analyse(gradient, weights)
	dense.Axpy(gradient, -floats.Sum(weights), d.means)
}

func (d endDerivative) Row(g *model.Game, node int, row []float64) {
	d.basis.AtSite(row, node)
	floats.Sub(row, d.means)
	floats.Scale(d.Values(g)[node], row)
}

func (d endDerivative) Aspects(*model.Game, *model.State) []Aspect { return fieldAspect(d.key) }

// EachInitialSlope visits the blocks on which m0 depends at an entry of [model.Game.Initials], with its
// derivatives in them.
func (p *Point) EachInitialSlope(entry int, visit func(part Part, slopes []float64)) {
	population, n := entry/p.Game.Mesh.Nodes, entry%p.Game.Mesh.Nodes
	g := p.Game.Populations()[population]
	for _, part := range p.Space.Parts {
		switch d := p.derivatives[population][part.Key].(type) {
		case mass:
			visit(part, g.Initial[n:n+1])
		case endDerivative:
			if d.key == Initial {
				slopes := make([]float64, part.Size())
				d.Row(g, n, slopes)
				visit(part, slopes)
			}
		}
	}
}
