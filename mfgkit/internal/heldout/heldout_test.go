package heldout

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/walks"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func line(steps int) *model.Game {
	grid := mesh.New([]mesh.Axis{{Size: 50, Length: walks.Length, Walls: true}}, nil)
	kinetic, _ := model.NewKinetic(2, model.Mat{{1}, {1: 1}, {2: 1}, {3: 1}}, grid.Directions)
	g := &model.Game{Mesh: grid, Kinetic: kinetic, Mass: 1}
	if steps > 0 {
		g.Steps, g.Dt, g.Initial = steps, 1, slices.Repeat([]float64{1 / walks.Length}, grid.Nodes)
	}
	return g
}

// cloud has positions about a centre that moves at some speed, at some times.
func cloud(speed float64, times ...float64) observe.Data {
	data := observe.Data{Kind: observe.Positioned}
	for i, z := range testkit.Normals(3, 1000*len(times)) {
		at := times[i%len(times)]
		data.Regions = append(data.Regions, observe.Point{X: 3.5 + speed*at + 0.7*z, T: at}.Region())
	}
	return data
}

func bell(g *model.Game, centre, sd float64) (density []float64) {
	for n := range g.Mesh.Nodes {
		x, _ := g.Mesh.Position(n)
		density = append(density, distuv.Normal{Mu: centre, Sigma: sd}.Prob(x))
	}
	return density
}

func fittedAs(g *model.Game, density []float64, speed float64) Fitted {
	state := &model.State{M: density, A: slices.Repeat([]model.Vec{{speed}}, len(density))}
	return Fitted{Game: g, State: state, Record: &format.Record{Result: &format.Result{}}}
}

func TestOnlyAWrongDensityLosesToTheSmoother(t *testing.T) {
	g := line(0)
	y := testkit.OK(New(cloud(0, 0), g))(t)
	for sd, loses := range map[float64]bool{0.7: false, 0.72: false, 1: true, 0.5: true} {
		f := fittedAs(g, bell(g, 3.5, sd), 0)
		if lead := y.Score(f).Over(y.SmootherScore(f)); (y.Loss(lead) != "") != loses {
			t.Errorf("a width of %g leads by %v", sd, lead)
		}
	}
}

func TestAGameMustHaveTheWalkersNumberAndSpeed(t *testing.T) {
	g, data := line(0), observe.Data{Kind: observe.Tracked}
	for _, r := range walks.Stream().Rows(1) {
		data.Regions, data.Walkers = append(data.Regions, observe.Point{X: r.X, T: r.T}.Region()), append(data.Walkers, r.ID)
	}
	y, speed := testkit.OK(New(data, g))(t), 1/(2*math.Log(1.5))
	for want, factors := range map[string][2]float64{"": {1, 1}, "walkers in view": {1.5, 1}, "moves at": {1, 0.6}} {
		got := y.Miss(fittedAs(g, slices.Repeat([]float64{factors[0] * walks.Stream().Rate / speed}, g.Mesh.Nodes), factors[1]*speed))
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("with the factors %v, the game %q", factors, got)
		}
	}
	testkit.Close(t, "the smoother's speed", y.Flow()[0][25:26], []float64{speed}, 0.05)
}

func TestSnapshotsAreDescribedByTheWayBetweenThem(t *testing.T) {
	g := line(2)
	d := testkit.OK(New(cloud(1.5, 0, 2), g))(t).Describe()
	first := (d.Frame.Steps/2 - 1) * g.Mesh.Nodes
	testkit.Close(t, "the density halfway", d.State.M[first:][:g.Mesh.Nodes], bell(g, 5, 0.7), 0.2) // the doubt about the way widens it
	if steady := testkit.OK(New(cloud(0, 0), line(0)))(t).Describe(); d.Kind != format.Interpolated || steady.Kind != format.Smoothed {
		t.Errorf("the kinds are %v and %v", d.Kind, steady.Kind)
	}
	if !Changes(cloud(0.3, 0, 1, 2), g.Mesh, 2) || Changes(cloud(0, 0, 1, 2), g.Mesh, 2) {
		t.Error("a moving cloud is not told from one at rest")
	}
}
