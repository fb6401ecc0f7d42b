// Package inverse recovers a game from observations: it finds the unknowns that
// best explain the data through the game's equilibrium, under Gaussian priors
// centred on a starting guess.
package inverse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/newton"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Unknowns says which parts of the game to recover.
type Unknowns struct {
	Cost, Metric, Exponent, Viscosity bool
	Coupling                          CouplingModel
	Kernel                            spectral.Kernel
}

// Datum is one noisy linear observation.
type Datum struct {
	Stencil   mesh.Stencil // over sites
	Point     bool         // the stencil interpolates at (X, Y)
	X, Y      float64
	Value, SD float64
	Estimated bool // SD is to be found from the residuals
	leastSD   float64
}

// Problem is an inverse problem. A PowerLaw needs a power coupling in the
// guess, and an unknown viscosity a positive one.
type Problem struct {
	Guess         *model.Game
	Unknowns      Unknowns
	Density, Cost []Datum
}

// scalars counts the unknowns that precede the coefficients of V: the coupling's,
// then the logarithms of q-1, ν and the matrix ΛᵀΛ relative to the guess. So every
// vector is a valid game, and a unit normal is a broad prior.
func (p *Problem) scalars() int {
	count := p.Unknowns.Coupling.Terms
	for _, unknown := range []bool{p.Unknowns.Exponent, p.Unknowns.Viscosity} {
		if unknown {
			count++
		}
	}
	if size := p.Guess.Mesh.Directions; p.Unknowns.Metric {
		count += size * (size + 1) / 2
	}
	return count
}

// game returns the game that x stands for, and its derivative along each unknown.
func (p *Problem) game(x []float64, basis *spectral.Basis) (*model.Game, []newton.Direction, error) {
	g, q, gram := *p.Guess, p.Guess.Kinetic.Q, p.Guess.Kinetic.Gram
	coupling, along := p.coupling(x[:p.Unknowns.Coupling.Terms])
	g.Couplings = []model.Coupling{coupling}
	if p.Unknowns.Exponent {
		q = 1 + (q-1)*math.Exp(x[len(along)])
		along = append(along, newton.Direction{Q: q - 1})
	}
	if p.Unknowns.Viscosity {
		g.Nu *= math.Exp(x[len(along)])
		along = append(along, newton.Direction{Nu: g.Nu})
	}
	if p.Unknowns.Metric {
		var changes []newton.Direction
		gram, changes = stretch(gram, g.Mesh.Directions, x[len(along):])
		along = append(along, changes...)
	}
	if p.Unknowns.Cost {
		g.Cost = slices.Clone(g.Cost)
		for slice := range slices.Chunk(g.Cost, g.Mesh.Nodes) {
			dense.MulVecT(slice, basis.Nodal, x[len(along):])
		}
		for j := range basis.Nodal.Rows {
			mode := basis.Nodal.Row(j)
			along = append(along, newton.Direction{Marginal: func(_, n int, _ float64) float64 { return mode[n] }})
		}
	}
	var err error
	g.Kinetic, err = model.NewKinetic(q, model.Flipped(gram), g.Mesh.Directions)
	return &g, along, err
}

// stretch returns R exp(S) R, where R² = gram and x is the lower triangle of the
// symmetric S, and its derivative along each entry of x.
func stretch(gram model.Mat, size int, x []float64) (stretched model.Mat, along []newton.Direction) {
	root := Root(gram, size)
	sandwich := func(inner mat.Matrix) (out model.Mat) {
		var product mat.Dense
		product.Product(root, inner, root)
		for i := range size {
			copy(out[i][:], product.RawRowView(i))
		}
		return out
	}
	set := func(m *mat.Dense, row, column, i, j int, value float64) {
		m.Set(row+i, column+j, value)
		m.Set(row+j, column+i, value)
	}
	// exp [S E; 0 S] holds exp S on its diagonal and the derivative along E above it.
	block := mat.NewDense(2*size, 2*size, nil)
	for i := range size {
		for j, value := range x[i*(i+1)/2:][:i+1] {
			set(block, 0, 0, i, j, value)
			set(block, size, size, i, j, value)
		}
	}
	var exp mat.Dense
	for i := range size {
		for j := range i + 1 {
			set(block, 0, size, i, j, 1)
			exp.Exp(block)
			set(block, 0, size, i, j, 0)
			along = append(along, newton.Direction{Gram: sandwich(exp.Slice(0, size, size, 2*size))})
		}
	}
	return sandwich(exp.Slice(0, size, 0, size)), along
}

// Root returns the symmetric square root of a positive definite matrix.
func Root(gram model.Mat, size int) *mat.Dense {
	square := mat.NewSymDense(size, nil)
	for i := range size {
		for j := range i + 1 {
			square.SetSym(i, j, gram[i][j])
		}
	}
	var root mat.SymDense
	_ = root.PowPSD(square, 0.5) // NewKinetic has refused every matrix that could fail
	return mat.DenseCopyOf(&root)
}
