package hyper

import (
	"context"
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/objective"
)

// mostAliasing bounds the variance that V's tail leaves between the readings, over that of
// their noise. Following more precise readings exactly would lower the error by under a
// twentieth, while conjugate gradients would need hundreds of steps and the mean field fail.
const mostAliasing = 12

// SetNugget inflates the noise of data whose stated noise is far below the variance of V's unresolved modes.
func SetNugget(ctx context.Context, o *objective.Objective, at *objective.Point) error {
	const slack = 1.3 // a smaller change is not worth a new optimum
	q, err := o.Quadratic(ctx, at)
	if err != nil {
		return err
	}
	before := o.Nugget
	for source, aliasing := range q.Aliasing {
		wanted := max(1, o.Nugget[source]*math.Sqrt((aliasing.Head-1)/mostAliasing))
		if ratio := wanted / o.Nugget[source]; wanted == 1 || max(ratio, 1/ratio) > slack {
			o.Nugget[source] = wanted
		}
	}
	if o.Nugget != before {
		o.SetState(at, at.State)
	}
	return nil
}
