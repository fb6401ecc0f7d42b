package mfgkit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/gonb"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/newton"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// Scenario is a change to a recovered game.
type Scenario struct {
	firstError
	fit     *Fit
	change  func(Game) Game
	draw    func(count int, seed uint64) ([]Game, error)
	samples int
	seed    uint64
}

// WhatIf starts a scenario. The change is made to the recovered game and to samples
// from its posterior, so prefer setters that keep what was recovered, such as
// [Game.AddCost], [Game.Close], [Game.AddExitCost],
// [Game.ScaleInflow], [Game.ScaleCoupling] and [Game.Evolve].
func (f *Fit) WhatIf(change func(Game) Game) Scenario {
	s := Scenario{fit: f, change: change, draw: f.Samples, samples: 40, seed: f.Seed()}
	s.require(change != nil, "WhatIf", "the function is nil")
	s.require(!f.Interpolated(), "WhatIf", "the fit interpolates its snapshots and learnt no game to change; fit them from a start of your own")
	return s
}

// Samples sets how many posterior samples give the deviations. The default is 40.
func (s Scenario) Samples(count int) Scenario {
	s.require(count >= 2, "Samples", "count is %d; give at least 2", count)
	s.samples = count
	return s
}

// Seed sets the seed of the samples. The default is the fit's.
func (s Scenario) Seed(seed uint64) Scenario {
	s.seed = seed
	return s
}

// Forecast is the outcome of a scenario. A standard deviation is the root mean
// square distance of the samples' outcomes from that of the recovered game.
type Forecast struct {
	Solution           *Solution // of the changed game
	Density, DensitySD Field
	Change, ChangeSD   Field // of the density, against the unchanged game
	// SocialCostChange is over the scenario's horizon, or per unit of time in a stationary one.
	SocialCostChange Estimate

	outflows [][]float64 // of each sample, by cell
}

// FlowThrough is [Solution.FlowThrough] in the scenario, with standard deviations.
func (f *Forecast) FlowThrough(inside func(x, y float64) bool) ([]Estimate, error) {
	flows, err := f.Solution.FlowThrough(inside)
	if err != nil {
		return nil, err
	}
	estimates := make([]Estimate, len(flows))
	for _, outflow := range f.outflows {
		sample, err := f.Solution.sumOverExits(inside, outflow)
		if err != nil {
			return nil, err
		}
		for k, flow := range flows {
			estimates[k] = Estimate{Value: flow, SD: math.Hypot(estimates[k].SD, (sample[k]-flow)/math.Sqrt(float64(len(f.outflows))))}
		}
	}
	return estimates, nil
}

// Solve computes the forecast. If some samples cannot be solved, it leaves them
// out and returns the forecast with an error that wraps [ErrNotConverged].
func (s Scenario) Solve() (*Forecast, error) { return s.SolveContext(gonb.Interruption()) }

// SolveContext is Solve, stopped early when the context ends.
func (s Scenario) SolveContext(ctx context.Context) (*Forecast, error) {
	if !s.require(s.fit != nil, "Solve", "the scenario is empty; start with WhatIf") {
		return nil, s.err
	}
	games, err := s.draw(s.samples, s.seed)
	if err != nil {
		return nil, err
	}
	pairs := make([][2]*model.Game, 1+len(games))
	for i, game := range slices.Insert(games, 0, s.fit.Game()) {
		if pairs[i], err = s.pair(game); err != nil {
			return nil, err
		}
		if first, own := pairs[0][1], pairs[i][1]; own.Steps != first.Steps || own.Dt != first.Dt {
			return nil, errors.New("WhatIf: the change gives the sampled games different times; give them all the same horizon and steps")
		}
	}
	started := time.Now()
	centre, outcome := contrastOf(ctx, new([2]newton.Solver), pairs[0], [2]*model.State{}, s.fit.population())
	if !outcome.Converged {
		return nil, interrupted(ctx, fmt.Errorf("WhatIf: cannot solve the changed game: %s", outcome.Reason))
	}
	solution := &Solution{game: pairs[0][1], state: centre.states[1], summary: summarise(ctx, outcome, started)}
	samples := sampleContrasts(ctx, pairs[1:], centre.states, s.fit.population())
	if len(samples) < 2 {
		return nil, interrupted(ctx, fmt.Errorf("WhatIf: only %d of %d samples were solved", len(samples), s.samples))
	}
	if len(samples) < s.samples {
		err = fmt.Errorf("%w: only %d of %d samples were solved", ErrNotConverged, len(samples), s.samples)
	}
	return s.forecast(solution.of(s.fit.population()), centre, samples), interrupted(ctx, err)
}

// sampleContrasts returns the contrasts of those pairs that can be solved.
func sampleContrasts(ctx context.Context, pairs [][2]*model.Game, near [2]*model.State, population int) []*contrast {
	samples := make([]*contrast, len(pairs))
	parallel.For(len(samples), (len(samples)+3)/4, func(lo, hi int) {
		var solvers [2]newton.Solver
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			if sample, outcome := contrastOf(ctx, &solvers, pairs[i], near, population); outcome.Converged {
				sample.states, samples[i] = [2]*model.State{}, sample
			}
		}
	})
	return slices.DeleteFunc(samples, func(c *contrast) bool { return c == nil })
}

func (s Scenario) forecast(solution *Solution, centre *contrast, samples []*contrast) *Forecast {
	spread := func(of func(*contrast) []float64) []float64 {
		sds := make([]float64, len(of(centre)))
		for _, sample := range samples {
			for i, value := range floats.SubTo(make([]float64, len(sds)), of(sample), of(centre)) {
				sds[i] = math.Hypot(sds[i], value/math.Sqrt(float64(len(samples))))
			}
		}
		return sds
	}
	on := func(grid *mesh.Mesh, name string, cells []float64) Field {
		field := solution.field(name, grid.Compress(cells))
		field.mesh = grid
		return field
	}
	before := s.fit.game.spec.Mesh
	outflows := make([][]float64, len(samples))
	for i, sample := range samples {
		outflows[i] = sample.outflow
	}
	return &Forecast{
		outflows:         outflows,
		Solution:         solution,
		Density:          solution.Density().Named("m in the scenario"),
		DensitySD:        on(solution.game.Mesh, "sd of m in the scenario", spread(func(c *contrast) []float64 { return c.density })),
		Change:           on(before, "change of m", centre.change),
		ChangeSD:         on(before, "sd of the change", spread(func(c *contrast) []float64 { return c.change })),
		SocialCostChange: Estimate{Value: centre.social, SD: spread(func(c *contrast) []float64 { return []float64{c.social} })[0]},
	}
}

// pair returns a game before and after the change, over the same time if both have one.
func (s Scenario) pair(game Game) (pair [2]*model.Game, err error) {
	changed := s.change(game)
	if pair[1], err = changed.discretise("WhatIf"); err != nil {
		return pair, err
	}
	after := pair[1]
	game.require(after.Mesh.SameAxes(game.spec.Mesh) && len(after.Others) == len(game.spec.Others) && (game.spec.Stationary() || !after.Stationary()),
		"WhatIf", "the change must return the game it was given, on the same grid and with the same populations")
	if !game.spec.Stationary() && (after.Steps != game.spec.Steps || after.Dt != game.spec.Dt) {
		game = game.Evolve(changed.horizon(), after.Steps)
	}
	pair[0], err = game.discretise("WhatIf")
	return pair, err
}

// contrast is what a change does to one game.
type contrast struct {
	states          [2]*model.State
	density, change []float64 // by cell, since each sample may close other nodes
	outflow         []float64 // likewise; nil without exits
	social          float64
}

func contrastOf(ctx context.Context, solvers *[2]newton.Solver, games [2]*model.Game, near [2]*model.State, population int) (*contrast, model.Outcome) {
	var c contrast
	var outcome model.Outcome
	for i, game := range games {
		if c.states[i], outcome = solvers[i].Solve(ctx, game, near[i]); !outcome.Converged {
			return &c, outcome
		}
	}
	before, after, span := games[0], games[1], 1.0
	if before.Stationary() && !after.Stationary() {
		span = after.Horizon()
	}
	c.social = after.SocialCost(c.states[1]) - span*before.SocialCost(c.states[0])
	changed := (&Solution{game: after, state: c.states[1]}).of(population)
	c.density = changed.Density().Values()
	if after.Mesh.Exits != nil {
		c.outflow = changed.Outflow().Values()
	}
	c.change = slices.Clone(c.density)
	former := (&Solution{game: before, state: c.states[0]}).of(population).Density().Values()
	for i := range c.change {
		c.change[i] -= former[i%len(former)]
	}
	return &c, outcome
}
