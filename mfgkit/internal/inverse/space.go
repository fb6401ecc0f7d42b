package inverse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Block is one unknown of a game.
type Block int

// The blocks, in the order that they have in a vector x. Files hold these numbers.
const (
	Coupling  Block = iota
	Exponent        // the logarithm of q-1, relative to the guess
	Viscosity       // that of ν
	Metric          // the lower triangle of that of the matrix ΛᵀΛ
	Cost            // the coefficients of the modes
	Blocks          // their number
)

// Space maps vectors to games. Zero is the guess and every vector is a valid game.
// Outside the Cost block, a unit normal is a broad prior.
type Space struct {
	Guess     *model.Game
	Unknowns  Unknowns
	Expansion *Expansion      // of an unknown coupling that is no power law
	Basis     *spectral.Basis // of an unknown cost
}

// Domain is where the unknown cost lives.
func (s *Space) Domain() spectral.Domain {
	if s.Unknowns.CostInTime {
		return spectral.Domain{Mesh: s.Guess.Mesh, Steps: s.Guess.Steps}
	}
	return spectral.Domain{Mesh: s.Guess.Mesh}
}

// Range returns where a block lies in x; a known one is empty.
func (s *Space) Range(block Block) (from, to int) {
	var sizes [Blocks]int
	if s.Unknowns.Coupling.Family != Known {
		sizes[Coupling] = s.terms() * s.curves()
	}
	if s.Unknowns.Exponent {
		sizes[Exponent] = 1
	}
	if s.Unknowns.Viscosity {
		sizes[Viscosity] = 1
	}
	if size := s.Guess.Mesh.Directions; s.Unknowns.Metric {
		sizes[Metric] = size * (size + 1) / 2
	}
	if s.Basis != nil {
		sizes[Cost] = len(s.Basis.Modes)
	}
	for _, size := range sizes[:block] {
		from += size
	}
	return from, from + sizes[block]
}

// Part returns a block of x.
func (s *Space) Part(block Block, x []float64) []float64 {
	from, to := s.Range(block)
	return x[from:to]
}

func (s *Space) size() int {
	_, end := s.Range(Cost)
	return end
}

func (s *Space) scalars() int {
	start, _ := s.Range(Cost)
	return start
}

// curves counts the unknown couplings, and terms the unknowns of each.
func (s *Space) curves() int {
	if s.Unknowns.Coupling.EachStep {
		return s.Guess.Slices()
	}
	return 1
}

func (s *Space) terms() int {
	if s.Expansion == nil {
		return 1
	}
	return len(s.Expansion.Terms)
}

// Game returns the game that x stands for, and its derivative along each entry.
func (s *Space) Game(x []float64) (*model.Game, *model.Variations, error) {
	g, along := *s.Guess, new(model.Variations)
	q, gram := g.Kinetic.Q, g.Kinetic.Gram
	if s.Unknowns.Coupling.Family != Known {
		g.Couplings, along.Curves = s.couplings(s.Part(Coupling, x))
	}
	for _, log := range s.Part(Exponent, x) {
		q = 1 + (q-1)*math.Exp(log)
		along.Motions = append(along.Motions, model.Motion{Q: q - 1})
	}
	for _, log := range s.Part(Viscosity, x) {
		g.Nu *= math.Exp(log)
		along.Motions = append(along.Motions, model.Motion{Nu: g.Nu})
	}
	if s.Unknowns.Metric {
		var changes []model.Motion
		gram, changes = stretch(gram, g.Mesh.Directions, s.Part(Metric, x))
		along.Motions = append(along.Motions, changes...)
	}
	if s.Basis != nil {
		along.Costs = s.Basis.Nodal
		g.Cost = slices.Repeat(g.Cost, max(along.Costs.Rows/len(g.Cost), 1))
		for slice := range slices.Chunk(g.Cost, along.Costs.Rows) {
			dense.MulVec(slice, along.Costs, s.Part(Cost, x))
		}
	}
	var err error
	g.Kinetic, err = model.NewKinetic(q, model.Flipped(gram), g.Mesh.Directions)
	return &g, along, err
}

// couplings returns one coupling, or one a step, and the change of f along each entry of x.
func (s *Space) couplings(x []float64) (couplings []model.Coupling, along []func(k int, m float64) float64) {
	for step := range s.curves() {
		coupling, changes := s.coupling(step, x[step*s.terms():][:s.terms()])
		couplings = append(couplings, coupling)
		for _, change := range changes {
			along = append(along, func(k int, m float64) float64 {
				if s.Unknowns.Coupling.EachStep && k != step {
					return 0
				}
				return change(m)
			})
		}
	}
	return couplings, along
}

func (s *Space) coupling(step int, x []float64) (model.Coupling, []func(m float64) float64) {
	if s.Expansion != nil {
		return s.Expansion.coupling(s.Guess.Coupling(step), x)
	}
	power := s.Guess.Coupling(step).(model.Power)
	power.Alpha *= math.Exp(x[0])
	return power, []func(float64) float64{func(m float64) float64 {
		f, _ := power.Marginal(m)
		return power.Alpha * f * math.Log(m)
	}}
}

// stretch returns R exp(S) R, where R² = gram and x is the lower triangle of the
// symmetric S, and its derivative along each entry of x.
func stretch(gram model.Mat, size int, x []float64) (stretched model.Mat, along []model.Motion) {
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
			along = append(along, model.Motion{Gram: sandwich(exp.Slice(0, size, size, 2*size))})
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

// RootChange returns the derivative of a symmetric root when its square changes.
func RootChange(root *mat.Dense, change model.Mat) *mat.Dense {
	size, _ := root.Dims()
	identity := mat.NewDiagDense(size, slices.Repeat([]float64{1}, size))
	var left, right mat.Dense // of the equation root·X + X·root = change
	left.Kronecker(root, identity)
	right.Kronecker(identity, root)
	left.Add(&left, &right)
	var entries []float64
	for _, row := range change[:size] {
		entries = append(entries, row[:size]...)
	}
	var solution mat.VecDense
	_ = solution.SolveVec(&left, mat.NewVecDense(len(entries), entries)) // positive definite, as the root is
	return mat.NewDense(size, size, solution.RawVector().Data)
}
