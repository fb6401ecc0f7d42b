package mfgkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// general draws a game of the lottery, and adds terms that may take its potential away.
func (l *lottery) general(size int) Game {
	g := l.game(size)
	whole := Must(g.discretise("general"))
	mean, most := whole.MeanDensity(), 0.0
	for _, population := range whole.Populations() {
		most = max(most, population.MeanDensity())
	}
	if l.has("slowing", 0.5) {
		g = g.Slowing(SlowingLaw(mean*l.among("density", 0.5, 2), l.among("power", 0.2, 0.33, 0.7), l.among("sharpness", 1, 3)))
	}
	if l.has("discount", 0.3) {
		g = g.Discount(l.among("rho", 0.1, 1))
	}
	if l.has("capacity", 0.3) {
		g = g.Capacity(l.ripple(1, 0.7))
	}
	if whole.Final == nil && whole.Others == nil && l.has("cap", 0.15) {
		g = g.MaxDensity(2.5 * most)
	}
	if whole.Others != nil && l.has("chase", 0.6) {
		g = g.Cross(mat.NewDense(2, 2, []float64{0.3, -0.4, 0.6, 0.4}))
	}
	if l.has("ahead", 0.15) {
		g = g.Interaction(CustomInteraction(func(dx, dy float64) float64 { return math.Exp(-10 * ((dx-0.1)*(dx-0.1) + dy*dy)) }))
	}
	if whole.Nu > 0.01 && whole.Others == nil && whole.Mesh.Exits == nil && l.has("attraction", 0.2) {
		g = g.Attraction(Power(0.5, 0.2))
	}
	return g
}

// flawOf says how a solution misses its equations, or is empty. The gap is zero only if every agent
// does its best, and the residuals say that the crowd is the one that those agents make.
func flawOf(s *Solution) string {
	worst := 0.0
	for p, r := range residualOf(s.game, s.state).Populations() {
		worst = max(worst, floats.Norm(r.FP, math.Inf(1))/s.game.Populations()[p].MeanDensity())
	}
	if gap, miss := s.Gap(), imbalance(s); !(math.Abs(gap) < 1e-5 && miss < 1e-7 && worst < 1e-4) || floats.Min(s.state.Densities()) < 0 {
		return fmt.Sprintf("the gap is %g, the mass is off by %g and the Fokker-Planck equation by %g", gap, miss, worst)
	}
	return ""
}

// checkGeneral solves a game for selfish agents and for a planner.
func checkGeneral(game Game) error {
	selfish, err := game.Solve()
	if err != nil {
		return err
	}
	planned, err := game.Planner().Solve()
	if err != nil {
		return fmt.Errorf("the planner: %w", err)
	}
	if own, steered := flawOf(selfish), flawOf(planned); own+steered != "" {
		return fmt.Errorf("selfish: %s; planned: %s", own, steered)
	}
	// With a discount the planner's equations are those of its optimum only as dt goes to 0.
	optimal := planned.game.Discount == model.Discount(0) && len(uniquenessWarnings(planned.game)) == 0
	if paid, least := selfish.SocialCost(), planned.SocialCost(); optimal && least > paid+1e-6*(1+math.Abs(paid)) {
		return fmt.Errorf("the planner pays %v, and the selfish %v", least, paid)
	}
	return nil
}

func TestAnyGeneralCombinationMeetsItsEquationsAndAPlannerPaysNoMore(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		l := &lottery{Rand: rand.New(rand.NewPCG(rapid.Uint64().Draw(rt, "seed"), 0))}
		if err := checkGeneral(l.general(2)); err != nil {
			rt.Fatalf("%s: %v", l.notes, err)
		}
	})
}
