package unknown

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Initial is the block of the density at the start.
const Initial Key = "m0"

// initial multiplies the guess's by the exponential of a Gaussian process, and keeps its mass.
type initial struct{ process }

func newInitial(guess *model.Game, spec Spec) (Block, error) {
	if !(floats.Sum(guess.Initial) > 0) {
		return nil, errors.New("nobody is there at the start of this game")
	}
	p, err := newProcess(spectral.Domain{Mesh: guess.Mesh}, spec.Series[Initial], 1, false)
	return initial{p}, err
}

func (b initial) Set(g *model.Game, x []float64) (Derivative, error) {
	density := make([]float64, len(g.Initial))
	b.basis.Synthesise(density, x)
	top := floats.Max(density)
	for n, log := range density {
		density[n] = g.Initial[n] * math.Exp(log-top)
	}
	total := floats.Sum(g.Initial)
	floats.Scale(total/floats.Sum(density), density)
	d := initialDerivative{b.basis, make([]float64, len(x))}
	b.basis.Analyse(d.means, density)
	floats.Scale(1/total, d.means)
	g.Initial = density
	return d, nil
}

type initialDerivative struct {
	basis *spectral.Basis
	means []float64 // of the modes over the population, which the fixed mass takes away
}

func (d initialDerivative) Push(g *model.Game, _ *model.State, dx []float64, f *model.Forcing) {
	logs, mean := make([]float64, len(g.Initial)), dense.Dot(d.means, dx)
	d.basis.Synthesise(logs, dx)
	start, factor := f.Start(g)
	for n, m := range g.Initial {
		start[n] += factor * m * (logs[n] - mean)
	}
}

func (d initialDerivative) Pull(g *model.Game, _ *model.State, f *model.Forcing, gradient []float64) {
	start, factor := f.Start(g)
	weights := floats.ScaleTo(make([]float64, len(g.Initial)), factor, g.Initial)
	floats.Mul(weights, start)
	d.basis.Analyse(gradient, weights)
	dense.Axpy(gradient, -floats.Sum(weights), d.means)
}

func (d initialDerivative) Values(g *model.Game) []float64 { return g.Initial }

func (d initialDerivative) Row(g *model.Game, node int, row []float64) {
	d.basis.AtSite(row, node)
	floats.Sub(row, d.means)
	floats.Scale(g.Initial[node], row)
}

func (initialDerivative) Aspects(*model.Game, *model.State) []Aspect { return fieldAspect(Initial) }
