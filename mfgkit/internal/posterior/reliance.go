package posterior

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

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
	reach := math.Log(PlausibleError)
	var shiftOf func([]float64) float64
	shifts := map[unknown.Key]float64{}
	for _, check := range checks {
		if passes := check.Verdict == Untested || check.Verdict == Consistent && bandReach*check.deviation > reach; !passes {
			continue
		}
		if shiftOf == nil {
			shiftOf = l.shifter(at, part, aspect)
		}
		for _, response := range check.responses {
			shifts[check.Key] = math.Hypot(shifts[check.Key], shiftOf(response))
		}
		if reach*shifts[check.Key] > bandReach {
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
	if aspect.Key == unknown.CostShape {
		basis, variance := at.Space.Basis(part.Key), floats.Dot(l.CostShapeSD, l.CostShapeSD)/float64(len(l.CostShapeSD))
		return func(move []float64) float64 {
			change, x := make([]float64, basis.Sites()), make([]float64, part.Size())
			copy(x, move[part.From:])
			basis.Synthesise(change, x)
			return math.Sqrt(stat.PopVariance(change, nil) / variance)
		}
	}
	field, row := at.Derivative(part.Key).(unknown.Field), make([]float64, part.Size())
	variances, _ := l.fieldVariances(at, part, nil)
	return func(move []float64) (length float64) {
		for i := range variances {
			field.Row(at.Game, i, row)
			length = math.Hypot(length, floats.Dot(row, part.Of(move)))
		}
		return length / math.Sqrt(floats.Sum(variances))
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
