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
		p.Root = append(p.Root, trimmed(root.Row(i)))
	}
	if s.Basis != nil {
		p.CostSD, p.CostShapeSD = s.costDeviations(s.costChanges(p.Follows), root)
	}
	if p.Findings, err = s.identify(p); err != nil {
		return err
	}
	if r.Posterior = p; s.Basis != nil && s.temper == 1 {
		s.suspectNoise(r)
	}
	return nil
}

// costDeviations returns the deviations of V and of V less its mean in space. It
// uses up the derivatives of V.
func (s *Space) costDeviations(changes, root dense.Matrix) (whole, shape []float64) {
	means := s.centre(changes)
	shape = variances(changes, root)
	whole = slices.Clone(shape)
	for k, mean := range means {
		shared := covariances(root, mean)
		for i, ofMean := k*s.Guess.Mesh.Nodes, dense.Dot(mean, shared); i < (k+1)*s.Guess.Mesh.Nodes; i++ {
			whole[i] += 2*dense.Dot(changes.Row(i), shared) + ofMean
		}
	}
	return roots(whole), roots(shape)
}

// centre subtracts from each column its mean in space, and returns those of each step.
func (s *Space) centre(fields dense.Matrix) (means [][]float64) {
	nodes := s.Guess.Mesh.Nodes
	for first := 0; first < fields.Rows; first += nodes {
		mean := columnMeans(fields.Slice(first, first+nodes, 0, fields.Cols))
		for n := range nodes {
			dense.Axpy(fields.Row(first+n), -1, mean)
		}
		means = append(means, mean)
	}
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
