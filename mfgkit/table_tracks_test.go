package mfgkit

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/walks"
)

func walked(t *testing.T, rows []walks.Row) Table {
	return ReadTable(writeFile(t, "tracks.csv", walks.CSV(rows))).Tracks()
}

func expectWarning(t *testing.T, fit *Fit, part string) {
	t.Helper()
	if all := strings.Join(fit.Warnings(), "\n"); !strings.Contains(all, part) || part == "" && all != "" {
		t.Errorf("the warnings are %q, and should be of %q", all, part)
	}
}

func tracksCase(name, file string) Table {
	return ReadTable("testdata/cases/" + name + "/" + file).Tracks().StartFile("testdata/cases/" + name + "/start.json")
}

func problemOf(table Table) Problem {
	guess := Must(table.Guess())
	data, _, err := table.Density(guess)
	return Infer(guess).DensityData(Must(data, err)).UnknownCost(gp.Auto())
}

// densityOfScene gives that of a scene in small squares, at some times. Unless it has a
// closed form, it is the histogram of 400 times as many walkers.
func densityOfScene(scene walks.Scene) map[Point]float64 {
	const side, more = 0.25, 400
	middle := func(x float64) float64 { return side * (math.Floor(x/side) + 0.5) }
	density, many := map[Point]float64{}, scene
	if scene.Density != nil {
		for i := range 40 * 16 {
			at := Point{X: middle(side * float64(i/16)), Y: middle(side * float64(i%16))}
			density[at] = scene.Density(at.X, at.Y)
		}
		return density
	}
	many.Initial *= more
	for _, r := range many.Rows(1) {
		if math.Abs(math.Mod(r.T, 4)-2) < scene.Frame/2 {
			density[Point{middle(r.X), middle(r.Y), r.T}] += 1 / (more * side * side)
		}
	}
	return density
}

// MFGKIT_SEEDS=20 go test -v -run BandsOfTracks gives the figures of docs/tracks.md.
func TestBandsOfTracksHoldTheDensity(t *testing.T) {
	t.Parallel()
	scenes := map[string]walks.Scene{"stream": walks.Stream(), "counterflow": walks.Counterflow(), "huddle": walks.Huddle()}
	if seedsToRun(0) > 0 { // a plane in time is slow
		scenes["evacuation"], scenes["procession"] = walks.Evacuation(), walks.Procession()
	}
	for name, scene := range scenes {
		t.Run(name, func(t *testing.T) {
			var covered, all, squares, size, warned float64
			density := densityOfScene(scene)
			for seed := range seedsToRun(map[bool]uint64{false: 1, true: 4}[name == "counterflow"]) { // its few lanes make one recording a rough test, and it is quick
				fit := testkit.OK(walked(t, scene.Rows(100+seed)).Infer().Fit())(t)
				warned += float64(min(len(fit.Warnings()), 1))
				for _, p := range Must(fit.Predict(slices.Collect(maps.Keys(density))...)) {
					m := density[p.Point] // weighing by it asks about where people are
					if all, squares, size = all+m, squares+(p.Density-m)*(p.Density-m), size+m*m; math.Abs(p.Density-m) <= 1.96*p.DensitySD {
						covered += m
					}
				}
			}
			t.Logf("%s: error %.3f, coverage %.3f, %g fits warn", name, math.Sqrt(squares/size), covered/all, warned)
			miss := 0.3
			if name == "evacuation" { // a known limit: the prior smooths its sharp edges
				miss = 0.4
			}
			if covered < 0.85*all || covered > 0.995*all || squares > miss*miss*size {
				t.Error("the bands miss or are idle, or the fit misses")
			}
		})
	}
}

// The walkers are agents of a game here, so its V can be scored too.
func TestBandsOfTracksHoldTheCost(t *testing.T) {
	const agents = 600
	guess := steadyHall(16)
	truth := Must(guess.AddCost(func(x, y float64) float64 { return math.Exp(-((x-0.5)*(x-0.5) + (y-0.6)*(y-0.6)) / 0.05) }).Solve())
	var ofDensity, ofCost float64
	seeds := seedsToRun(3)
	for seed := range seeds {
		crowd := Must(truth.Simulate(agents, 100+seed))
		fit := Must(Infer(guess).DensityData(Tracks(crowd.Paths(agents))).UnknownCost(gp.Auto()).Fit())
		ofDensity += Must(fit.Density().Coverage(fit.DensitySD(), truth.Density())) / float64(seeds)
		ofCost += Must(fit.Cost().Coverage(fit.CostSD(), truth.Cost())) / float64(seeds)
	}
	if t.Logf("hall: coverage %.3f of m and %.3f of V", ofDensity, ofCost); min(ofDensity, ofCost) < 0.85 {
		t.Error("the bands miss")
	}
}

func TestTwoDoorsAreRecoveredFromTracks(t *testing.T) {
	t.Parallel()
	var truth struct {
		M         []float64
		Upper     float64 `json:"upper_share"`
		TollUpper float64 `json:"upper_share_with_toll"`
	}
	Must(0, json.Unmarshal(Must(os.ReadFile("testdata/cases/two-doors/truth.json")), &truth))
	fit := reloaded(t, Must(problemOf(tracksCase("two-doors", "tracks.csv.gz").FrameRate(2)).UnknownInflow().UnknownExitCost().Fit()))
	expectWarning(t, fit, "")
	want, free := fit.Density().holding(fit.game.spec.Mesh.Compress(truth.M)), float64(fit.game.spec.Mesh.Nodes)
	near(t, "the error of m", floats.Distance(fit.Density().Values(), truth.M, 2)*math.Sqrt(free)/floats.Sum(truth.M), 0, 0.14)
	near(t, "the coverage", Must(fit.Density().Coverage(fit.DensitySD(), want)), 1, 0.15)
	upperShare := func(game Game) float64 {
		flows := Must(game.Solve())
		return Must(flows.FlowThrough(func(_, y float64) bool { return y > 4 }))[0] / Must(flows.FlowThrough(func(_, _ float64) bool { return true }))[0]
	}
	tolled := fit.Game().AddExitCost(func(_, y float64) float64 { return 0.25 + math.Copysign(0.25, 4-y) })
	near(t, "the upper door's share", upperShare(fit.Game()), truth.Upper, 0.04)
	near(t, "the toll's effect", upperShare(tolled)-upperShare(fit.Game()), truth.TollUpper-truth.Upper, 0.02)
	if _, err := fit.MCMC().Run(); err == nil || !strings.Contains(err.Error(), "tracks") || !strings.Contains(fit.String(), "speed-density law") {
		t.Errorf("MCMC gives %v, and the fit says:\n%s", err, fit)
	}
	if doors := Must(tracksCase("two-doors", "tracks.csv.gz").StartFile("").Guess()).spec.Mesh.Doors(); len(doors) != 2 {
		t.Errorf("without a start file there are %d doors", len(doors))
	}
}

func TestFewSlowWalkersGetWideBands(t *testing.T) {
	fit := Must(problemOf(tracksCase("tracks-overconfident", "obs.csv")).Fit())
	near(t, "the coverage", Must(fit.Density().Coverage(fit.DensitySD(), fit.Game().Grid().Field(level(1)))), 1, 0.1)
}

// The start has walls and no doors, and the ids run on when a walker comes round again.
func TestAStartFileGetsTheDoorsThatItLacks(t *testing.T) {
	fit := Must(problemOf(tracksCase("through-flow", "obs.csv")).Fit())
	for _, p := range Must(fit.Predict(Point{X: 0.02}, Point{X: 0.3}, Point{X: 0.7})) {
		near(t, "the speed", p.Velocity[0], 0.05, 0.002)
	}
	expectWarning(t, fit, "leaps across the domain")
	expectWarning(t, fit, "cannot follow the tracks near x = 0.906") // the start's ν drains the last cell
}

func TestAnEvacuationEmptiesAsItDid(t *testing.T) {
	t.Parallel()
	rows := walks.Evacuation().Rows(7)
	var text strings.Builder
	text.WriteString("id,t,x\n") // a line is quicker
	for _, r := range rows {
		fmt.Fprintf(&text, "%d,%g,%g\n", r.ID, r.T, r.X)
	}
	table := ReadTable(writeFile(t, "line.csv", text.String())).Tracks()
	fit := reloaded(t, Must(table.Infer().Fit()))
	m, grid := fit.Density(), fit.game.spec.Mesh
	for k, at := range m.Times() {
		heads := len(slices.DeleteFunc(slices.Clone(rows), func(r walks.Row) bool { return math.Abs(r.T-at) >= 0.1 }))
		near(t, fmt.Sprint("the head count at ", at), floats.Sum(m.values[k*grid.Nodes:][:grid.Nodes])*grid.CellVolume(), float64(heads), 6)
	}
	if len(m.Times()) == 0 || len(Must(fit.Samples(2, 1))) != 2 {
		t.Error("the game is steady")
	}
	expectWarning(t, Must(table.Steady().Infer().Fit()), "a steady game fits only its mean")
}

func TestCrossingWalkersAreToldFromAStream(t *testing.T) {
	fit := Must(walked(t, walks.Counterflow().Rows(1)).Infer().Fit())
	expectWarning(t, fit, "one population's flow does not describe them")
	near(t, "the people in view", fit.Parameters().Mass.Value, 1.5*walks.Length*2*math.Log(1.5), 2.5)
}

func TestACirculationGetsADriftOrAWarning(t *testing.T) {
	scene := walks.Carousel()
	table := walked(t, scene.Rows(1))
	start := Must(table.Guess())
	coarse := Stationary(Box(12, 12).Origin(3, 0).Length(4, 4)).Viscosity(start.spec.Nu).Coupling(Coupling{curve: start.spec.Couplings[0]})
	data, _, _ := table.Density(coarse)
	expectWarning(t, Must(Infer(coarse).DensityData(data).UnknownCost(gp.Auto()).Fit()), "share a flow")
	at := Must(Must(Infer(coarse).DensityData(data).UsualUnknowns().Fit()).Predict(Point{X: 6.4, Y: 2}))[0]
	testkit.Close(t, "the velocity", at.Velocity[:], []float64{0, 1.4 / 4}, 0.1)
}

func TestAFitOfTracksFollowsAChangeOfUnits(t *testing.T) {
	t.Parallel()
	const millimetres, minutes = 1000, 1.0 / 60
	rows := walks.Stream().Rows(5)
	plain := Must(Must(walked(t, rows).Infer().Fit()).Predict(Point{X: 4, Y: 2}))[0]
	for i, r := range rows {
		rows[i] = walks.Row{ID: r.ID, T: minutes * r.T, X: millimetres * r.X, Y: millimetres * r.Y}
	}
	slices.Reverse(rows) // nor does the order of the rows matter
	scaled := Must(Must(walked(t, rows).Infer().Fit()).Predict(Point{X: 4 * millimetres, Y: 2 * millimetres}))[0]
	near(t, "the speed", plain.Velocity[0], 1/(2*math.Log(1.5)), 0.05)
	near(t, "the ratio of the speeds", scaled.Velocity[0]*minutes/millimetres/plain.Velocity[0], 1, 0.01)
	near(t, "the ratio of the densities", scaled.Density*millimetres*millimetres/plain.Density, 1, 0.02)
	near(t, "the ratio of the deviations", scaled.DensitySD*millimetres*millimetres/plain.DensitySD, 1, 0.05)
}

func TestTracksThatCannotBeFittedSayWhy(t *testing.T) {
	file := func(text string) Table { return ReadTable(writeFile(t, "tracks.csv", text)).Tracks() }
	sound := "id,t,x\n1,0,0.1\n1,1,0.3\n2,0,0.5\n2,1,0.6\n"
	line := TimeDependent(Box(8), 0.5, 2)
	for want, problem := range map[string]Problem{
		`"id"`:                file("t,x\n0,0.1\n1,0.2\n").Infer(),
		`"t"`:                 file("id,x\n1,0.1\n1,0.2\n").Infer(),
		"seen at two times":   file("id,t,x\n1,0,0.1\n2,1,0.2\n").Infer(),
		"spans no domain":     file("id,t,x\n1,0,0.1\n1,1,0.1\n").Infer(),
		"no weights":          file(sound).WeightColumn("t").Infer(),
		"a column of ids":     file(sound).Matrix().Infer(),
		"give it their times": Infer(line).DensityData(Tracks([][]Point{{{X: 0.1}, {X: 0.2, T: 3}}})).UnknownCost(gp.Auto()),
		"every row":           Infer(Stationary(Box(8))).DensityData(Tracks([][]Point{{{X: 4}, {X: 5, T: 3}}})).UnknownCost(gp.Auto()),
		"finite coordinates":  Infer(line).DensityData(Tracks([][]Point{{{X: math.NaN()}}})),
		"are no observations": Infer(line).DensityData(Tracks(nil)),
		"no column of times":  ReadTable(writeFile(t, "x.csv", "x\n1\n2\n")).Positions().InTime().Infer(),
	} {
		if _, err := problem.Fit(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, and should say %s", err, want)
		}
	}
}

// Whatever a tracker does to the stream, the fit must be that of the stream.
func TestFlawsOfATrackerAreMended(t *testing.T) {
	t.Parallel()
	coarse := Stationary(Box(20, 6).Length(walks.Length+0.5, walks.Width).Exits(func(x, _ float64) bool { return x > walks.Length })).
		Viscosity(0.01).Coupling(Log(0.4)).Cost(level(1.2)).Inflow(func(x, _ float64) float64 { return max(0.5-x, 0) })
	for warning, flaw := range map[string]func(i int, r walks.Row) (_ walks.Row, kept bool){
		"under a new id": func(i int, r walks.Row) (walks.Row, bool) { r.ID += 1000 * (i / 7); return r, true },
		"straight ways":  func(_ int, r walks.Row) (walks.Row, bool) { return r, math.Abs(r.X-5) > 2 },
		"for a pause": func(_ int, r walks.Row) (walks.Row, bool) {
			r.T += 3600 * float64(r.ID/120)
			return r, true
		},
		"loses its target": func(i int, r walks.Row) (walks.Row, bool) {
			if i%97 == 0 && r.X > 5 {
				r.X, r.Y = 0, 0
			}
			return r, true
		},
	} {
		var rows []walks.Row
		for i, r := range walks.Stream().Rows(3) {
			if r, kept := flaw(i, r); kept {
				rows = append(rows, r)
			}
		}
		data, _, _ := walked(t, rows).Density(coarse)
		fit := Must(Infer(coarse).DensityData(data).UsualUnknowns().Fit())
		expectWarning(t, fit, warning)
		near(t, warning+": the speed", Must(fit.Predict(Point{X: 5, Y: 2}))[0].Velocity[0], 1/(2*math.Log(1.5)), 0.1)
		near(t, warning+": the flow", fit.Doors()[0].Flow, walks.Stream().Rate, 0.3)
		near(t, warning+": the walkers", float64(fit.record.Tracks.Walkers), 165, 25)
	}
}

// Walkers on a line come in numbers that swell and ebb, one way or both.
func TestARushHourIsFollowed(t *testing.T) {
	t.Parallel()
	for _, scene := range []walks.Scene{walks.Stream(), walks.Counterflow()} {
		scene.Duration, scene.Frame = 480, 1
		text, seen, fitted := "id,t,x\n", 0.0, 0.0
		for _, r := range scene.Rows(1) {
			if rush := r.ID > 330 && r.ID < 570; rush || r.ID%5 == 0 {
				if text += fmt.Sprintf("%d,%g,%g\n", r.ID, r.T, r.X); r.T >= 210 && r.T < 310 {
					seen += 1 / (100 * walks.Length)
				}
			}
		}
		fit := reloaded(t, Must(ReadTable(writeFile(t, "rush.csv", text)).Tracks().Infer().Fit()))
		at, full := Must(fit.Predict(Point{X: 5, T: 240}, Point{X: 5, T: 60})), scene.Rate*2*math.Log(1.5)
		for step := range 5 { // one alone has only thirty arrivals
			fitted += Must(fit.Predict(Point{X: 5, T: 220 + 20*float64(step)}))[0].Density / 5
		}
		near(t, "the density in the rush", fitted, seen, 0.1*seen)
		near(t, "the density before it", at[1].Density, full/5, 0.1*full)
		if at[0].DensitySD > full/3 || len(fit.Doors()) == 0 && !fit.Described() {
			t.Errorf("%+v of\n%s", at[0], fit)
		}
	}
}

func TestFlowsThatNoGameHasAreNamed(t *testing.T) {
	lanes := walks.Counterflow()
	lanes.Appear = func(random *rand.Rand) walks.Walker {
		w := walks.Counterflow().Appear(random)
		w.Y = walks.Width/2 + math.Copysign(0.3+w.Y/4, w.VX)
		return w
	}
	expectWarning(t, Must(walked(t, lanes.Rows(1)).Infer().Fit()), "two streams pass each other at the speeds 1.2 and 1.2")
	gates := slices.DeleteFunc(walks.Stream().Rows(1), func(r walks.Row) bool { return math.Abs(r.X-5) < 4.8 })
	expectWarning(t, Must(walked(t, gates).Infer().Fit()), "do not show the way between them")
}

// The fork leaves much of its hall unused. A floor plan keeps that free, and the fit keeps it empty.
func TestAFloorPlanKeepsWhatWalkersAvoid(t *testing.T) {
	t.Parallel()
	plan := writeFile(t, "hall.wkt", "POLYGON ((0 0, 10 0, 10 4, 0 4, 0 0))")
	fit := Must(walked(t, walks.Fork().Rows(4)).FloorPlan(plan).Infer().Fit())
	at := Must(fit.Predict(Point{X: 9, Y: 2}, Point{X: 2, Y: 1.8}))
	near(t, "the density in the stem", at[1].Density, walks.Fork().Rate/walks.Pace, 0.35)
	if unused := at[0].Density; !(unused > 0 && unused < 0.02*at[1].Density) || len(fit.Doors()) != 2 {
		t.Errorf("between the branches m is %g, and there are %d doors", unused, len(fit.Doors()))
	}
}
