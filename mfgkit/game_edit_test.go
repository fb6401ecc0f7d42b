package mfgkit

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/gp"
)

func upperDoor(x, y float64) bool { return x > 0.93 && y > 0.7 }
func lowerDoor(x, y float64) bool { return x > 0.93 && y < 0.3 }
func partition(x, _ float64) bool { return math.Abs(x-0.5) < 0.01 }

// twoDoors is a steady hall with a thin screen, whose two doors are alike.
func twoDoors() Game {
	grid := Box(12, 10).Obstacles(func(x, y float64) bool { return partition(x, y) && math.Abs(y-0.5) < 0.3 }).Exits(upperDoor).Exits(lowerDoor)
	return Stationary(grid).Viscosity(0.05).Cost(level(1)).Inflow(func(x, _ float64) float64 { return 12 * max(1-math.Floor(12*x), 0) })
}

func TestEditsMoveTheFlowBetweenDoors(t *testing.T) {
	hall := twoDoors()
	upper := func(g Game) float64 { return Must(Must(g.Solve()).FlowThrough(upperDoor))[0] }
	near(t, "the upper door's flow", upper(hall), 0.5, 1e-8)
	near(t, "with twice the inflow", upper(hall.ScaleInflow(2)), 1, 1e-8)
	near(t, "with the other door shut", upper(hall.Close(lowerDoor)), 1, 1e-8)
	near(t, "with half of the entrance shut too", upper(hall.Close(lowerDoor).Close(func(x, y float64) bool { return x < 0.08 && y < 0.5 })), 0.5, 1e-8)
	toll := func(_, y float64) float64 { return y / 4 }
	if once, twice := upper(hall.AddExitCost(toll)), upper(hall.ExitCost(toll).AddExitCost(toll)); !(twice < once && once < 0.45) {
		t.Errorf("under one toll and two, the upper door takes %g and %g", once, twice)
	}
	near(t, "the rise under an even toll", Must(hall.AddExitCost(level(3)).Solve()).SocialCost()-Must(hall.Solve()).SocialCost(), 3, 1e-7)
	steady := Must(hall.Solve()).Density()
	later := Must(hall.Evolve(1, 2).StartFrom(steady).Terminal(func(x, y float64) float64 { return Must(Must(hall.Solve()).Value().At(Point{X: x, Y: y})) }).Solve())
	if !floats.EqualApprox(later.Density().values[len(steady.values):], steady.values, 1e-7) {
		t.Error("started from its steady state, the hall changes")
	}
}

func TestTheFlowAcrossALineBalancesTheMass(t *testing.T) {
	solution := Must(twoDoors().Drift(func(x, y float64) (float64, float64) { return y - 0.3, x - 0.5 }).Solve())
	for _, line := range [][2]Point{{{X: 0.3}, {X: 0.3, Y: 1}}, {{X: 0.125, Y: -1}, {X: 0.125, Y: 2}}, {{X: 0.1}, {X: 0.9, Y: 1}}, {{X: 0.85}, {X: 0.2, Y: 1}}} {
		near(t, "the flow", Must(solution.FlowAcross(line[0], line[1]))[0], 1, 1e-7)
		near(t, "the flow seen from the other end", Must(solution.FlowAcross(line[1], line[0]))[0], -1, 1e-7)
	}
	ring := Must(Stationary(Torus(6, 5)).Viscosity(0.1).Drift(func(_, _ float64) (float64, float64) { return 0.3, -0.2 }).Solve())
	near(t, "the current along x", Must(ring.FlowAcross(Point{}, Point{Y: 1}))[0], 0.3, 1e-9)
	near(t, "the current along y", Must(ring.FlowAcross(Point{X: 0.4, Y: 0.95}, Point{X: 1.4, Y: 0.95}))[0], 0.2, 1e-9)
}

func TestImpossibleGamesAreRefusedWithTheReason(t *testing.T) {
	hall, room := twoDoors(), TimeDependent(Box(12, 10), 1, 8).Viscosity(0.1)
	left := func(x, _ float64) float64 { return max(0.4-x, 0) }
	everywhere := func(_, _ float64) bool { return true }
	for cause, games := range map[string][]Game{
		"no way out":              {Stationary(Box(5)).Inflow(level(1)), hall.Close(upperDoor).Close(lowerDoor)},
		"cut off from every exit": {hall.Close(partition), hall.Evolve(1, 2).Close(partition)},
		"nobody enters":           {hall.Inflow(level(0)), room.Mass(0)},
		"population 1: Inflow":    {Populations(hall, hall.Inflow(level(0)))},
		"equal masses":            {room.Close(partition).Final(func(x, _ float64) float64 { return 1 + x })},
		"add a small floor":       {room.Final(left), room.Viscosity(0).Inflow(level(1)).Final(left)},
		"near the exits":          {hall.Evolve(1, 2).Final(level(2))},
		"gathers in one point":    {Stationary(Box(5)).Coupling(NoCoupling())},
		"the inflow decides":      {hall.Mass(2)},
		"has no exits":            {room.ExitCost(level(1))},
		"covers no free node":     {Stationary(Box(5).Exits(func(x, _ float64) bool { return x >= 1 }))},
		"covers no node":          {room.Close(func(x, y float64) bool { return math.Hypot(x-0.5, y-0.45) < 0.01 })},
		"all of the initial":      {room.Initial(left).Close(func(x, _ float64) bool { return x < 0.5 })},
		"leave some free":         {room.Close(everywhere)},
		"not finite":              {room.Interaction(CustomInteraction(func(dx, dy float64) float64 { return 1 / math.Hypot(dx, dy) }))},
		"differs from that":       {Populations(room, hall), Populations(room, room.Evolve(2, 8)), Populations(room, room.Interaction(GaussianInteraction(1, 1)))},
		"call StartTime before":   {room.CostInTime(func(_, _, t float64) float64 { return t }).StartTime(1)},
	} {
		for i, game := range games {
			if solution, err := game.Solve(); solution != nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s, game %d: got %v", cause, i, err)
			}
		}
	}
}

func TestChambollePockNamesWhatItCannotSolve(t *testing.T) {
	ring := TimeDependent(Torus(6), 1, 2).Viscosity(0.1).Solver(ChambollePock(0))
	for name, game := range map[string]Game{
		"exits": twoDoors().Solver(ChambollePock(0)), "inflow": ring.Inflow(level(1)), "effort": ring.Effort(level(2)),
		"drift": ring.Drift(func(_, _ float64) (float64, float64) { return 1, 0 }), "interaction": ring.Interaction(GaussianInteraction(1, 1)),
		"no coupling": ring.Coupling(NoCoupling()), "final density": ring.Final(level(1)), "populations": Populations(ring, ring),
	} {
		if solution, err := game.Solve(); solution != nil || !strings.Contains(err.Error(), name) || !strings.Contains(err.Error(), "Chambolle-Pock") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestEverySolverKeepsTheMass(t *testing.T) {
	game := Stationary(Torus(8)).Cost(wave).Mass(3)
	for _, game := range []Game{game, game.Viscosity(0.1), game.Viscosity(0.1).Solver(ChambollePock(0)), game.Evolve(1, 1).Initial(bell(0.5, 0.2))} {
		solution := Must(game.Solve())
		near(t, "the mass", floats.Sum(solution.Density().Values())/8, 3, 1e-8)
		near(t, "the gap", solution.Gap(), 0, 1e-7)
	}
}

func TestASetterActsOnEveryPopulationAndOnNoCopy(t *testing.T) {
	first := TimeDependent(Box(9), 1, 3).Viscosity(0.1).Cost(wave)
	second := first.Exponent(3).Mass(2).Initial(bell(0.2, 0.2))
	both := Populations(first, second)
	edit := func(g Game) Game {
		return g.Exponent(2.5).Metric(mat.NewDiagDense(2, []float64{1, 2})).AddCost(bell(0.7, 0.1)).ScaleViscosity(2).ScaleCoupling(3).
			Close(func(x, _ float64) bool { return x < 0.1 }).Evolve(2, 4)
	}
	for joined, members := range map[*Solution][]Game{
		Must(edit(both).Solve()): {edit(first), edit(second)}, Must(both.Solve()): {first, second},
		Must(both.ForPopulation(1, func(g Game) Game { return g.Viscosity(1) }).Solve()): {first, second.Viscosity(1)},
	} {
		social := 0.0
		for p, own := range joined.Populations() {
			alone := Must(members[p].Solve())
			near(t, "the difference", Must(own.Density().Distance(alone.Density())), 0, 1e-8)
			social += alone.SocialCost()
		}
		near(t, "the social cost", joined.SocialCost(), social, 1e-8)
		if joined.Value().Err() == nil {
			t.Error("two populations have one value function")
		}
	}
}

func TestAFieldNeverCallsItsFunctionAgain(t *testing.T) {
	scale := 1.0
	sawtooth := func(x, _ float64) float64 { return scale * (math.Sin(2*math.Pi*x) + math.Floor(x)) }
	fields := []Field{Must(Stationary(Torus(32)).Cost(sawtooth).Solve()).Cost(), Torus(32).Field(sawtooth)}
	scale = 5
	for _, field := range fields {
		for _, x := range []float64{0.31, 1.31, -0.69} {
			near(t, "V", Must(field.At(Point{X: x})), math.Sin(2*math.Pi*0.31), 1e-9)
		}
	}
}

func TestEvolveKeepsWhatChangesInTime(t *testing.T) {
	game := TimeDependent(Torus(4), 1, 10).StartTime(5).CostInTime(func(_, _, t float64) float64 { return t }).
		CouplingInTime(func(t float64) Coupling { return Power(1, t) })
	for _, steps := range []int{10, 8, 40} {
		solution := Must(game.Evolve(2, steps).Solve())
		for at, want := range map[float64]float64{5.5: 5.5, 6: 6, 7: 6} {
			near(t, "V", Must(solution.Cost().At(Point{T: at})), want, 1e-9)
		}
		near(t, "f halfway", Coupling{curve: solution.game.Coupling(steps/2 - 1)}.Marginal(1), 6, 1e-9)
		near(t, "the last time", solution.Density().Times()[steps-1], 7, 1e-9)
	}
}

func TestAThinWallHoldsTheCrowd(t *testing.T) {
	game := TimeDependent(Box(20, 20).Obstacles(partition), 1, 2).Viscosity(0.5).Initial(func(x, _ float64) float64 { return 1.001 - math.Round(x) })
	near(t, "the mass beyond it", floats.Sum(Must(game.Solve()).Density().Values()[400+200:])/400, 0, 2e-3)
}

func TestAScenarioMayCloseOtherCellsInEachSample(t *testing.T) {
	ring := Stationary(Torus(24)).Viscosity(0.1)
	fit := Must(Infer(ring).DensityData(Must(ring.Cost(wave).Solve()).Density().Sample(8, 0.1, 1)).UnknownCost(gp.Matern(1.5).Length(0.2).Amplitude(1)).Fit())
	sizes := map[int]bool{}
	forecast := Must(fit.WhatIf(func(g Game) Game {
		dearest := Must(g.Solve()).Cost().Centred().values
		centre, reach := float64(slices.Index(dearest, slices.Max(dearest)))/24, slices.Max(dearest)/8
		g = g.Close(func(x, _ float64) bool { return math.Abs(math.Remainder(x-centre, 1)) < reach })
		sizes[g.spec.Mesh.Nodes] = true
		return g
	}).Solve())
	near(t, "the change of mass", floats.Sum(forecast.Change.Values()), 0, 1e-7)
	if len(sizes) < 2 || !(slices.Min(forecast.DensitySD.values) > 0) || forecast.DensitySD.Minus(forecast.Density).Err() != nil {
		t.Errorf("the samples had the sizes %v, and the deviations are %v", sizes, forecast.DensitySD.values)
	}
}

// A fuse is a context that ends once it has been asked so many times.
type fuse struct {
	context.Context
	left atomic.Int64
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestACancelStopsEveryKindOfSolve(t *testing.T) {
	plane := TimeDependent(Box(24, 24), 1, 8).Viscosity(0.05).Cost(wave)
	for name, game := range map[string]Game{
		"direct": Stationary(Torus(100, 100)).Viscosity(0.1).Cost(wave), "iterative": plane, "kernel": plane.Interaction(GaussianInteraction(0.1, 1)),
		"no noise": Stationary(Torus(9)).Cost(wave).Coupling(Log(1)), "Chambolle-Pock": Stationary(Torus(16)).Viscosity(0.1).Cost(wave).Solver(ChambollePock(0)),
	} {
		for _, asked := range []int64{0, 2} {
			ctx := &fuse{Context: t.Context()}
			ctx.left.Store(asked)
			solution, err := game.SolveContext(ctx)
			if !errors.Is(err, context.Canceled) || !errors.Is(err, ErrNotConverged) || !solution.Summary().Interrupted || solution.Summary().Iterations > 3 {
				t.Errorf("%s: got %v", name, err)
			}
		}
	}
}
