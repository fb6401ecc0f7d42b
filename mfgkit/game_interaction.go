package mfgkit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Interaction is a non-local cost: an agent at x pays the integral of K(x − y)·m(y) over y.
// A positive K repels and a negative one attracts. It acts through obstacles.
type Interaction struct {
	firstError
	on func(axes []mesh.Axis) (*model.Interaction, error)
}

// GaussianInteraction returns K = scale·exp(−|x − y|²/2·length²). Along a periodic axis it
// is summed over the images of y.
func GaussianInteraction(length, scale float64) Interaction {
	k := Interaction{on: func(axes []mesh.Axis) (*model.Interaction, error) { return model.NewGaussian(axes, length, scale), nil }}
	k.require(positive(length) && finite(scale), "GaussianInteraction", "the length is %v and the scale %v; give a positive length and a finite scale", length, scale)
	return k
}

// CustomInteraction returns the interaction with any kernel, which need not be even.
// Along a periodic axis the displacement is the shortest one. A line has dy = 0.
func CustomInteraction(kernel func(dx, dy float64) float64) Interaction {
	k := Interaction{on: func(axes []mesh.Axis) (*model.Interaction, error) {
		// Half a period away, two displacements are the shortest. The mean over both keeps an even kernel even.
		return tabulatedKernel(mesh.Tabulate(axes, func(dx, dy float64) float64 {
			otherX, otherY := twin(axes[0], dx), twin(axes[len(axes)-1], dy)
			return (kernel(dx, dy) + kernel(otherX, dy) + kernel(dx, otherY) + kernel(otherX, otherY)) / 4
		}))(axes)
	}}
	k.require(kernel != nil, "CustomInteraction", "the function is nil")
	return k
}

// twin returns the other displacement of the same length between two nodes, if there is one.
func twin(axis mesh.Axis, gap float64) float64 {
	if !axis.Walls && math.Abs(gap+axis.Length/2) < axis.Spacing()/4 {
		return -gap
	}
	return gap
}

// tabulatedKernel checks a kernel's values at the displacements of a grid.
func tabulatedKernel(table []float64) func([]mesh.Axis) (*model.Interaction, error) {
	return func(axes []mesh.Axis) (*model.Interaction, error) {
		if want := mesh.Displacements(axes).Nodes; len(table) != want {
			return nil, fmt.Errorf("the table has %d values; give one for each of the grid's %d displacements", len(table), want)
		}
		if slices.ContainsFunc(table, func(v float64) bool { return !finite(v) }) {
			return nil, errors.New("the kernel is not finite everywhere; soften it where agents meet")
		}
		at := mesh.Interpolant(axes, table)
		mirrored := mesh.Tabulate(axes, func(dx, dy float64) float64 { return at(-dx, -dy) })
		kernel := model.NewInteraction(axes, table)
		kernel.Asymmetric = floats.Distance(table, mirrored, math.Inf(1)) > 1e-9*floats.Norm(table, math.Inf(1))
		return kernel, nil
	}
}

// Interaction adds a non-local cost, which each population pays for its own density. An
// attractive one can give the game several equilibria: see [Game.SearchFrom].
func (g Game) Interaction(k Interaction) Game {
	if !g.usable("Interaction") || !g.inherit("Interaction", k.err) ||
		!g.require(k.on != nil, "Interaction", "it is empty; use GaussianInteraction or CustomInteraction") {
		return g
	}
	kernel, err := k.on(g.spec.Mesh.Axes)
	g.inherit("Interaction", err)
	return g.set(func(p *model.Game) { p.Interaction = kernel })
}

// SearchFrom sets the shape of the density from which Solve starts. Where an attraction,
// an interaction or a strong cross coupling allows several equilibria, it finds a stable one
// downhill from there. The default is an even spread.
func (g Game) SearchFrom(shape func(x, y float64) float64) Game {
	values := g.sample("SearchFrom", shape)
	return g.withGuess("SearchFrom", values)
}

func (g Game) withGuess(setter string, values []float64) Game {
	g.requireDensity(setter, values)
	return g.set(func(p *model.Game) { p.Guess = values })
}
