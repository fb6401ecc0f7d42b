package unknown

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// The block of the slowing law, which is also the aspect of its curve over the densities that
// occur, and the aspects of its three numbers.
const (
	Slowing          Key = "slowing"
	SlowingDensity   Key = "slowing_density"
	SlowingPower     Key = "slowing_power"
	SlowingSharpness Key = "slowing_sharpness"
)

// The prior deviations of the logits of the power and of the sharpness.
const (
	powerSpread     = 1.5
	sharpnessSpread = 0.6
)

// SlowingLaw is the block [Slowing], and its own derivative. Its entries move the logarithm of the
// density, and the logits of the power and of the sharpness. So the power stays below 1,
// and the flux rises with the density.
type SlowingLaw struct {
	most     float64 // the bound of the power: more than 1 only in a score test of a steeper law
	sharpest float64 // that of the sharpness, beyond which the law has a kink and its powers overflow
}

func newSlowing(guess *model.Game, _ Spec) (Block, error) {
	if mean := guess.MeanDensity(); guess.Slowing == nil {
		return onset{logEffort: func(s *model.State, site int) float64 { return math.Log1p(s.M[site]/(2*mean)) / 2 }}, nil
	}
	if !hasSlowingLaw(nil, guess) {
		return nil, errors.New("the guess has no SlowingLaw with a positive power, or nobody moves in it")
	}
	sharpest := min(5*guess.Slowing.Sharpness, model.Sharpest)
	if power := guess.Slowing.Power; power >= 1 {
		return SlowingLaw{2 * power, sharpest}, nil
	}
	return SlowingLaw{1, sharpest}, nil
}

func hasSlowingLaw(_ *Space, g *model.Game) bool {
	return g.Slowing != nil && g.Slowing.Law == nil && g.Slowing.Power > 0 && !g.Motionless()
}

// Size implements [Block].
func (SlowingLaw) Size() int { return 3 }

// Set implements [Block].
func (b SlowingLaw) Set(g *model.Game, x []float64) (Derivative, error) {
	guess := g.Slowing
	g.Slowing = &model.Slowing{
		Density:   guess.Density * math.Exp(x[0]),
		Power:     b.most / (1 + (b.most/guess.Power-1)*math.Exp(-powerSpread*x[1])),
		Sharpness: b.sharpest / (1 + (b.sharpest/guess.Sharpness-1)*math.Exp(-sharpnessSpread*x[2])),
	}
	return b, nil
}

// gains returns the derivative of the logarithm of each of the law's numbers in its entry.
func (b SlowingLaw) gains(g *model.Game) [3]float64 {
	return [3]float64{1, powerSpread * (1 - g.Slowing.Power/b.most), sharpnessSpread * (1 - g.Slowing.Sharpness/b.sharpest)}
}

// LogSlopes returns the derivatives of log γ(m) in the entries.
func (b SlowingLaw) LogSlopes(g *model.Game, m float64) [3]float64 {
	slopes, gains := g.Slowing.LogSlopes(m), b.gains(g)
	floats.Mul(slopes[:], gains[:])
	return slopes
}

// Push implements [Derivative].
func (b SlowingLaw) Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	g.EachSite(func(i, _, _ int) {
		slopes := b.LogSlopes(g, s.M[i])
		pushLogEffort(g, s, i, floats.Dot(slopes[:], dx), f)
	})
}

// Pull implements [Derivative].
func (b SlowingLaw) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	for i := range f.Effort {
		slopes := b.LogSlopes(g, s.M[i])
		floats.AddScaled(gradient, pullLogEffort(g, s, i, f), slopes[:])
	}
}

// Aspects probes each number, and the speed at the densities that the crowd's members meet.
func (b SlowingLaw) Aspects(g *model.Game, s *model.State) []Aspect {
	const large = 0.25 // a change of log γ that alters any forecast
	curve, sorted := Aspect{Key: Slowing, Subject: "The slowing at the densities that occur"}, slices.Sorted(slices.Values(s.M))
	for _, share := range []float64{0.5, 0.9} {
		slopes := b.LogSlopes(g, stat.Quantile(share, stat.Empirical, sorted, sorted))
		curve.Probes = append(curve.Probes, floats.ScaleTo(slopes[:], 1/large, slopes[:]))
	}
	return []Aspect{
		curve,
		{SlowingDensity, "The slowing law's density", [][]float64{{1, 0, 0}}},
		{SlowingPower, "The slowing law's power", [][]float64{{0, 1, 0}}},
		{SlowingSharpness, "The slowing law's sharpness", [][]float64{{0, 0, sharpnessSpread}}},
	}
}

func slowingScalars(at *Point, part Part) []Scalar {
	var law model.Slowing
	var gains [3]float64
	if at.Game.Slowing != nil {
		law = *at.Game.Slowing
	}
	if block, isUnknown := part.Block.(SlowingLaw); isUnknown {
		gains = block.gains(at.Game)
	}
	return []Scalar{
		{"slowing_density", "the density at which people slow down", SlowingDensity, law.Density, part.slopes(0, gains[0]*law.Density)},
		{"slowing_power", "", SlowingPower, law.Power, part.slopes(1, gains[1]*law.Power)},
		{"slowing_sharpness", "", SlowingSharpness, law.Sharpness, part.slopes(2, gains[2]*law.Sharpness)},
	}
}
