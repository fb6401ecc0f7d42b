package posterior

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// A finding rests on an assumption if an error of this factor in the assumption would pass its test,
// or there is none, and would move the estimate out of its band.
const (
	PlausibleError = 1.5
	bandReach      = 1.96
)

// Reliance is an assumption that the data could not test, and on which a finding rests.
type Reliance struct {
	Key unknown.Key
	// Elasticity is the derivative of the logarithm of the finding's scalar in that of the assumed
	// one. It is zero unless both are scalars.
	Elasticity float64
}

// Qualify notes on which untested assumptions each finding rests, the weightiest first. It takes the
// local sensitivity of the estimate to each, which the score tests have computed.
func (l *Laplace) Qualify(at *unknown.Point, checks []Check) {
	for _, part := range at.Space.Parts {
		own, _ := at.For(part)
		for _, aspect := range at.Derivative(part.Key).Aspects(own.Game, own.State) {
			i := slices.IndexFunc(l.Findings, func(f Finding) bool { return f.Aspect == aspect.Key.Of(part.Population()) })
			if i >= 0 && l.Findings[i].Status <= Partly {
				l.Findings[i].RestsOn = l.reliances(own, part, aspect, checks)
			}
		}
	}
}

func (l *Laplace) reliances(at *unknown.Point, part unknown.Part, aspect unknown.Aspect, checks []Check) (reliances []Reliance) {
	shiftOf, shifts := l.shifter(at, part, aspect), map[unknown.Key]float64{}
	for _, check := range checks {
		for _, response := range check.responses {
			shifts[check.Key] = math.Hypot(shifts[check.Key], shiftOf(response))
		}
		reach := math.Log(PlausibleError)
		passes := check.Verdict == Untested || check.Verdict == Consistent && bandReach*check.deviation > reach
		if passes && reach*shifts[check.Key] > bandReach {
			reliances = append(reliances, Reliance{check.Key, elasticity(at, aspect.Key, check)})
		}
	}
	slices.SortStableFunc(reliances, func(a, b Reliance) int { return cmp.Compare(shifts[b.Key], shifts[a.Key]) })
	return reliances
}

// shifter returns the function that says by how many of its deviations a move of the head shifts an
// aspect: its most shifted probe, or a field in the root mean square.
func (l *Laplace) shifter(at *unknown.Point, part unknown.Part, aspect unknown.Aspect) func(move []float64) float64 {
	var probes [][]float64
	for _, slopes := range aspect.Probes {
		probes = append(probes, append(make([]float64, part.From), slopes...))
	}
	if aspect.Key == unknown.CostLevel {
		probes = [][]float64{meanCostRow(at, false, 0)}
	}
	if probes != nil {
		return func(move []float64) (most float64) {
			for _, probe := range probes {
				most = max(most, math.Abs(floats.Dot(probe, move[:len(probe)]))/l.Root.SD(probe))
			}
			return most
		}
	}
	weights, variance := slices.Repeat([]float64{1}, min(part.To, l.Root.Cols)-part.From), 0.0
	if aspect.Key == unknown.CostShape {
		copy(weights, at.Space.Basis(part.Key).Variances())
		variance = floats.Dot(l.Tail, l.Tail)
	}
	for i := range l.Root.Rows {
		for j, weight := range weights {
			variance += weight * l.Root.At(i, part.From+j) * l.Root.At(i, part.From+j)
		}
	}
	return func(move []float64) (square float64) {
		for j, weight := range weights {
			square += weight * move[part.From+j] * move[part.From+j]
		}
		return math.Sqrt(square / variance)
	}
}

func elasticity(at *unknown.Point, aspect unknown.Key, check Check) float64 {
	for _, scalar := range at.Scalars() {
		if scalar.Aspect == aspect && scalar.Slopes != nil && scalar.Value != 0 && len(check.responses) == 1 && check.Key != Grid {
			slope := floats.Dot(scalar.Slopes, check.responses[0][:len(scalar.Slopes)]) / scalar.Value
			if q := at.Game.Kinetic.Q; check.Key.Plain() == unknown.Exponent { // whose entry is the logarithm of q - 1
				slope *= q / (q - 1)
			}
			return slope
		}
	}
	return 0
}

// responses returns how the head would move with each of some further unknowns.
func responses(model objective.Alternative, from, to int) (moves [][]float64) {
	for j := from; j < to; j++ {
		move := make([]float64, model.Drag.Rows)
		for i := range move {
			move[i] = -model.Drag.At(i, j)
		}
		moves = append(moves, move)
	}
	return moves
}
