package unknown

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Family is a kind of unknown coupling.
type Family int

// The families.
const (
	Known        Family = iota
	PowerLaw            // α is unknown
	Convex              // log f' changes by a Chebyshev series in log m
	Polynomial          // f' changes by a Chebyshev series in m
	Monomials           // F changes by powers of m
	Fourier             // by random Fourier features
	PseudoPoints        // by a Matérn 5/2 process, given by its values at pseudo points
	Library             // F is a positive sum of given functions
)

// AnyConvex is the default family for an F of unknown form.
var AnyConvex = CouplingModel{Family: Convex, Terms: Span{Count: 8}}

// Span is so many even points from Low to High. Zeros stand for defaults.
type Span struct {
	Count int
	Low   float64
	High  float64
}

func (s Span) or(other Span) Span {
	if s.High == 0 {
		s.Low, s.High = other.Low, other.High
	}
	s.Count = cmp.Or(s.Count, other.Count)
	return s
}

func (s Span) points() []float64 { return floats.Span(make([]float64, s.Count), s.Low, s.High) }

// CouplingModel is a family with its settings.
type CouplingModel struct {
	Family   Family
	Terms    Span // their number, and the densities that they are laid over
	Samples  Span // of the printed convexity penalty
	Shared   bool // the samples are the pseudo points
	EachStep bool
}

// Expand builds the family's expansion about a guess, if it has one, for observed
// densities from low to high. A Library takes its functions, and Fourier features a seed.
func (c CouplingModel) Expand(game *model.Game, low, high float64, library []model.Coupling, seed uint64) (*Expansion, error) {
	if game.Capacity != nil { // F is a function of the load
		low, high = low/floats.Max(game.Capacity), high/floats.Min(game.Capacity)
	}
	family, guess, mean := c.Family, game.Coupling(0), game.MeanDensity()
	if family == Known || family == PowerLaw {
		return nil, nil
	}
	_, typical := guess.Marginal(mean)
	if !(typical > 0) {
		return nil, errors.New("the guess's f is flat at the mean density, and so sets no scale for F; start from a rising one")
	}
	low, high = low/2, 1.25*high // for densities that nobody observed
	span := c.Terms.or(Span{Low: max(low, 1e-3*mean), High: high})
	if family == Convex || family == Polynomial {
		low, high = span.Low, span.High // a Chebyshev series ends with its interval
	}
	e := &Expansion{Anchor: mean, Knots: floats.LogSpan(make([]float64, 200), max(min(low, span.Low), 1e-3*mean), max(high, span.High))}
	e.Start, e.Scales = make([]float64, span.Count), slices.Repeat([]float64{1}, span.Count)
	size := typical * mean * mean // of F
	switch family {
	case Convex:
		e.Link = Exponential
		e.chebyshev(span.Count, 1.5, math.Log)
	case Polynomial:
		e.chebyshev(span.Count, 2*typical, func(m float64) float64 { return m })
	case Monomials:
		e.monomials(guess, span, size)
	case Fourier:
		e.fourier(span.Count, size, seed)
	case PseudoPoints:
		if err := e.process(guess, span.points(), size); err != nil {
			return nil, err
		}
	case Library:
		e.Link, e.Knots = Softplus, floats.LogSpan(make([]float64, 600), 1e-3*mean, 2*span.High)
		e.library(library, typical)
	}
	if (family == Convex || family == Polynomial) && game.Mesh.Exits != nil { // who leaves stops paying, so f's level matters
		e.Terms = append(e.Terms, Term{Curvatures: make([]float64, len(e.Knots)), Potential: game.CostScale() * mean, Marginal: game.CostScale()})
		e.Start, e.Scales = append(e.Start, 0), append(e.Scales, 1)
	}
	for j, term := range e.Terms {
		if sum := floats.Sum(term.Curvatures) + term.Potential + term.Marginal; math.IsNaN(sum) || math.IsInf(sum, 0) {
			return nil, fmt.Errorf("term %d of F is flat at the mean density, or not finite for m up to %.3g; leave it out or scale it", j+1, e.Knots[len(e.Knots)-1])
		}
	}
	return e, nil
}

// chebyshev changes only the curvature, since without exits no density reveals the rest. The
// first two terms are broad, and the others fall off as a smooth curve's do.
func (e *Expansion) chebyshev(count int, broad float64, stretch func(float64) float64) {
	low, high := stretch(e.Knots[0]), stretch(e.Knots[len(e.Knots)-1])
	for j := range count {
		term := Term{Curvatures: make([]float64, len(e.Knots))}
		for i, m := range e.Knots {
			term.Curvatures[i] = broad * math.Cos(float64(j)*math.Acos(min(max(2*(stretch(m)-low)/(high-low)-1, -1), 1)))
		}
		floats.Scale(1/float64(max(j*j*j, 1)), term.Curvatures)
		e.Terms = append(e.Terms, term)
	}
}

func (e *Expansion) monomials(guess model.Coupling, span Span, size float64) {
	for j := range span.Count {
		degree := float64(j + 1)
		e.Scales[j] = size / math.Pow(e.Anchor, degree) / degree
		e.Terms = append(e.Terms, e.tabulate(model.Power{Scale: degree, Alpha: degree - 1}, e.Scales[j]))
	}
	// The guess's own coefficients, by least squares.
	span.Count = 50
	design, values := dense.New(span.Count, len(e.Terms)), make([]float64, span.Count)
	for i, m := range span.points() {
		values[i] = 1e5 * guess.Potential(m) / size
		for j := range e.Terms {
			design.Set(i, j, 1e5*e.Scales[j]*math.Pow(m, float64(j+1))/size)
		}
	}
	fit := gaussian.Linear{Gram: gaussian.Gram(design), Projected: make([]float64, design.Cols)}
	dense.MulVecT(fit.Projected, design, values)
	if x, err := fit.Mean(slices.Repeat([]float64{1}, design.Cols)); err == nil {
		floats.MulTo(e.Start, x, e.Scales)
	}
}

// fourier draws features of the Gaussian kernel whose length is half the mean density.
func (e *Expansion) fourier(count int, size float64, seed uint64) {
	random := rand.New(rand.NewPCG(seed, 3))
	for j := range count {
		frequency, phase := 2*random.NormFloat64()/e.Anchor, 2*math.Pi*random.Float64()
		e.Scales[j] = size * math.Sqrt(2/float64(count))
		e.Terms = append(e.Terms, e.tabulate(model.Custom{
			F:      func(m float64) float64 { return math.Cos(frequency*m + phase) },
			First:  func(m float64) float64 { return -frequency * math.Sin(frequency*m+phase) },
			Second: func(m float64) float64 { return -frequency * frequency * math.Cos(frequency*m+phase) },
		}, e.Scales[j]))
	}
}

// process whitens the kernel's sections at the pseudo points, so that |x|² is the
// squared norm of F's change in the kernel's Hilbert space.
func (e *Expansion) process(guess model.Coupling, points []float64, size float64) error {
	rate := math.Sqrt(5) / e.Anchor
	section := func(centre float64) model.Coupling {
		of := func(form func(d, s float64) float64) func(float64) float64 {
			return func(m float64) float64 {
				s := rate * math.Abs(m-centre)
				return form(m-centre, s) * math.Exp(-s)
			}
		}
		return model.Custom{
			F:      of(func(_, s float64) float64 { return 1 + s + s*s/3 }),
			First:  of(func(d, s float64) float64 { return -rate * rate * d * (1 + s) / 3 }),
			Second: of(func(_, s float64) float64 { return -rate * rate * (1 + s - s*s) / 3 }),
		}
	}
	root, sections := dense.New(len(points), len(points)), make([]Term, len(points))
	for i, centre := range points {
		kernel := section(centre)
		for j, other := range points[:i+1] {
			root.Set(i, j, kernel.Potential(other))
		}
		root.Row(i)[i] += 1e-10
		sections[i], e.Start[i] = e.tabulate(kernel, size), guess.Potential(centre)/size
	}
	if err := dense.Cholesky(root); err != nil {
		return fmt.Errorf("the pseudo points of F lie too close together; use fewer: %w", err)
	}
	dense.SolveLower(root, e.Start)
	dense.InvertLower(root)
	for i := range points {
		term := Term{Curvatures: make([]float64, len(e.Knots))}
		for j, weight := range root.Row(i)[:i+1] {
			term.add(weight, sections[j])
		}
		e.Terms = append(e.Terms, term)
	}
	return nil
}

// library starts each function with an equal share of the guess's f' at the mean density.
func (e *Expansion) library(functions []model.Coupling, typical float64) {
	for j, function := range functions {
		_, slope := function.Marginal(e.Anchor)
		e.Units = append(e.Units, typical/slope)
		e.Terms = append(e.Terms, e.tabulate(function, typical/slope))
		e.Start[j], e.Scales[j] = math.Log(math.Expm1(1/float64(len(functions)))), softplusSpread
	}
}
