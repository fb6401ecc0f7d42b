package mfgkit

import (
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// expectSynopsis looks for parts in the three sentences, where ^ and $ mark their ends.
func expectSynopsis(t *testing.T, fit *Fit, parts ...string) {
	t.Helper()
	found, certainty, assumed := fit.Synopsis()
	text := "^" + strings.Join([]string{found, certainty, assumed}, "$^") + "$"
	for _, part := range append(parts, ".$^The fit assumes ") {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from %s", part, text)
		}
	}
	for _, part := range []string{"NaN", "Inf", "%!", ". ", "\n"} {
		if strings.Contains(text, part) {
			t.Errorf("%q stands in %s", part, text)
		}
	}
}

// sineValley has a density in proportion to exp(2 sin 2π depth), whose peak is e² / I₀(2) = 3.24 times its mean.
func sineValley() (guess Game, truth Field) {
	guess = Stationary(Torus(20).Names("depth")).Viscosity(0).Coupling(Log(1))
	return guess, Must(guess.Cost(func(x, _ float64) float64 { return -2 * math.Sin(2*math.Pi*x) }).Solve()).Density()
}

func TestASynopsisOfASteadyCrowd(t *testing.T) {
	guess, truth := sineValley()
	problem := Infer(guess).UnknownCost(gp.Auto()).DensityData(truth.Sample(20, 1e-3, 1))
	fit := Must(problem.Fit())
	expectSynopsis(t, fit, "^The crowd is densest near depth = 0.25 at 3.2 times its mean density.$", "^The density is typically known to within 0.0",
		"the data tell the cost of each place only under assumptions that they could not test.$", "the randomness of motion (ν = 0), the strength of crowding (scale = 1)")

	path := filepath.Join(t.TempDir(), "fit.json")
	if err := fit.Save(path); err != nil {
		t.Fatal(err)
	}
	found, certainty, assumed := fit.Synopsis()
	expectSynopsis(t, Must(LoadFit(path)), found, certainty, assumed)

	stopped, _ := problem.Optimiser(Adam(2, 0.1)).Fit()
	expectSynopsis(t, stopped, "^The fit did not converge, and where it stopped, the crowd", "^Warning: the search ended before it converged (iteration limit), so there is no band")
}

func TestASynopsisPutsTheGravestWarningFirst(t *testing.T) {
	guess, truth := sineValley()
	data := truth.Sample(20, 1e-2, 1)
	fit := Must(Infer(guess).UnknownCost(gp.Auto()).DensityData(data).Fit())
	fit.record.Notes = note.List{note.New("column", note.Info, "so trust neither")}
	expectSynopsis(t, fit, "^The crowd", "^The density")
	fit.record.Notes = append(fit.record.Notes, note.New("skipped", note.Mild, "skipped 2 rows"),
		note.New("dependent", note.Warning, "rows repeat; they are not independent, so the bands are too narrow").Advise("give tracks"))
	expectSynopsis(t, fit, "^Subject to the warning", "^Warning: rows repeat; they are not independent, so the bands are too narrow (the gravest of 2 warnings); taken")

	heavy := Must(Infer(guess.Mass(1.3)).UnknownCost(gp.Auto()).DensityData(data).Fit())
	heavy.record.Notes = fit.record.Notes
	expectSynopsis(t, heavy, "^Warning: the data reject what was assumed of the crowd's size (mass = 1.3), so", "given the crowd's size (mass = 1.3), which the data reject")
}

func TestASynopsisGivesSpeedsInTheUnitsOfTheData(t *testing.T) {
	// An even crowd on a ring goes with the drift.
	guess := TimeDependent(Torus(12).Names("x/m"), 2, 4).Viscosity(0.1).Drift(func(_, _ float64) (float64, float64) { return -0.3, 0 })
	positions := Must(Must(guess.Solve()).Simulate(2000, 1)).Positions(1)
	for want, units := range map[string]format.Units{
		"From t = 0 to 2 the crowd flows towards lower x at a mean speed of 0.3 m per unit of t,":            {},
		"From t = 1990 to 2010 the crowd flows towards lower x at a mean speed of 0.03 m per unit":           {Clock: format.Clock{Kind: "numbers", Zero: 1990, Unit: 10}},
		"From t = 1970-01-02 to 1970-01-08 the crowd flows towards lower x at a mean speed of 0.1 m per day": {Clock: format.Clock{Kind: "dates", Zero: 86400, Unit: 3 * 86400}},
		"at a mean speed of 0.3 m per second": {FrameRate: 25},
	} {
		fit := Must(Infer(guess.withUnits(units)).UnknownViscosity().DensityData(positions).Fit())
		expectSynopsis(t, fit, want, "ends spread about evenly.$", "3 of the 4 steps have no data", "do not determine the randomness of motion")
	}
}

func TestASynopsisSharesOutTheDoors(t *testing.T) {
	// From the middle of a corridor, half go each way.
	grid := Box(11).Length(11).Exits(func(x, _ float64) bool { return math.Abs(x-5.5) > 4.5 })
	guess := Stationary(grid).Viscosity(0.1).Cost(func(_, _ float64) float64 { return 1 }).Inflow(func(x, _ float64) float64 { return 4 * max(1-math.Abs(x-5.5), 0) })
	velocity := Must(guess.Solve()).Velocity()[0]
	fit := Must(Infer(guess).UnknownExitCost().VelocityData(velocity.Sample(9, 1e-4, 1)).Fit())
	expectSynopsis(t, fit, "^The crowd flows at a mean speed of", "densest near x = 5.5", "leaves by its doors, 50% at", "determine the doors' prices")
	for _, door := range fit.Doors() {
		if math.Abs(door.Flow-2) > 1e-2 || math.Abs(door.Share-0.5) > 1e-2 {
			t.Errorf("got %+v", door)
		}
	}

	room := TimeDependent(Box(8).Exits(func(x, _ float64) bool { return x < 0.1 }), 0.5, 4).Viscosity(0.1).Mass(5)
	density := Must(room.Solve()).Density()
	inside := 0.0
	for _, m := range density.Values()[3*8:] {
		inside += 100 * m / 8 / 5
	}
	fit = Must(Infer(room).UnknownViscosity().DensityData(density.Sample(20, 1e-4, 1)).Fit())
	expectSynopsis(t, fit, "towards lower x", "leaves by the door at 0.06, with "+strconv.Itoa(int(math.Round(inside)))+"% still inside at the end; the randomness of motion ν is about 0.")
}

func TestASynopsisTellsOfEachPopulation(t *testing.T) {
	crowd := Stationary(Box(10)).Viscosity(0.2)
	guess := Populations(crowd.Cost(func(x, _ float64) float64 { return 3 * x }), crowd.Cost(func(x, _ float64) float64 { return -3 * x }))
	truth := Must(guess.Solve()).Populations()[1]
	fit := Must(Infer(guess).UnknownViscosity().ForPopulation(1, func(p Problem) Problem {
		return p.DensityData(Must(truth.Simulate(4000, 1)).Positions())
	}).Fit())
	expectSynopsis(t, fit, "^Population 0 is densest near x = 0.05 at", "; population 1 is densest near 0.95 at", "assumes 2 populations")
	expectSynopsis(t, fit.Populations()[1], "^Population 1 is densest near x = 0.95 at")
	for _, r := range fit.DensityResiduals() {
		if r.Of != "m@1" || math.Abs(r.Exposure-400) > 1e-3 {
			t.Fatalf("4,000 heads in ten cells give %+v", r)
		}
	}
}

func TestASynopsisOfTracksSaysThatTheyCross(t *testing.T) {
	paths := make([][]Point, 30)
	for walker := range paths {
		for frame := range 20 {
			paths[walker] = append(paths[walker], Point{X: float64(walker)/30 + float64(frame*(walker%2*2-1))/50, T: float64(frame)})
		}
	}
	guess, _ := sineValley()
	fit := Must(Infer(guess).UnknownCost(gp.Auto()).DensityData(Tracks(paths)).Noting("the bands are rough").Fit())
	expectSynopsis(t, fit, "^Warning: walkers cross in different directions", "so trust neither", "given the absence of jams, the walkers' independence")
}

func TestSavedFitsOfEveryFormatHaveASynopsis(t *testing.T) {
	expectSynopsis(t, Must(LoadFit("testdata/formats/fit-1.json")), "ends densest near (east, north) = (", "only in combination")
	expectSynopsis(t, Must(LoadFit("testdata/formats/fit-2.json")), "shifts its centre from x = ", "^Warning: the fit left out 1 of 36")
}
