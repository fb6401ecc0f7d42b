// Package unknown maps vectors to games. Each part of a game that can be unknown is a
// [Block] in a file of its own, and a [Space] lays the chosen blocks end to end.
//
// Zero is the guess and every vector is a valid game. Outside a [Process], a unit
// normal is a broad prior.
package unknown

import (
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Key names a block or an aspect, also in files.
type Key string

// Block is one unknown of a game.
type Block interface {
	Size() int
	// Set changes g, which holds the guess and the earlier blocks, to the game at x.
	// It must copy a slice before it writes to it.
	Set(g *model.Game, x []float64) (Derivative, error)
}

// Derivative is how a game changes with the entries of a block, at one value of them.
type Derivative interface {
	// Push adds to f what a change dx does to the equations of g at a state.
	Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing)
	// Pull is the transpose of Push, and adds to the gradient.
	Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64)
	// Aspects returns the properties of the block whose identifiability is reported.
	Aspects(g *model.Game, s *model.State) []Aspect
}

// Aspect is a property of a game that data may determine.
type Aspect struct {
	Key     Key
	Subject string // its name in a sentence
	// Probes are derivatives in the block's entries, of quantities for which 1 is a
	// large change, such as logarithms.
	Probes [][]float64
}

// Shifter is a derivative that changes only the marginal cost. Solving for many such
// changes at once is far quicker.
type Shifter interface {
	// Shifts writes the change at a site along each of the block's first entries.
	Shifts(g *model.Game, s *model.State, site int, shifts []float64)
}

// Process is a block whose entries are the coefficients of a Gaussian process.
type Process interface {
	Basis() *spectral.Basis
	// Amplitude returns a plausible standard deviation at a point.
	Amplitude() float64
	// Levelled reports whether a constant moves the agents.
	Levelled() bool
}

// Field is a derivative of a block, other than V, that is a field with a band.
type Field interface {
	Values(g *model.Game) []float64
	// Row writes the derivatives of one of the values in the block's entries.
	Row(g *model.Game, value int, row []float64)
}

// Annealed is a block with entries that trap a search if they are free from its start.
type Annealed interface {
	Annealed() []int
}

// Penalised is a derivative of a block that the paper penalises.
type Penalised interface {
	// Penalties returns the quantities whose squares are weighed, and their derivatives.
	Penalties(g *model.Game) (values []float64, slopes dense.Matrix)
}

// scalarAspect is the one aspect of a block that is the logarithm of a number.
func scalarAspect(key Key) []Aspect { return []Aspect{{key, subject(key), [][]float64{{1}}}} }

// fieldAspect is that of a block that is a [Field].
func fieldAspect(key Key) []Aspect { return []Aspect{{Key: key, Subject: subject(key)}} }

func subject(key Key) string { return strings.Replace(KindOf(key).Symbol, "the ", "The ", 1) }

// scalarPenalty is that of such a block.
func scalarPenalty(value, slope float64) ([]float64, dense.Matrix) {
	return []float64{value}, dense.Matrix{Rows: 1, Cols: 1, Stride: 1, Data: []float64{slope}}
}
