package inverse

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Weights are those of the paper's penalties on the scalar unknowns. One that is
// positive replaces its block's prior.
type Weights struct {
	Of        [Cost]float64
	Convexity float64
}

// negligible is the deviation of a prior that a printed penalty replaces. It only
// keeps the steps finite.
const negligible = 100

// penalty is the sum of the printed penalties, with half its gradient and half its
// Gauss-Newton matrix, over the scalar unknowns.
type penalty struct {
	value    float64
	gradient []float64
	gram     dense.Matrix
}

// square adds weight·value², where value has these derivatives from entry first on.
func (p *penalty) square(weight, value float64, first int, slopes ...float64) {
	p.value += weight * value * value
	floats.AddScaled(p.gradient[first:][:len(slopes)], weight*value, slopes)
	for j, slope := range slopes {
		floats.AddScaled(p.gram.Row(first + j)[first:][:len(slopes)], weight*slope, slopes)
	}
}

func (f *misfit) penalise(x []float64, g *model.Game, along *model.Variations) penalty {
	p := penalty{0, make([]float64, f.scalars()), dense.New(f.scalars(), f.scalars())}
	for block, weight := range f.weights.Of {
		from, to := f.Range(Block(block))
		if weight == 0 || from == to {
			continue
		}
		switch Block(block) {
		case Coupling:
			for j := range to {
				value, slope := f.coefficient(g, x, j)
				p.square(weight, value, j, slope)
			}
		case Exponent:
			p.square(weight, g.Kinetic.Q, from, g.Kinetic.Q-1)
		case Viscosity:
			p.square(weight, g.Nu, from, g.Nu)
		case Metric:
			norm := math.Sqrt(trace(g.Kinetic.Gram))
			var slopes []float64
			for _, motion := range along.Motions[len(along.Motions)-(to-from):] {
				slopes = append(slopes, trace(motion.Gram)/(2*norm))
			}
			p.square(weight, norm, from, slopes...)
		}
	}
	if f.weights.Convexity > 0 && f.Expansion != nil {
		f.rewardSlope(&p, g, along)
	}
	return p
}

func trace(m model.Mat) float64 { return m[0][0] + m[1][1] + m[2][2] + m[3][3] }

// coefficient returns what the paper penalises in entry j of the coupling, with its
// derivative. For a power law that is β, where α = softplus(β) + 1.
func (f *misfit) coefficient(g *model.Game, x []float64, j int) (value, slope float64) {
	if e := f.Expansion; e != nil {
		term := j % len(e.Terms)
		return e.Start[term] + e.Scales[term]*x[j], e.Scales[term]
	}
	alpha := g.Couplings[j].(model.Power).Alpha
	return math.Log(math.Expm1(alpha - 1)), -alpha / math.Expm1(1-alpha)
}

// rewardSlope adds the printed convexity penalty, the mean of -(f(r)-f(s))(r-s) over
// pairs of samples, which is -2 cov(f(r), r).
func (f *misfit) rewardSlope(p *penalty, g *model.Game, along *model.Variations) {
	knots := f.Expansion.Knots
	span := f.Unknowns.Coupling.Samples
	if f.Unknowns.Coupling.Shared {
		span = f.Unknowns.Coupling.Terms
	}
	samples := span.or(Span{200, knots[0], knots[len(knots)-1]}).points()
	centre := stat.Mean(samples, nil)
	for k, coupling := range g.Couplings {
		for _, r := range samples {
			weight := -2 * f.weights.Convexity * (r - centre) / float64(len(samples))
			marginal, _ := coupling.Marginal(r)
			p.value += weight * marginal
			for j := k * f.terms(); j < (k+1)*f.terms(); j++ {
				p.gradient[j] += weight * along.Curves[j](k, r) / 2
			}
		}
	}
}
