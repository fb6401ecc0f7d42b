package mfgkit

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

const maxGameFileBytes = 128 << 20

// Save writes a game file, whole or not at all. Go functions have no such form, so
// [Custom] couplings are refused until [Coupling.Tabulated], and [CustomSlowing] and
// [Game.CostOfDensity] always.
func (g Game) Save(path string) error {
	data, err := g.MarshalJSON()
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(path, data)
}

// MarshalJSON returns the contents of a game file, in the oldest format that holds the game.
func (g Game) MarshalJSON() ([]byte, error) {
	game, err := g.discretise("MarshalJSON")
	if err != nil {
		return nil, err
	}
	file := format.EncodeGame(game).WithPlan(g.plan).WithUnits(g.units)
	if err := file.Savable(); err != nil {
		return nil, err
	}
	return json.Marshal(file)
}

// LoadGame reads a game file of any format.
func LoadGame(path string) (Game, error) {
	var game Game
	data, err := format.ReadText(path, maxGameFileBytes)
	if game.err = err; err == nil {
		if err := game.UnmarshalJSON(data); err != nil {
			game.err = fmt.Errorf("%s: %w", path, err)
		}
	}
	return game, game.err
}

// UnmarshalJSON reads the contents of a game file.
func (g *Game) UnmarshalJSON(data []byte) error {
	file, err := format.DecodeGame(data)
	if err != nil {
		return err
	}
	*g = gameOf(file)
	return g.err
}

// gameOf builds a file's game with the setters, which check it.
func gameOf(f *format.Game) Game {
	grid := gridOf(f.Grid)
	var g Game
	if f.Populations == nil {
		g = populationOf(grid, f.Population)
	} else if g.require(len(f.Populations) <= maxPopulations, "populations", "there are %d; give at most %d", len(f.Populations), maxPopulations) {
		var members []Game
		for _, member := range f.Members() {
			members = append(members, populationOf(grid, member))
		}
		g = Populations(members...)
	}
	if f.Interaction != nil {
		g = g.Interaction(interactionOf(*f.Interaction))
		g.require(g.err != nil || !g.spec.Interaction.Asymmetric || f.Format >= 3, "interaction", `a kernel that is not even needs "format": 3`)
	}
	if f.Cross != nil {
		cross := g.squareOf("cross", f.Cross)
		g = g.Cross(cross)
	}
	g.plan = f.Plan
	g.require(slices.Contains(format.PlanKinds, f.Plan.Kind), "plan.kind", "got %q; give one of %q", f.Plan.Kind, format.PlanKinds)
	return g.withSchemeOf(f.Scheme).withUnits(f.Units)
}

func gridOf(f format.Grid) Grid {
	sizes := make([]int, len(f.Size))
	for d, size := range f.Size {
		sizes[d] = int(size)
	}
	grid := Torus(sizes...)
	if f.Origin != nil {
		grid = grid.Origin(f.Origin...)
	}
	if f.Length != nil {
		grid = grid.Length(f.Length...)
	}
	if f.Walls != nil {
		grid = grid.Walls(f.Walls...)
	}
	if f.Names != nil {
		grid = grid.Names(f.Names...)
	}
	if f.Blocked != nil {
		grid = grid.withBlocked("grid.blocked", f.Blocked)
	}
	if f.Exits != nil {
		grid = grid.withExits("grid.exits", f.Exits)
	}
	return grid
}

func populationOf(grid Grid, f format.Population) Game {
	g := Stationary(grid)
	if f.Time != nil {
		g = TimeDependent(grid, f.Time.T.Value, int(f.Time.Steps)).StartTime(f.Time.Start.Value)
	}
	g.require(f.Nu.Set, "nu", "the viscosity is missing; give zero or a positive number")
	if g = g.Viscosity(f.Nu.Value).Exponent(f.Q.Or(2)); g.err != nil {
		return g
	}
	if f.V != nil {
		g = g.CostValues(f.V)
	}
	if f.Metric != nil {
		metric := g.squareOf("metric", f.Metric)
		g = g.Metric(metric)
	}
	if f.Mass.Set && g.require(g.spec.Closed(), "mass", `only a stationary game without exits has one; "time.m0" and "inflow" give the others theirs`) {
		g = g.Mass(f.Mass.Value)
	}
	if f.Inflow != nil {
		values := g.atSites("inflow", "it", f.Inflow)
		g = g.withInflow("inflow", values)
	}
	if f.ExitCost != nil && g.atNodes("exit_cost", f.ExitCost) != nil && g.spec.Mesh.Exits != nil {
		g.spec.ExitCost = f.ExitCost
	}
	if f.Effort != nil {
		values := g.atNodes("effort", f.Effort)
		g = g.withEffort("effort", values)
	}
	if f.Guess != nil {
		values := g.atNodes("guess", f.Guess)
		g = g.withGuess("guess", values)
	}
	if f.Drift != nil {
		g = g.withDriftOf(f.Drift)
	}
	if f.Time != nil {
		g = g.withEndsOf(f.Time)
	}
	return g.withCouplingsOf(f).withGeneralTermsOf(f)
}

// withGeneralTermsOf reads the keys of format 3.
func (g Game) withGeneralTermsOf(f format.Population) Game {
	g.require(f.CostOfDensity == "", "cost_of_density", "no file can hold one; set it in Go, with CostOfDensity")
	if law := f.Slowing; law != nil && g.require(law.Density.Set && law.Power.Set && law.Function == "", "slowing", `give a "density" and a "power", and if you like a "sharpness"`) {
		g = g.Slowing(SlowingLaw(law.Density.Value, law.Power.Value, law.Sharpness.Or(1)))
	}
	if f.Capacity != nil {
		values := g.atNodes("capacity", f.Capacity)
		g = g.withCapacity("capacity", values)
	}
	if grid := g.spec.Mesh; f.PlaceCouplings != nil && g.require(len(f.PlaceCouplings) == grid.Cells, "place_couplings", "give one for each of the %d nodes", grid.Cells) {
		g = g.withPlaceCouplings("place_couplings", func(x, y float64) Coupling { return couplingOf(f.PlaceCouplings[grid.CellOf(x, y)]) })
	}
	if f.Attraction != nil && g.require(g.spec.Attraction == nil, "attraction", "the coupling's negative scale is one already; give either") {
		g = g.Attraction(couplingOf(*f.Attraction))
	}
	if f.MaxDensity.Set {
		g = g.MaxDensity(f.MaxDensity.Value)
	}
	if f.Planner != nil && *f.Planner {
		g = g.Planner()
	}
	return g.Discount(f.Discount.Value)
}

func (g Game) withDriftOf(values []float64) Game {
	grid := g.spec.Mesh
	dimensions := len(grid.Axes)
	if !g.require(len(values) == dimensions*grid.Cells, "drift", "got %d values; give %d for each of the %d nodes", len(values), dimensions, grid.Cells) {
		return g
	}
	return g.Drift(func(x, y float64) (alongX, alongY float64) {
		components := values[grid.CellOf(x, y)*dimensions:][:dimensions]
		return components[0], components[dimensions-1]
	})
}

// withEndsOf takes both densities as they are given, whatever their masses.
func (g Game) withEndsOf(f *format.Time) Game {
	grid := g.spec.Mesh
	g.spec.Initial = g.atNodes("time.m0", f.M0)
	g.requireNonNegative("time.m0", g.spec.Initial)
	if f.M1 != nil {
		g.spec.Final = g.atNodes("time.m1", f.M1)
		g.requireNonNegative("time.m1", g.spec.Final)
	}
	if f.G != nil {
		g.spec.Terminal = g.atNodes("time.g", f.G)
	}
	if couplings := f.TerminalCouplings; couplings != nil && g.require(len(couplings) == grid.Cells, "time.terminal_couplings", "give one for each of the %d nodes", grid.Cells) {
		g = g.TerminalCoupling(func(x, y float64) Coupling { return couplingOf(couplings[grid.CellOf(x, y)]) })
	}
	return g
}

func (g Game) withCouplingsOf(f format.Population) Game {
	if f.Time == nil || f.Time.Couplings == nil {
		if !g.require(f.Coupling != nil, "coupling", `it is missing; give one, such as {"kind": "power", "alpha": 1}`) {
			return g
		}
		if c := *f.Coupling; c.Falls() {
			gain := -*c.Scale
			c.Scale = &gain
			return g.Coupling(NoCoupling()).Attraction(couplingOf(c))
		}
		return g.Coupling(couplingOf(*f.Coupling))
	}
	g.require(len(f.Time.Couplings) == g.spec.Steps && (f.Coupling == nil || f.Coupling.Kind == ""), "time.couplings", `give one for each step, and no "coupling"`)
	return g.withCouplings("time.couplings", func(k int) Coupling { return couplingOf(f.Time.Couplings[k]) })
}

func couplingOf(f format.Coupling) (c Coupling) {
	scale, knots := 1.0, f.M
	if f.Scale != nil {
		scale = *f.Scale
	}
	switch {
	case f.Is(format.KindPower) && f.Alpha != nil:
		return Power(*f.Alpha, scale)
	case f.Is(format.KindLog) && f.Alpha == nil:
		return Log(scale)
	case f.Is(format.KindNone) && f.Alpha == nil:
		return NoCoupling()
	}
	rising := slices.IsSorted(knots) && len(slices.Compact(slices.Clone(knots))) == len(knots)
	if c.require(f.Is(format.KindTable), "kind", `got %q; give "power" with an alpha, "log" or "none" without, or "table"`, f.Kind) &&
		c.require(len(knots) > 0 && len(f.Slopes) == len(knots) && rising && slices.Min(f.Slopes) >= 0 && scale == 1, "table",
			`it needs rising "m", one non-negative entry of "slopes" for each, and no "scale"`) {
		c.curve = model.NewTable(knots, f.Slopes, knots[0], f.Potential.Value, f.Marginal.Value)
	}
	return c
}

func interactionOf(f format.Interaction) (k Interaction) {
	if strings.EqualFold(f.Kind, format.KindGaussian) && f.Values == nil {
		return GaussianInteraction(f.Length.Value, f.Scale.Or(1))
	}
	k.require(strings.EqualFold(f.Kind, format.KindTable) && !f.Length.Set && !f.Scale.Set, "kind",
		`got %q; give "gaussian" with a length and a scale, or "table" with values`, f.Kind)
	k.on = tabulatedKernel(f.Values)
	return k
}

func (m *firstError) squareOf(key string, rows [][]float64) mat.Matrix {
	ragged := slices.ContainsFunc(rows, func(row []float64) bool { return len(row) != len(rows) })
	if !m.require(len(rows) > 0 && !ragged, key, "give a square matrix, row by row") {
		return nil
	}
	return mat.NewDense(len(rows), len(rows), slices.Concat(rows...))
}

func (g Game) withUnits(u format.Units) Game {
	clock, metres := u.Clock, u.Projection.Metres
	g.require(clock == format.Clock{} || slices.Contains(format.ClockKinds, clock.Kind) && clock.Unit > 0,
		"units.clock", `it needs a positive "unit", and a "kind" among %q`, format.ClockKinds)
	g.require(u.Projection == format.Projection{} || min(metres[0], metres[1]) > 0, "units.projection", `it needs two positive "metres_per_degree"`)
	g.require(min(u.FrameRate, u.Bin[0], u.Bin[1]) >= 0, "units", `"fps" and "bin" must be positive`)
	g.units = u
	return g
}
