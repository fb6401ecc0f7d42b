package exact

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// mostJoint is the most unknowns for which a dense factor costs less than the chains do.
const mostJoint = 4500

// prepare chooses the proposals. Any normal is a valid one, so the fit's stands in for a joint
// one that cannot be had, as for want of memory.
func (p *Posterior) prepare(ctx context.Context) {
	if p.proposal = p.laplace; len(p.laplace.Tail) > 0 && len(p.laplace.Mean) <= mostJoint {
		if joint, err := p.joint(ctx); err == nil {
			p.proposal = joint
		}
	}
	p.lines = p.findLines()
}

// joint returns Laplace's approximation with V's tail in the head. The fit takes the tail as
// independent of the head, which suits a band, but such samples miss precise data by far.
func (p *Posterior) joint(ctx context.Context) (*posterior.Sampler, error) {
	l := p.laplace
	series := l.Space.Series[unknown.Cost]
	series.Tail = 0
	space, err := unknown.NewSpace(l.Space.Guess, l.Space.WithSeries(unknown.Cost, series))
	if err != nil {
		return nil, err
	}
	o, mode, err := p.objective(space)
	if err != nil {
		return nil, err
	}
	q, root, _, err := o.Approximate(ctx, mode)
	if err != nil {
		return nil, err
	}
	// The modes that were not fitted are zero in the fit, but not at the joint optimum.
	step, err := q.Step(ctx, 0, 0.01)
	if err != nil {
		return nil, err
	}
	floats.Add(step.Move, l.Mean)
	return &posterior.Sampler{Laplace: &posterior.Laplace{Root: root}, Space: space, Mean: step.Move}, nil
}

// findLines returns two directions for each entry on which the game depends nonlinearly, such
// as the logarithm of ν, whose tails are often heavy. Along the first, all other entries move by
// their conditional means under Laplace's approximation. Along the second the other nonlinear entries stay
// fixed, which suits a tail in which the likelihood is flat.
func (p *Posterior) findLines() (lines [][]float64) {
	l := p.laplace
	for _, part := range l.Space.Parts {
		for j := part.From; j < part.To && !part.Linear && l.Space.Basis(part.Key) == nil; j++ {
			if !slices.Contains(l.Held, j) {
				lines = append(lines, p.slopes(p.proposal.Root, j))
			}
		}
	}
	if count := len(lines); count > 1 {
		var duals mat.Dense
		identity := mat.NewDiagDense(count, slices.Repeat([]float64{1}, count))
		err := duals.Solve(mat.NewDense(count, len(p.free), slices.Concat(lines...)), identity)
		for j := 0; err == nil && j < count; j++ {
			lines = append(lines, mat.Col(nil, j, &duals))
		}
	}
	for _, line := range lines {
		floats.Scale(1/floats.Norm(line, 2), line)
	}
	return lines
}

// slopes returns the derivatives of an entry in the free normals of a root.
func (p *Posterior) slopes(root gaussian.Root, entry int) []float64 {
	slopes := make([]float64, len(p.free))
	for i, j := range p.free {
		if j < root.Rows {
			slopes[i] = root.At(j, entry)
		}
	}
	return slopes
}
