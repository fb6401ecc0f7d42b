package primaldual

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

const (
	maxIterations = 200_000
	tolerance     = 1e-10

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
	gamma, stepProduct, penaltyCost := o.Gamma, 0.99, make([]float64, g.Sites())
	if scaleSteps(o.Penalties, g.Sites()); o.Penalties != nil {
		stepProduct /= 2 // shared with the constraint
	}
	sites, mean, scale := g.Sites(), g.MeanDensity(), g.CostScale()
	state, projector := model.NewState(sites), newProjector(g)
	floats.AddConst(mean, state.M)
	flux, aheadM, aheadW := make([]model.Vec, sites), slices.Clone(state.M), make([]model.Vec, sites)
	residual, correction, moved := make([]float64, sites), make([]float64, sites), make([]float64, sites)
	tau, trade := mean/scale, 0.5
	if gamma > 0 {
		tau *= 10
	}
	outcome := model.Outcome{Reason: "the budget of iterations ran out; Newton needs far fewer"}
	for !outcome.Converged && outcome.Iterations < maxIterations {
		if o.Watch != nil {
			o.Watch(outcome.Iterations, state.M)
		}
		if outcome.Iterations++; ctx.Err() != nil {
			outcome.Reason = "interrupted"
			break
		}
		sigma, excess := stepProduct/tau, 0.0
		unmet := ascend(o.Penalties, sigma, aheadM, penaltyCost)
		g.EachSite(func(i, k, n int) { residual[i] = g.Continuity(aheadM, aheadW, k, n) })
		copy(correction, residual)
		projector.solve(correction)
		floats.AddScaled(state.U, -sigma, correction)
		if g.Stationary() {
			excess = floats.Sum(aheadM)/float64(sites) - mean
			state.Lambda += sigma * excess
		}
		theta := 1 / math.Sqrt(1+2*gamma*tau)
		g.EachSite(func(i, k, n int) {
			p, linear := g.Slopes(state.U, k, n)
			for c := range p {
				p[c] = flux[i][c] - tau*p[c]
			}
			m, w := prox(g, k, n, tau, state.M[i]+tau*(linear-state.Lambda-penaltyCost[i]), &p, state.M[i], &flux[i])
			dm, dw := m-state.M[i], w
			for c := range dw {
				dw[c] -= flux[i][c]
				aheadW[i][c] = w[c] + theta*dw[c]
			}
			state.M[i], flux[i], aheadM[i], moved[i] = m, w, m+theta*dm, dm*dm+model.Dot(&dw, &dw)
		})
		infeasible := math.Sqrt((math.Abs(floats.Dot(residual, correction))+unmet)/float64(sites)+excess*excess) / mean
		suboptimal := math.Sqrt(floats.Sum(moved)/float64(sites)) / (tau * scale)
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
	for i, m := range state.M {
		if m > 0 {
			state.A[i] = model.Scaled(1/m, flux[i])
		}
	}
	return state, outcome
}
