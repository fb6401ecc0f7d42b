package unknown

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// The block of F, and its aspects: α, or how much f rises over the densities that occur,
// and in a game with exits the level of f.
const (
	Coupling      Key = "coupling"
	CouplingRise  Key = "coupling_rise"
	CouplingLevel Key = "coupling_affine"
)

// coupling is F within a family, for all steps or for each. A power law has one entry,
// the logarithm of α over the guess's, and an expansion has one a term.
type coupling struct {
	CouplingModel
	expansion     *Expansion
	curves, terms int
	pivot         float64 // the density at which a power law's f stays as α changes
}

func newCoupling(guess *model.Game, spec Spec) (Block, error) {
	c := coupling{spec.Coupling, spec.Expansion, 1, 1, 1}
	if spec.Has(Scale) {
		c.pivot = guess.MeanDensity() // which parts α from the scale, whatever the units
	}
	if c.EachStep {
		c.curves = guess.Slices()
	}
	if c.Family != PowerLaw {
		if !c.expansion.sound() {
			return nil, errors.New("the terms of F do not fit together")
		}
		c.terms = len(c.expansion.Terms)
		return c, nil
	}
	for _, curve := range guess.Couplings {
		if _, isPower := curve.(model.Power); !isPower || c.expansion != nil {
			return nil, errors.New("a power law needs a guess with a power coupling")
		}
	}
	return c, nil
}

func (c coupling) Size() int { return c.curves * c.terms }

func (c coupling) Set(g *model.Game, x []float64) (Derivative, error) {
	d, couplings := CouplingDerivative{coupling: c, x: x}, make([]model.Coupling, c.curves)
	for k := range couplings {
		own := x[k*c.terms:][:c.terms]
		if c.expansion == nil {
			couplings[k] = c.powerLaw(g.Coupling(k).(model.Power), own[0])
			continue
		}
		var changes []func(float64) float64
		couplings[k], changes = c.expansion.coupling(g.Coupling(k), own)
		d.changes = append(d.changes, changes...)
	}
	g.Couplings = couplings
	return d, nil
}

func (c coupling) powerLaw(power model.Power, x float64) model.Coupling {
	alpha := power.Alpha * math.Exp(x)
	return model.Power{Scale: power.Scale * math.Pow(c.pivot, power.Alpha-alpha), Alpha: alpha}
}

// CouplingDerivative is the [Derivative] of the block [Coupling].
type CouplingDerivative struct {
	coupling
	x       []float64
	changes []func(m float64) float64 // of f along each term of an expansion
}

// Change returns that of f in slice k along entry j, at the load m.
func (d CouplingDerivative) Change(g *model.Game, j, k int, m float64) float64 {
	if m <= 0 || (d.EachStep && j/d.terms != k) {
		return 0
	}
	if d.expansion != nil {
		return d.changes[j](m)
	}
	_, slope := g.Coupling(k).Marginal(m)
	return slope * m * math.Log(m/d.pivot) // m f' is α f
}

// ScaleSlope returns the derivative of the logarithm of a power law's scale in its first entry.
func (d CouplingDerivative) ScaleSlope(g *model.Game) float64 {
	return -g.Coupling(0).(model.Power).Alpha * math.Log(d.pivot)
}

// Shifts implements [Shifter].
func (d CouplingDerivative) Shifts(g *model.Game, s *model.State, site int, shifts []float64) {
	for j := range shifts {
		shifts[j] = d.Change(g, j, site/g.Mesh.Nodes, g.Load(site, s.M[site]))
	}
}

// Push implements [Derivative].
func (d CouplingDerivative) Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	g.EachSite(func(i, k, _ int) {
		for j, share := range dx {
			f.Marginal[i] += share * d.Change(g, j, k, g.Load(i, s.M[i]))
		}
	})
}

// Pull implements [Derivative].
func (d CouplingDerivative) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	parallel.For(len(gradient), 1, func(j, _ int) {
		sum := 0.0
		for i, weight := range f.Marginal {
			sum += weight * d.Change(g, j, i/g.Mesh.Nodes, g.Load(i, s.M[i]))
		}
		gradient[j] += sum
	})
}

// Aspects probes each curve's log α, or the logarithm of its rise over the bulk of the densities.
func (d CouplingDerivative) Aspects(g *model.Game, s *model.State) []Aspect {
	aspect, sites := Aspect{Key: CouplingRise, Subject: "F's curvature"}, len(s.M)/d.curves
	for k, curve := range g.Couplings {
		probe := make([]float64, d.Size())
		if aspect.Probes = append(aspect.Probes, probe); d.expansion == nil {
			aspect.Subject, probe[k] = "α", 1
			continue
		}
		sorted := slices.Sorted(slices.Values(g.Loads(s.M[k*sites:][:sites])))
		low := max(stat.Quantile(0.1, stat.Empirical, sorted, nil), 1e-3*g.MeanDensity())
		high := max(stat.Quantile(0.9, stat.Empirical, sorted, nil), 1.001*low)
		fLow, _ := curve.Marginal(low)
		fHigh, _ := curve.Marginal(high)
		for j := range probe {
			probe[j] = (d.Change(g, j, k, high) - d.Change(g, j, k, low)) / (fHigh - fLow)
		}
	}
	if d.expansion == nil || g.Mesh.Exits == nil {
		return []Aspect{aspect}
	}
	return []Aspect{aspect, d.level(g)}
}

// level probes each curve's f at the mean density, against the scale of costs.
func (d CouplingDerivative) level(g *model.Game) Aspect {
	aspect, mean, scale := Aspect{Key: CouplingLevel, Subject: "F's affine part"}, g.MeanDensity(), g.CostScale()
	for k := range g.Couplings {
		probe := make([]float64, d.Size())
		for j := range probe {
			probe[j] = d.Change(g, j, k, mean) / scale
		}
		aspect.Probes = append(aspect.Probes, probe)
	}
	return aspect
}

// Leading reports whether entry j is among the first two terms of its curve. The others
// only refine them.
func (d CouplingDerivative) Leading(j int) bool { return j%d.terms < 2 }

// Penalties returns the paper's coefficients. For a power law that is β, where
// α = softplus(β) + 1.
func (d CouplingDerivative) Penalties(g *model.Game) ([]float64, dense.Matrix) {
	values, slopes := make([]float64, d.Size()), dense.New(d.Size(), d.Size())
	for j := range values {
		if e, term := d.expansion, j%d.terms; e != nil {
			values[j] = e.Start[term] + e.Scales[term]*d.x[j]
			slopes.Set(j, j, e.Scales[term])
			continue
		}
		alpha := g.Couplings[j].(model.Power).Alpha
		values[j] = math.Log(math.Expm1(alpha - 1))
		slopes.Set(j, j, -alpha/math.Expm1(1-alpha))
	}
	return values, slopes
}

// Convexity returns the printed convexity penalty with its gradient. It is the mean of
// -(f(r)-f(s))(r-s) over pairs of samples, which is -2 cov(f(r), r).
func (d CouplingDerivative) Convexity(g *model.Game) (value float64, gradient []float64) {
	if gradient = make([]float64, d.Size()); d.expansion == nil {
		return 0, gradient
	}
	knots, span := d.expansion.Knots, d.Samples
	if d.Shared {
		span = d.Terms
	}
	samples := span.or(Span{200, knots[0], knots[len(knots)-1]}).points()
	centre := stat.Mean(samples, nil)
	for k, curve := range g.Couplings {
		for _, r := range samples {
			weight := -2 * (r - centre) / float64(len(samples))
			marginal, _ := curve.Marginal(r)
			value += weight * marginal
			for j := k * d.terms; j < (k+1)*d.terms; j++ {
				gradient[j] += weight * d.changes[j](r)
			}
		}
	}
	return value, gradient
}

// Strides returns the share of a first-order method's rate that each entry should take.
// Terms that add to F are scaled to the guess's f', so their steps shrink with the mean
// ratio of g's f' to the guess's over the densities from low to high. From a steep guess
// they would otherwise dwarf the F that is sought.
func (d CouplingDerivative) Strides(g, guess *model.Game, low, high float64) []float64 {
	strides := slices.Repeat([]float64{1}, d.Size())
	if d.expansion == nil || d.expansion.Link != Sum {
		return strides
	}
	densities := Span{20, max(low, d.expansion.Knots[0]), high}.points()
	for k := range d.curves {
		ratio := 0.0
		for _, m := range densities {
			_, slope := g.Coupling(k).Marginal(m)
			_, guessed := guess.Coupling(k).Marginal(m)
			ratio += slope / guessed / float64(len(densities))
		}
		if ratio < 1 { // false also for the NaN of a flat guess
			floats.Scale(ratio, strides[k*d.terms:][:d.terms])
		}
	}
	return strides
}
