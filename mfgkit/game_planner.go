package mfgkit

import (
	"fmt"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Planner steers the crowd so that the total of what its agents pay is least. The solution's
// [Solution.SocialCost] is that total, and its value function is what one more agent adds to it.
func (g Game) Planner() Game {
	g.usable("Planner")
	return g.set(func(p *model.Game) { p.Planner = true })
}

// PriceOfAnarchy returns what all agents pay in the equilibrium, over what they pay under a
// [Game.Planner]. Of a stationary game it compares the costs in a unit of time, so there the
// planner does not discount.
func (g Game) PriceOfAnarchy() (float64, error) {
	g.usable("PriceOfAnarchy")
	selfish, err := g.set(func(p *model.Game) { p.Planner = false }).Solve()
	if err != nil {
		return 0, err
	}
	if g.spec.Stationary() {
		g = g.Discount(0)
	}
	if !selfish.game.Convex() && g.spec.Stationary() { // the optimum is then sought downhill from the equilibrium
		for p, state := range selfish.state.Populations() {
			g = g.ForPopulation(p, func(own Game) Game { return own.withGuess("PriceOfAnarchy", state.M) })
		}
	}
	planned, err := g.Planner().Solve()
	if err != nil {
		return 0, fmt.Errorf("PriceOfAnarchy: for the planner: %w", err)
	}
	least := planned.SocialCost()
	if !(least > 0) {
		return 0, fmt.Errorf("PriceOfAnarchy: the agents pay %.6g in the equilibrium and %.6g under the planner, and a ratio needs positive costs; add a constant to V, or compare the two", selfish.SocialCost(), least)
	}
	return selfish.SocialCost() / least, nil
}
