package unknown

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// The block of Λ, and its aspects.
const (
	Metric      Key = "metric"
	MetricScale Key = "metric_scale"
	MetricShape Key = "metric_shape"
)

// metric is the lower triangle of a symmetric S with ΛᵀΛ = R exp(S) R, where R is the
// symmetric root of the guess's.
type metric struct{ directions int }

func newMetric(guess *model.Game, _ Spec) (Block, error) {
	if guess.Scheme == model.HeatKernel {
		return axisMetric{len(guess.Mesh.Axes)}, nil
	}
	return metric{guess.Mesh.Directions}, nil
}

func (m metric) Size() int { return entry(m.directions, 0) }

// entry returns the place of S's entry (i, j) in the block, for j ≤ i.
func entry(i, j int) int { return i*(i+1)/2 + j }

// Annealed lists the entries off the diagonal, which early on would mimic other unknowns.
func (m metric) Annealed() (entries []int) {
	for i := range m.directions {
		for j := range i {
			entries = append(entries, entry(i, j))
		}
	}
	return entries
}

func (m metric) Set(g *model.Game, x []float64) (_ Derivative, err error) {
	size, root := m.directions, model.Root(g.Kinetic.Gram, m.directions)
	sandwich := func(inner mat.Matrix) (out model.Mat) {
		var product mat.Dense
		product.Product(root, inner, root)
		for i := range size {
			copy(out[i][:], product.RawRowView(i))
		}
		return out
	}
	// exp [S E; 0 S] holds exp S on its diagonal and the derivative along E above it.
	block := mat.NewDense(2*size, 2*size, nil)
	set := func(row, column, i, j int, value float64) {
		block.Set(row+i, column+j, value)
		block.Set(row+j, column+i, value)
	}
	for i := range size {
		for j := range i + 1 {
			set(0, 0, i, j, x[entry(i, j)])
			set(size, size, i, j, x[entry(i, j)])
		}
	}
	var exp mat.Dense
	d := MetricDerivative{directions: size}
	for i := range size {
		for j := range i + 1 {
			set(0, size, i, j, 1)
			exp.Exp(block)
			set(0, size, i, j, 0)
			d.grams = append(d.grams, sandwich(exp.Slice(0, size, size, 2*size)))
		}
	}
	g.Kinetic, err = model.NewKinetic(g.Kinetic.Q, model.Flipped(sandwich(exp.Slice(0, size, 0, size))), size)
	return d, err
}

// MetricDerivative is the [Derivative] of the block [Metric].
type MetricDerivative struct {
	directions int
	grams      []model.Mat // the change of ΛᵀΛ along each entry, in outward form
}

// Push implements [Derivative].
func (d MetricDerivative) Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	var dGram model.Mat
	for j, gram := range d.grams {
		for c := range gram {
			floats.AddScaled(dGram[c][:], dx[j], gram[c][:])
		}
	}
	pushKinetic(g, s, &dGram, 0, f)
}

// Pull implements [Derivative].
func (d MetricDerivative) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	inGram, _ := pullKinetic(g, s, f)
	for j, gram := range d.grams {
		for c := range gram {
			gradient[j] += model.Dot(&gram[c], &inGram[c])
		}
	}
}

// Aspects probes the mean of the diagonal of log Λ, and each entry less that mean.
func (d MetricDerivative) Aspects(*model.Game, *model.State) []Aspect {
	scale := make([]float64, len(d.grams))
	for i := range d.directions {
		scale[entry(i, i)] = 0.5 / float64(d.directions)
	}
	var shapes [][]float64
	for j := range scale {
		shape := make([]float64, len(scale))
		if shape[j] = 0.5; scale[j] > 0 {
			floats.Sub(shape, scale)
		}
		shapes = append(shapes, shape)
	}
	return []Aspect{{MetricScale, "Λ's scale", [][]float64{scale}}, {MetricShape, "Λ's shape", shapes}}
}

// A Metrical is the [Derivative] of the block [Metric] under any scheme.
type Metrical interface {
	RootChanges(g *model.Game) []*mat.Dense
}

// Penalties returns Λ's Frobenius norm.
func (d MetricDerivative) Penalties(g *model.Game) ([]float64, dense.Matrix) {
	trace := func(m model.Mat) float64 { return m[0][0] + m[1][1] + m[2][2] + m[3][3] }
	norm, slopes := math.Sqrt(trace(g.Kinetic.Gram)), dense.New(1, len(d.grams))
	for j, gram := range d.grams {
		slopes.Set(0, j, trace(gram)/(2*norm))
	}
	return []float64{norm}, slopes
}

// RootChanges returns the change of the symmetric Λ, in the paper's signs, along each entry.
func (d MetricDerivative) RootChanges(g *model.Game) (changes []*mat.Dense) {
	size := d.directions
	root, identity := model.Root(model.Flipped(g.Kinetic.Gram), size), mat.NewDiagDense(size, slices.Repeat([]float64{1}, size))
	var left, right mat.Dense // of the equation Λ X + X Λ = change of ΛᵀΛ
	left.Kronecker(root, identity)
	right.Kronecker(identity, root)
	left.Add(&left, &right)
	for _, gram := range d.grams {
		var entries []float64
		signed := model.Flipped(gram)
		for _, row := range signed[:size] {
			entries = append(entries, row[:size]...)
		}
		var solution mat.VecDense
		_ = solution.SolveVec(&left, mat.NewVecDense(len(entries), entries)) // positive definite, as the root is
		changes = append(changes, mat.NewDense(size, size, solution.RawVector().Data))
	}
	return changes
}
