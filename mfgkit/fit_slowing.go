package mfgkit

import (
	"errors"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Slowing returns the slowing law, known or recovered. Its Factor is NaN if the game has none.
func (f *Fit) Slowing() Slowing { return Slowing{law: f.result.Game.Slowing} }

// RelativeSpeed returns, at each density, the speed 1/γ(m) as a share of the free one. Its
// deviation is zero if the law is known, and holds the prior's where the data do not reach.
func (f *Fit) RelativeSpeed(densities ...float64) ([]Estimate, error) {
	f = f.Populations()[0]
	g, part := f.result.Game, f.result.Space.Part(unknown.Slowing)
	law, isUnknown := part.Block.(unknown.SlowingLaw)
	switch {
	case g.Slowing == nil:
		return nil, errors.New("RelativeSpeed: the game has no slowing; give the guess a law, or use UnknownSlowing")
	case isUnknown && f.result.Posterior == nil:
		return nil, errors.New("RelativeSpeed: the fit has no posterior, so the law has no band")
	}
	speeds := make([]Estimate, len(densities))
	for i, m := range densities {
		if m != 0 && !positive(m) {
			return nil, errors.New("RelativeSpeed: a density is negative or not finite")
		}
		if limit := g.Slowing.Limit; limit == 0 || m < limit {
			speeds[i].Value = 1 / g.Slowing.Factor(m)
		}
		if isUnknown {
			slopes := law.LogSlopes(g, m)
			floats.Scale(speeds[i].Value, slopes[:])
			speeds[i].SD = f.result.Posterior.Root.SD(append(make([]float64, part.From), slopes[:]...))
		}
	}
	return speeds, nil
}
