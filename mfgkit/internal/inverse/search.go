package inverse

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

const (
	firstModes   = 80
	maxModes     = 1280
	maxBasisSize = 1 << 26 // modes times sites, or times observations
)

// search is what all optimisers share: the current point, the priors and the history.
type search struct {
	misfit
	at         *point
	tuner      spectral.Tuner
	kernel     spectral.Kernel
	deviations []float64 // of the priors
	temper     float64   // how many times too large the density's noise is taken
	damping    float64
	history    history
	report     Report
	method     Method
}

func (s *search) rms() float64 {
	return math.Sqrt((s.at.density.squares + s.at.cost.squares) / float64(s.observations()))
}

func (s *search) observations() int { return len(s.density.list) + len(s.cost.list) }

func (s *search) record() {
	s.report(s.history.count, s.rms())
	s.history.add(s.at.state.M)
}

// startingTemper makes the guess's residuals about three times the noise.
func (s *search) startingTemper() float64 {
	return max(1, math.Sqrt(s.at.density.squares/float64(max(len(s.density.list), 1)))/3)
}

// tune sets the priors, choosing what the kernel leaves open.
func (s *search) tune(t tangent) {
	if s.deviations = s.scalarDeviations(); !s.Unknowns.Cost {
		return
	}
	x, others := s.tuningPoint()
	s.kernel = s.tuner.Tune(s.Basis, t.linear(x), others)
	s.deviations = slices.Concat(s.deviations, s.kernel.Deviations(s.Basis))
}

// tuningPoint returns x and the scalars' deviations as the choice of a kernel sees them.
// Beside an unobserved V the scalars stay where they are: free along the tangent, they
// could explain the data with no V at all.
func (s *search) tuningPoint() (x, scalars []float64) {
	x, scalars = slices.Clone(s.at.x), slices.Clone(s.deviations[:s.scalars()])
	if s.unobserved() {
		clear(x[:len(scalars)])
		clear(scalars)
	}
	return x, scalars
}

func (s *search) scalarDeviations() []float64 {
	deviations := slices.Repeat([]float64{1}, s.scalars())
	for block, weight := range s.weights.Of {
		if weight > 0 {
			floats.Scale(negligible, s.Part(Block(block), deviations))
		}
	}
	for _, j := range s.held() {
		deviations[j] = 1e-12
	}
	// Some unknowns are set free only as the noise falls: the metric's off-diagonal
	// entries, which early on would mimic others and trap the search, and all of them
	// beside an unobserved V, which they would otherwise shrink.
	if s.unobserved() {
		floats.Scale(1/s.temper, deviations)
	}
	for i := 0; s.Unknowns.Metric && i < s.Guess.Mesh.Directions; i++ {
		floats.Scale(1/s.temper, s.Part(Metric, deviations)[i*(i+1)/2:][:i])
	}
	return deviations
}

func (s *search) canGrow() bool {
	return s.Unknowns.Cost && !s.complete && s.modes < maxModes && 2*s.modes*max(s.Guess.Sites(), s.observations()) <= maxBasisSize
}

// cramped reports whether more modes are both wanted and affordable. They are wanted
// if the data still see the fastest ones, or if a rougher kernel might explain more.
func (s *search) cramped(t tangent) bool {
	if !s.canGrow() {
		return false
	}
	for j := s.size() - len(s.Basis.Modes)/10; j < s.size(); j++ {
		if s.deviations[j]*s.deviations[j]*t.gram.At(j, j) > 1 {
			return true
		}
	}
	move, _, err := s.propose(t, 0)
	return err == nil && s.Unknowns.Kernel.Lengths[0] == 0 && !Plausible(s.squares(s.at)+t.change(move), s.observations())
}

// Plausible reports whether noise alone explains a sum of so many squared residuals.
func Plausible(squares float64, count int) bool {
	return squares < float64(count)+5*math.Sqrt(2*float64(count))
}

// grow doubles the basis, which leaves the game as it is.
func (s *search) grow() error {
	s.setBasis(2 * s.modes)
	at, err := s.place(append(slices.Clone(s.at.x), make([]float64, s.size()-len(s.at.x))...))
	if err == nil {
		s.settle(at, s.at.state)
		s.at = at
	}
	return err
}

// prepare tunes the priors at the current point, with as many modes as that needs.
func (s *search) prepare(ctx context.Context) (tangent, error) {
	for {
		t, err := s.linearise(s.at, s.temper)
		if err != nil {
			return t, err
		}
		if s.tune(t); ctx.Err() != nil || !s.cramped(t) {
			return t, ctx.Err()
		}
		if err := s.grow(); err != nil {
			return t, err
		}
	}
}

func (s *search) squares(at *point) float64 {
	return at.density.squares/(s.temper*s.temper) + at.cost.squares
}

func (s *search) prior(x []float64) float64 {
	sum := 0.0
	for j, value := range x {
		sum += value * value / (s.deviations[j] * s.deviations[j])
	}
	return sum
}

func (s *search) objective(at *point) float64 {
	return s.squares(at) + at.penalty.value + s.prior(at.x)
}

// damped returns the deviations of the priors, narrowed by a damping.
func (s *search) damped(damping float64) []float64 {
	return floats.ScaleTo(slices.Clone(s.deviations), 1/math.Sqrt(1+damping), s.deviations)
}

// propose returns the move that minimises the tangent's damped objective,
// and how much it promises to gain.
func (s *search) propose(t tangent, damping float64) (move []float64, gain float64, err error) {
	downhill := spectral.Linear{Gram: t.gram, Projected: make([]float64, len(t.gradient))}
	for j, slope := range t.gradient {
		downhill.Projected[j] = -slope - s.at.x[j]/(s.deviations[j]*s.deviations[j])
	}
	move, _, err = downhill.Posterior(s.damped(damping))
	if err != nil {
		return nil, 0, err
	}
	return move, s.prior(s.at.x) - s.prior(floats.AddTo(slices.Clone(move), move, s.at.x)) - t.change(move), nil
}
