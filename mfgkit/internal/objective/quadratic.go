package objective

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/optimise"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// forcing is the share of its gain that an inexact step may leave to the next. A
// conjugate step costs a third of a Gauss-Newton step, which gains all but about this.
const forcing = 1e-3

// Quadratic is the Gauss-Newton model of the misfit and the penalties about a point: a
// step d changes them by 2 Gradient·d + dᵀ JᵀJ d. It holds for the inflation and, if
// there is a tail, the deviations that the objective had when it was made.
type Quadratic struct {
	*Jacobian
	// Curvature stands for JᵀJ, and is that if the Jacobian is exact.
	Curvature gaussian.Linear
	Gradient  []float64
	Aliasing  []gaussian.Aliasing // of each source
}

// Quadratic returns the model about a point.
func (o *Objective) Quadratic(ctx context.Context, at *Point) (*Quadratic, error) {
	j, err := o.Differentiate(ctx, at)
	if err != nil {
		return nil, err
	}
	head, size := o.Space.Head(), o.Space.Size()
	q := &Quadratic{j, gaussian.Linear{Gram: dense.New(head, head), Tail: make([]float64, size-head)}, make([]float64, size), j.aliasing()}
	for source, info := range j.Information {
		weight, aliasing := o.weight(observe.Source(source)), q.Aliasing[source]
		dense.Axpy(q.Curvature.Gram.Data, weight/aliasing.Head, info.Gram.Data)
		dense.Axpy(q.Curvature.Tail, weight/aliasing.Tail, info.Information[head:])
		dense.Axpy(q.Gradient, weight, info.Gradient)
	}
	q.Curvature.Redundancy = o.redundancy()
	at.penalty.addGram(q.Curvature.Gram)
	dense.Axpy(q.Gradient, 1, at.penalty.gradient)
	return q, nil
}

func (j *Jacobian) aliasing() []gaussian.Aliasing {
	o := j.objective
	if o.Space.Head() == o.Space.Size() {
		return slices.Repeat([]gaussian.Aliasing{{Head: 1, Tail: 1}}, len(j.Information))
	}
	designs := make([]gaussian.Design, len(j.Information))
	for source, info := range j.Information {
		designs[source] = info.Design
		designs[source].Information = floats.ScaleTo(make([]float64, o.Space.Size()), o.weight(observe.Source(source)), info.Information)
	}
	return gaussian.MeanField(designs, o.Deviations, o.Space.Head(), o.redundancy())
}

// redundancy is how many more modes than sites V has, as a share. The cosines between walls
// reach beyond them, and so overlap.
func (o *Objective) redundancy() float64 {
	if basis := o.Space.Basis(unknown.Cost); basis != nil {
		return float64(basis.Resolved())/float64(basis.Sites()) - 1
	}
	return 0
}

// Linear states the model as a regression of the unknowns themselves, as if the point
// were x. With a tail the point must be the optimum, and is taken as exactly that: the
// curvature would magnify what is left of the gradient by the aliasing.
func (q *Quadratic) Linear(x []float64) gaussian.Linear {
	linear := q.Curvature
	linear.Projected = floats.ScaleTo(make([]float64, len(x)), -1, q.Gradient)
	for j := 0; len(linear.Tail) > 0 && j < len(x); j++ {
		linear.Projected[j] = x[j] / q.objective.Deviations[j] / q.objective.Deviations[j]
	}
	linear.AddProduct(linear.Projected, x)
	return linear
}

// Regression is Linear for the choice of a prior, and takes the gradient from the same rows as the
// curvature. Along what a surrogate's rows cannot tell apart, the exact one would promise evidence
// without bound.
func (q *Quadratic) Regression(x []float64) gaussian.Linear {
	linear := q.Linear(x)
	for source, info := range q.Information {
		if weight := q.objective.weight(observe.Source(source)); len(linear.Tail) == 0 && !q.Exact() {
			dense.Axpy(linear.Projected, weight, info.Gradient)
			dense.Axpy(linear.Projected, -weight, info.byRows)
		}
	}
	return linear
}

// Step is a move from the point of a model.
type Step struct {
	Move   []float64
	Gain   float64 // that the model promises of the objective
	Misfit float64 // that it expects after the move
}

// Step minimises the model together with the priors, whose precision is multiplied by
// one plus the damping. An inexact model does so until less than tolerance is left.
func (q *Quadratic) Step(ctx context.Context, damping, tolerance float64) (step Step, err error) {
	o, x := q.objective, q.point.X
	downhill, damped := make([]float64, len(x)), q.damped(damping)
	for j, sd := range o.Deviations {
		downhill[j] = -q.Gradient[j] - x[j]/(sd*sd)
	}
	if q.Exact() {
		step, err = q.exactStep(downhill, damped)
	} else {
		step, err = q.inexactStep(ctx, downhill, damped, tolerance)
		step.Gain += damping * o.Prior(step.Move)
	}
	if err == nil {
		step.Misfit = o.Misfit(q.point) + o.Prior(x) - step.Gain - o.Prior(floats.AddTo(downhill, x, step.Move))
	}
	return step, err
}

func (q *Quadratic) exactStep(downhill, deviations []float64) (Step, error) {
	model := q.Curvature
	model.Projected = downhill
	move, err := model.Mean(deviations)
	if err != nil {
		return Step{}, err
	}
	image := make([]float64, len(move))
	model.AddProduct(image, move)
	return Step{Move: move, Gain: 2*floats.Dot(downhill, move) - floats.Dot(image, move) - q.objective.Prior(move)}, nil
}

// inexactStep runs conjugate gradients on the exact precision, preconditioned by the
// curvature. Its gain is that of the damped model.
func (q *Quadratic) inexactStep(ctx context.Context, downhill, deviations []float64, tolerance float64) (step Step, err error) {
	precision, err := q.Curvature.Factorise(deviations, true)
	if err != nil {
		return step, err
	}
	step.Move, step.Gain, err = optimise.ConjugateGradients{
		Precondition: precision.Solve,
		Multiply:     func(dx []float64) ([]float64, error) { return q.multiply(ctx, dx, deviations) },
		Done:         func(gain, promise float64) bool { return promise <= max(tolerance, forcing*gain) },
	}.Solve(downhill)
	return step, err
}

// weighed multiplies residuals by the weight of their source.
func (q *Quadratic) weighed(residuals Residuals) Residuals {
	for s, set := range q.objective.Data {
		floats.Scale(q.objective.weight(set.Source()), residuals[s])
	}
	return residuals
}

// damped returns the deviations of the priors, narrowed by a damping.
func (q *Quadratic) damped(damping float64) []float64 {
	return floats.ScaleTo(make([]float64, len(q.Gradient)), 1/math.Sqrt(1+damping), q.objective.Deviations)
}

// multiply applies the exact posterior precision, by a tangent and an adjoint solve.
func (q *Quadratic) multiply(ctx context.Context, dx, deviations []float64) ([]float64, error) {
	changes, err := q.Push(ctx, dx)
	if err != nil {
		return nil, err
	}
	image, err := q.Pull(ctx, q.weighed(changes))
	if err != nil {
		return nil, err
	}
	q.point.penalty.addProduct(image, dx)
	for j, sd := range deviations {
		image[j] += dx[j] / (sd * sd)
	}
	return image, nil
}

// SecondOrderCorrection returns the move that cancels what an exact model did not
// foresee in the residuals of a trial. It needs no new derivatives.
func (q *Quadratic) SecondOrderCorrection(ctx context.Context, trial *Point, damping float64) ([]float64, error) {
	surprise, err := q.Push(ctx, floats.SubTo(make([]float64, len(trial.X)), trial.X, q.point.X))
	if err != nil {
		return nil, err
	}
	for s, c := range q.point.Comparisons {
		for i, predicted := range trial.Comparisons[s].Predicted {
			surprise[s][i] -= (predicted - c.Predicted[i]) / c.SD[i]
		}
	}
	pull := q.Curvature
	if pull.Projected, err = q.Pull(ctx, q.weighed(surprise)); err != nil {
		return nil, err
	}
	return pull.Mean(q.damped(damping))
}

// Root returns that of the posterior covariance of the head, and the logarithm of the
// volume by which the data shrink the whole prior.
func (q *Quadratic) Root() (root gaussian.Root, shrinkage float64, err error) {
	root, shrinkage, err = gaussian.NewRoot(q.Curvature.Gram, q.objective.Deviations)
	shrinkage += q.Curvature.TailShrinkage(q.objective.Deviations)
	for source, aliasing := range q.Aliasing {
		shrinkage += aliasing.Shrinkage(q.Information[source].Count)
	}
	return root, shrinkage, err
}

// Approximate returns the quadratic model about a point, with what its Root returns.
func (o *Objective) Approximate(ctx context.Context, at *Point) (q *Quadratic, root gaussian.Root, shrinkage float64, err error) {
	if q, err = o.Quadratic(ctx, at); err == nil {
		root, shrinkage, err = q.Root()
	}
	return q, root, shrinkage, err
}

// Leverages returns the share of each observation in its own prediction.
func (q *Quadratic) Leverages(ctx context.Context, root gaussian.Root) (Residuals, error) {
	leverages := make(Residuals, len(q.objective.Data))
	for s, set := range q.objective.Data {
		own, aliasing := make([]float64, len(set.Probes())), q.Aliasing[set.Source()]
		if err := q.EachRows(ctx, s, func(first int, rows dense.Matrix) { root.Variances(own[first:], rows) }); err != nil {
			return nil, err
		}
		for i, variance := range own {
			variance *= q.objective.weight(set.Source())
			own[i] = variance / aliasing.Head
			if c := q.point.Comparisons[s]; c.LeftOut(i) {
				own[i] = variance + (aliasing.Head-1)*observe.Faint*observe.Faint
			} else {
				own[i] += (1 - own[i]) * aliasing.TailShare
			}
		}
		leverages[s] = own
	}
	return leverages, nil
}

// Freedom returns the sum of a source's leverages, without a pass over its observations.
func (q *Quadratic) Freedom(source observe.Source, root gaussian.Root) float64 {
	info, aliasing, product := q.Information[source], q.Aliasing[source], dense.New(root.Rows, root.Cols)
	dense.Mul(product, q.objective.weight(source)/aliasing.Head, root.Matrix, info.Gram)
	ofHead := floats.Dot(product.Data, root.Data)
	return ofHead + (info.Count-ofHead)*aliasing.TailShare
}
