package hyper

import (
	"context"
	"math"
	"reflect"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

const (
	// ownNoise is the number of observations from which a data set has a noise level of its
	// own. Smaller sets of one kind share one, since theirs would be a guess.
	ownNoise = 8
	// steepestFall bounds one change of a noise level, so that lowering it anneals the fit.
	steepestFall = 0.2
	// closeDesignEffect is the error in its logarithm that is not worth another fit, since the
	// bands come from the walkers' scores anyway.
	closeDesignEffect = 0.4
)

// HasUnstatedNoise reports whether any noise is to be estimated.
func HasUnstatedNoise(data []observe.Set) bool {
	return slices.ContainsFunc(data, func(set observe.Set) bool { return set.Estimated() != nil })
}

// RescaleNoise sets the noise that nobody stated from the residuals and the degrees of
// freedom that the fit leaves them. It returns the largest relative change.
func RescaleNoise(ctx context.Context, o *objective.Objective, at *objective.Point) (change float64, err error) {
	q, root, leverages, err := leveragesAt(ctx, o, at)
	if err != nil {
		return 0, err
	}
	for _, group := range noiseGroups(o.Data, o.Space.Experiments) {
		squares, freedom := 0.0, 0.0
		for _, s := range group {
			ownSquares, ownFreedom := o.Data[s].Scatter(at.Comparisons[s], leverages[s])
			if o.Data[s].Shares != nil {
				if ownSquares, ownFreedom, err = designEffect(ctx, q, root, s, leverages[s]); err != nil {
					return 0, err
				}
			}
			squares, freedom = squares+ownSquares, freedom+ownFreedom
		}
		if o.Data[group[0]].Shares != nil && math.Abs(math.Log(squares/freedom)) < closeDesignEffect {
			continue
		}
		for i := 0; freedom >= 1 && o.Nugget[o.Data[group[0]].Source()] == 1 && i < len(group); i++ {
			set := &o.Data[group[i]]
			level := func() float64 { return set.Noise()[set.Estimated()[0]] }
			before := level()
			set.Likelihood = set.Rescaled(max(math.Sqrt(squares/freedom), steepestFall))
			change = max(change, math.Abs(level()/before-1))
		}
	}
	o.SetState(at, at.State)
	return change, nil
}

// designEffect returns, as a ratio, how much more the walkers' scores in one data set vary than its
// likelihood expects, over the directions that the fit learns. One more degree of freedom on both
// sides keeps the noise where it is when the fit learns nothing.
func designEffect(ctx context.Context, q *objective.Quadratic, root gaussian.Root, set int, leverages []float64) (spread, expected float64, err error) {
	scores, err := q.Scores(ctx, set)
	variances := make([]float64, scores.Rows)
	root.Variances(variances, scores)
	return floats.Sum(variances) + 1, floats.Sum(leverages) + 1, err
}

func leveragesAt(ctx context.Context, o *objective.Objective, at *objective.Point) (q *objective.Quadratic, root gaussian.Root, leverages objective.Residuals, err error) {
	if q, root, _, err = o.Approximate(ctx, at); err == nil {
		leverages, err = q.Leverages(ctx, root)
	}
	return q, root, leverages, err
}

// noiseGroups lists the data sets whose estimated levels change together. Experiments share the design
// effect of each quantity of their tracks: with one each, they would outbid each other for the shared game.
func noiseGroups(data []observe.Set, experiments bool) (groups [][]int) {
	type setKind struct {
		operator, likelihood reflect.Type
		axis                 int
	}
	shared := map[setKind]int{}
	for s, set := range data {
		current, _ := set.Operator.(observe.Motion[observe.Current])
		kind, count := setKind{reflect.TypeOf(set.Operator), reflect.TypeOf(set.Likelihood), current.Of.Axis}, len(set.Estimated())
		switch group, found := shared[kind]; {
		case count == 0:
		case count >= ownNoise && (!experiments || set.Shares == nil):
			groups = append(groups, []int{s})
		case found:
			groups[group] = append(groups[group], s)
		default:
			shared[kind], groups = len(groups), append(groups, []int{s})
		}
	}
	return groups
}
