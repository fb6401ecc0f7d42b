package inverse

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Posterior is the Laplace approximation at a result's x and hyper-parameters.
type Posterior struct {
	Root        [][]float64 `json:"root"`        // RᵀR is the covariance of x; zeros that end a row are left out
	Follows     bool        `json:"V_follows_F"` // V also changes so as to cancel any change of f at the density
	DensitySD   []float64   `json:"m_sd"`
	CostSD      []float64   `json:"V_sd"`
	CostShapeSD []float64   `json:"V_shape_sd"` // of V less its mean in space
	LogEvidence float64     `json:"log_evidence"`
	Findings    []Finding   `json:"findings"`
}

// covarianceRoot returns the lower triangular R with RᵀR the posterior covariance,
// and the logarithm of the volume by which the data shrink the prior.
func covarianceRoot(gram dense.Matrix, deviations []float64) (root dense.Matrix, shrinkage float64, err error) {
	if root, err = (spectral.Linear{Gram: gram}).Factor(deviations, indices(0, len(deviations))); err != nil {
		return root, 0, err
	}
	dense.InvertLower(root)
	for i := range root.Rows {
		shrinkage -= math.Log(root.At(i, i))
		floats.Mul(root.Row(i), deviations)
	}
	return root, shrinkage, nil
}

func indices(from, to int) []int {
	list := make([]int, to-from)
	for i := range list {
		list[i] = from + i
	}
	return list
}

func roots(squares []float64) []float64 {
	for i, square := range squares {
		squares[i] = math.Sqrt(square)
	}
	return squares
}

func (s *search) addPosterior(r *Result) error {
	t, err := s.linearise(s.at, s.temper)
	if err != nil {
		return err
	}
	root, shrinkage, err := covarianceRoot(t.gram, s.deviations)
	if err != nil {
		return err
	}
	p := &Posterior{
		DensitySD: roots(variances(s.at.changes, root)), CostSD: make([]float64, s.Guess.Mesh.Nodes), CostShapeSD: make([]float64, s.Guess.Mesh.Nodes),
		LogEvidence: -(s.objective(s.at)+s.density.normaliser()+s.cost.normaliser())/2 - shrinkage,
	}
	r.Density.Leverages, r.Cost.Leverages = variances(s.at.densityRows.rows, root), variances(s.costRows.rows, root)
	p.Follows = s.held() != nil && s.flexible() && s.Unknowns.Coupling.Family != Known
	s.release(root, t.gram)
	for i := range root.Rows {
		row := root.Row(i)
		for len(row) > 0 && row[len(row)-1] == 0 {
			row = row[:len(row)-1]
		}
		p.Root = append(p.Root, row)
	}
	if s.Basis != nil {
		changes := s.costChanges(p.Follows)
		p.CostSD = roots(variances(changes, root))
		p.CostShapeSD = roots(variances(s.centre(changes), root))
	}
	if p.Findings, err = s.identify(p); err != nil {
		return err
	}
	r.Posterior = p
	return nil
}

// centre subtracts from each column its mean in space, step by step.
func (s *Space) centre(shapes dense.Matrix) dense.Matrix {
	nodes := s.Guess.Mesh.Nodes
	for first := 0; first < shapes.Rows; first += nodes {
		means := columnMeans(shapes.Slice(first, first+nodes, 0, shapes.Cols))
		for n := range nodes {
			dense.Axpy(shapes.Row(first+n), -1, means)
		}
	}
	return shapes
}

func columnMeans(m dense.Matrix) []float64 {
	means := make([]float64, m.Cols)
	dense.MulVecT(means, m, slices.Repeat([]float64{1 / float64(m.Rows)}, m.Rows))
	return means
}

// SD returns the deviation of a quantity with these derivatives in the first entries of x.
func (p *Posterior) SD(derivatives []float64) float64 {
	sum := 0.0
	for _, row := range p.Root {
		common := min(len(row), len(derivatives))
		sum += math.Pow(floats.Dot(row[:common], derivatives[:common]), 2)
	}
	return math.Sqrt(sum)
}

// Sample draws a vector about x.
func (p *Posterior) Sample(x []float64, random *rand.Rand) []float64 {
	sample := slices.Clone(x)
	for _, row := range p.Root {
		dense.Axpy(sample, random.NormFloat64(), row)
	}
	return sample
}
