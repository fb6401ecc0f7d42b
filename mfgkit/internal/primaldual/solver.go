package primaldual

import (
	"context"
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

const (
	maxIterations = 200_000
	tolerance     = 1e-10
	stepProduct   = 0.99 // of the primal and dual step sizes, which must stay below 1

	// Where the density nearly vanishes the residuals fall only like 1/k, so after
	// this many iterations a coarser tolerance applies.
	patience        = 5000
	coarseTolerance = 1e-6
)

// Options change what Solve does. The zero value is the plain method on the game.
type Options struct {
	// A positive Gamma selects the accelerated form, for an F with that modulus of
	// strong convexity. Otherwise the two step sizes are traded against each other
	// until the primal and dual residuals are in balance.
	Gamma     float64
	Penalties []Penalty
	Watch     func(iteration int, m []float64) // called before each iteration
}

// Solve runs the method.
func Solve(ctx context.Context, g *model.Game, o Options) (*model.State, model.Outcome) {
	gamma, product := o.Gamma, stepProduct
	if scaleSteps(o.Penalties, g.Sites()); o.Penalties != nil {
		product /= 2 // shared with the constraint
	}
	z, stepper, mean, scale := evenIterate(g), newStepper(g), g.MeanDensity(), g.CostScale()
	tau, trade := mean/scale, 0.5
	if gamma > 0 {
		tau *= 10
	}
	outcome := model.Outcome{Reason: "the budget of iterations ran out; Newton needs far fewer"}
	for !outcome.Converged && outcome.Iterations < maxIterations {
		if o.Watch != nil {
			o.Watch(outcome.Iterations, z.m)
		}
		if outcome.Iterations++; ctx.Err() != nil {
			outcome.Reason = "interrupted"
			break
		}
		sigma, theta := product/tau, 1/math.Sqrt(1+2*gamma*tau)
		unmet := ascend(o.Penalties, sigma, z.aheadM, stepper.extraCost)
		distance, move := stepper.step(z, tau, sigma, theta)
		infeasible, suboptimal := math.Sqrt(distance+unmet/float64(g.Sites()))/mean, math.Sqrt(move)/(tau*scale)
		if math.IsNaN(infeasible + suboptimal) {
			outcome.Reason = "the iteration broke down; check that the coupling is finite for every m > 0"
			break
		}
		if worst := max(infeasible, suboptimal); worst < tolerance || (outcome.Iterations > patience && worst < coarseTolerance) {
			outcome.Converged, outcome.Reason = true, fmt.Sprintf("the relative residuals are down to %.0e", worst)
		}
		if tau *= theta; gamma == 0 && outcome.Iterations%20 == 0 {
			tau *= math.Pow(min(max(suboptimal/(infeasible+1e-300), 0.25), 4), trade)
			trade *= 0.97 // the steps must settle for the method to converge
		}
	}
	return z.state(), outcome
}
