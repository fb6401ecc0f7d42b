package objective

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// Chunk is how many rows of derivatives are held at once.
const Chunk = 2048

// The diagonal of the tail's information is estimated from so many random residuals, and
// averaged over so many modes of like frequency. Its relative error is then about 0.2.
const (
	tailProbes = 6
	tailWindow = 8
)

// Residuals has a value for each observation of each data set. A set may be nil, for zeros.
type Residuals [][]float64

// Jacobian is the derivative of the residuals at a point, under the true noise. It holds
// while the objective's data and space stay as they are.
type Jacobian struct {
	*Sensitivity
	Information [observe.Sources]Information

	objective *Objective
	point     *Point
}

// Information is what one source's data tell of the unknowns. Only the gradient is always
// exact: the Gram matrix may be a surrogate's, and the tail is an estimate.
type Information struct {
	gaussian.Design
	Gram     dense.Matrix // JᵀJ over the head
	Gradient []float64    // Jᵀr

	byRows []float64 // Jᵀr by the rows of the Gram matrix
}

// exact reports whether the rows of the head are the whole Jacobian.
func (o *Objective) exact() bool { return o.surrogate == nil && o.Space.Head() == o.Space.Size() }

// solves is how many a factor should suit: many, unless only iterative solves are affordable.
func (o *Objective) solves() int {
	if o.surrogate != nil {
		return 1
	}
	return Chunk
}

// Exact reports whether the Gram matrices are all of JᵀJ.
func (j *Jacobian) Exact() bool { return j.objective.exact() }

// Differentiate returns the Jacobian at a point, which keeps it.
func (o *Objective) Differentiate(ctx context.Context, at *Point) (*Jacobian, error) {
	if at.jacobian != nil {
		return at.jacobian, nil
	}
	sensitivity, err := o.Sensitivity(ctx, at.Point)
	if err != nil {
		return nil, err
	}
	j := &Jacobian{Sensitivity: sensitivity, objective: o, point: at}
	for source := range observe.Sources {
		if j.Information[source], err = j.inform(ctx, source); err != nil {
			return nil, err
		}
	}
	at.jacobian = j
	return j, nil
}

func (j *Jacobian) inform(ctx context.Context, source observe.Source) (info Information, err error) {
	o, head := j.objective, j.objective.Space.Head()
	info.Gram, info.Gradient, info.Design = dense.New(head, head), make([]float64, o.Space.Size()), o.design(source)
	residuals := j.Select(source, func(s int) []float64 { return j.point.Comparisons[s].Residuals })
	for s, own := range residuals {
		if own == nil {
			continue
		}
		err := j.EachRows(ctx, s, func(first int, rows dense.Matrix) {
			dense.Gram(info.Gram, rows)
			dense.MulVecT(info.Gradient[:head], rows, own[first:][:rows.Rows])
		})
		if err != nil {
			return info, err
		}
	}
	gaussian.Symmetrise(info.Gram)
	for i := range head {
		info.Information[i] = info.Gram.At(i, i)
	}
	if info.byRows = info.Gradient; !j.Exact() && info.Count > 0 {
		if info.Gradient, err = j.pull(ctx, residuals, firm); err == nil && head < o.Space.Size() {
			err = j.probeTail(ctx, source, info.Information[head:])
		}
	}
	if err == nil && math.IsNaN(floats.Sum(info.Gradient)+floats.Sum(info.Information)) {
		err = ErrNotFinite
	}
	return info, err
}

// design counts a source's observations, and the share of the sites that they read singly.
func (o *Objective) design(source observe.Source) gaussian.Design {
	design, sites := gaussian.Design{Information: make([]float64, o.Space.Size())}, o.Space.Guess.AllSites()
	read, distinct := make([]bool, sites), 0
	for _, set := range o.Data {
		if set.Source() != source {
			continue
		}
		design.Count += float64(len(set.Probes()))
		for _, probe := range set.Probes() {
			if site := probe.Stencil[0].Node % sites; len(probe.Stencil) == 1 && !read[site] {
				read[site], distinct = true, distinct+1
			}
		}
	}
	design.Saturation = float64(distinct) / float64(sites)
	return design
}

// probeTail estimates the diagonal of JᵀJ by Hutchinson's method.
func (j *Jacobian) probeTail(ctx context.Context, source observe.Source, diagonal []float64) error {
	random := rand.New(rand.NewPCG(1, 7))
	for range tailProbes {
		pulled, err := j.Pull(ctx, j.Select(source, func(s int) []float64 {
			signs := make([]float64, len(j.point.Comparisons[s].Residuals))
			for i := range signs {
				signs[i] = float64(2*random.IntN(2) - 1)
			}
			return signs
		}))
		if err != nil {
			return err
		}
		for i, value := range pulled[len(pulled)-len(diagonal):] {
			diagonal[i] += value * value / tailProbes
		}
	}
	for window := range slices.Chunk(diagonal, tailWindow) {
		copy(window, slices.Repeat([]float64{stat.Mean(window, nil)}, len(window)))
	}
	return nil
}

// Select returns residuals that are nil but for the sets of one source.
func (j *Jacobian) Select(source observe.Source, of func(set int) []float64) Residuals {
	residuals := make(Residuals, len(j.objective.Data))
	for s, set := range j.objective.Data {
		if set.Source() == source {
			residuals[s] = of(s)
		}
	}
	return residuals
}

// EachRows visits the derivatives of a set's residuals in the head, some rows at a time.
func (j *Jacobian) EachRows(ctx context.Context, set int, visit func(first int, rows dense.Matrix)) error {
	return j.eachRows(ctx, set, j.Sensitivity, visit)
}

func (j *Jacobian) eachRows(ctx context.Context, set int, density *Sensitivity, visit func(first int, rows dense.Matrix)) error {
	operator, c := j.objective.Data[set].Operator, j.point.Comparisons[set]
	count, head := len(c.Gains), density.values.Cols
	buffer, nuisance := dense.New(min(count, Chunk), head), make([]float64, head)
	pass := func(visit func(first int, rows dense.Matrix)) {
		for first := 0; first < count && ctx.Err() == nil; first += Chunk {
			rows := buffer.Slice(0, min(count-first, Chunk), 0, head)
			parallel.For(rows.Rows, 256, func(lo, hi int) {
				for i := lo; i < hi; i++ {
					clear(rows.Row(i))
					operator.Row(rows.Row(i), first+i, density)
					floats.Scale(c.Gains[first+i], rows.Row(i))
				}
			})
			visit(first, rows)
		}
	}
	if c.Nuisance != nil {
		pass(func(first int, rows dense.Matrix) { dense.MulVecT(nuisance, rows, c.Nuisance[first:][:rows.Rows]) })
	}
	pass(func(first int, rows dense.Matrix) {
		for i := 0; c.Nuisance != nil && i < rows.Rows; i++ {
			dense.Axpy(rows.Row(i), -c.Nuisance[first+i], nuisance)
		}
		visit(first, rows)
	})
	return ctx.Err()
}

// Response returns the change of the density with a change of the unknowns.
func (j *Jacobian) Response(ctx context.Context, dx []float64) ([]float64, error) {
	change, err := j.response(ctx, dx)
	return change.Density, err
}

// response returns that of all that the data read.
func (j *Jacobian) response(ctx context.Context, dx []float64) (observe.Fields, error) {
	o, at := j.objective, j.point
	motion := o.motion(at.Game, at.State)
	if j.Exact() {
		return observe.Fields{At: at.Point, X: dx, Density: j.times(dx), Motion: motion.fields(func(q observe.Quantity) []float64 { return j.motion[q].times(dx) })}, nil
	}
	system, err := o.linearise(ctx, at.Point, o.solves(), loose)
	if err != nil {
		return observe.Fields{}, err
	}
	forcing, change := at.Game.NewForcing(), at.Game.NewDelta()
	at.Push(dx, forcing)
	err = system.Tangent(ctx, forcing, change)
	fields := observe.Fields{At: at.Point, X: dx, Density: change.Densities(), Motion: motion.push(forcing, change)}
	o.pushCorrection(fields.Density, dx)
	return fields, err
}

// Push returns the change of the residuals with a change of the unknowns.
func (j *Jacobian) Push(ctx context.Context, dx []float64) (Residuals, error) {
	change, err := j.response(ctx, dx)
	if err != nil {
		return nil, err
	}
	changes := make(Residuals, len(j.objective.Data))
	for s, set := range j.objective.Data {
		changes[s] = j.point.Comparisons[s].Whiten(set.Push(change))
	}
	return changes, nil
}

// Pull is the transpose of Push.
func (j *Jacobian) Pull(ctx context.Context, residuals Residuals) ([]float64, error) {
	return j.pull(ctx, residuals, loose)
}

func (j *Jacobian) pull(ctx context.Context, residuals Residuals, accuracy float64) ([]float64, error) {
	gradient := j.objective.pullData(j.point, residuals)
	switch {
	case isZero(gradient):
	case j.Exact():
		dense.MulVecT(gradient.X, j.values, gradient.Density)
		for _, q := range observe.Quantities(j.objective.Data) {
			dense.MulVecT(gradient.X, j.motion[q].values, gradient.Motion[q])
		}
	default:
		return gradient.X, j.objective.pullEquilibrium(ctx, j.point, gradient, j.objective.solves(), accuracy)
	}
	return gradient.X, nil
}

// isZero reports whether a gradient has no part in the equilibrium.
func isZero(gradient observe.Fields) bool {
	nonzero := func(weight float64) bool { return weight != 0 }
	for _, weights := range gradient.Motion {
		if slices.ContainsFunc(weights, nonzero) {
			return false
		}
	}
	return !slices.ContainsFunc(gradient.Density, nonzero)
}
