package unknown

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Mass is the block of the population's size.
const Mass Key = "mass"

// mass is the logarithm of the size over the guess's: of a closed game, or at the start of one in time.
type mass struct{}

func newMass(guess *model.Game, spec Spec) (Block, error) {
	if !guess.Closed() && !(floats.Sum(guess.Initial) > 0) {
		return nil, errors.New("the inflow decides the mass of this game")
	}
	if guess.Balanced() && (!spec.Has(Final) || guess.Inflow != nil) {
		return nil, errors.New("the final density decides the mass of this game")
	}
	return mass{}, nil
}

func (mass) Size() int { return 1 }

func (m mass) Set(g *model.Game, x []float64) (Derivative, error) {
	if factor := math.Exp(x[0]); g.Stationary() {
		g.Mass = factor * g.ClosedMass()
	} else {
		g.Initial = floats.ScaleTo(make([]float64, len(g.Initial)), factor, g.Initial)
		if g.Balanced() { // whose mass follows, as the scheme's derivatives assume
			g.Final = floats.ScaleTo(make([]float64, len(g.Final)), factor, g.Final)
		}
	}
	return m, nil
}

func (mass) Push(g *model.Game, _ *model.State, dx []float64, f *model.Forcing) {
	if g.Stationary() {
		f.Mass += dx[0] * g.ClosedMass()
	} else {
		start, factor := f.Start(g)
		dense.Axpy(start, factor*dx[0], g.Initial)
	}
}

func (mass) Pull(g *model.Game, _ *model.State, f *model.Forcing, gradient []float64) {
	if g.Stationary() {
		gradient[0] += f.Mass * g.ClosedMass()
	} else {
		start, factor := f.Start(g)
		gradient[0] += factor * dense.Dot(g.Initial, start)
	}
}

func (mass) Aspects(*model.Game, *model.State) []Aspect { return scalarAspect(Mass) }
