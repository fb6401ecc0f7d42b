package objective

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// streaming returns a game with a drift and a smooth cost on a square of so many cells a
// side, which if it is open has an inflow and an exit along one wall.
func streaming(size, steps int, open bool) *model.Game {
	exits := make([]bool, size*size)
	for cell := range exits {
		exits[cell] = open && cell < size*(size/6)
	}
	grid := mesh.NewWithExits([]mesh.Axis{{Size: size, Length: 1, Walls: true}, {Size: size, Length: 1}}, nil, exits)
	field := func(of func(x, y float64) float64) (values []float64) {
		for n := range grid.Nodes {
			values = append(values, of(grid.Position(n)))
		}
		return values
	}
	g := &model.Game{Mesh: grid, Nu: 0.15, Steps: steps, Couplings: []model.Coupling{model.Power{Scale: 1, Alpha: 1}}}
	g.Kinetic, _ = model.NewKinetic(2.3, model.Mat{{1}, {1: 1}, {2: 1}, {3: 1}}, grid.Directions)
	g.Cost = field(func(x, y float64) float64 { return 1 + 0.4*math.Sin(4*x+2*math.Pi*y) })
	g.Drift = model.Drift{field(func(_, y float64) float64 { return 0.3 * math.Sin(2*math.Pi*y+0.4) }), field(func(x, _ float64) float64 { return x - 0.31 })}
	if steps > 0 {
		g.Dt, g.Initial = 0.5/float64(steps), field(func(x, _ float64) float64 { return 0.5 + x })
	}
	if open {
		g.Inflow = field(func(x, _ float64) float64 { return x })
	}
	return g
}

// watched returns the objective of data on every quantity of a population, with its point at x.
func watched(t *testing.T, g *model.Game, spec unknown.Spec, population int) (*Objective, func(x []float64) *Point) {
	var points, gates observe.Density
	for i := range 12 {
		at, stencil := 0.3+0.055*float64(i), mesh.Stencil{}
		for _, tap := range g.Mesh.Interpolation(at, 7*at) {
			stencil = append(stencil, mesh.Tap{Node: i%g.Slices()*g.Mesh.Nodes + tap.Node, Weight: tap.Weight})
		}
		points = append(points, observe.Probe{Stencil: stencil})
		gates = append(gates, observe.Probe{Stencil: observe.Across(g, g.Mesh.Crossings([2]float64{at - 0.15, 0.1}, [2]float64{at - 0.14, 0.6}), 0.1, 0.4)})
	}
	noise := observe.NewGaussian(make([]float64, 12), slices.Repeat([]float64{0.1}, 12), 1)
	space := testkit.OK(unknown.NewSpace(g, spec))(t)
	o := testkit.OK(New(space, []observe.Set{
		{Operator: observe.Motion[observe.Velocity]{Density: points, Of: observe.Velocity{Population: population, Axis: 1}}, Likelihood: noise},
		{Operator: observe.Motion[observe.Flux]{Density: points, Of: observe.Flux{Population: population}}, Likelihood: noise},
		{Operator: observe.Motion[observe.Passage]{Density: gates, Of: observe.Passage{Population: population}}, Likelihood: noise},
	}, Weights{}))(t)
	o.Deviations = slices.Repeat([]float64{1}, space.Size())
	return o, func(x []float64) *Point { return testkit.OK(o.Evaluate(t.Context(), x, nil))(t) }
}

// rowsTimes applies the rows of each set's derivatives.
func rowsTimes(t *testing.T, j *Jacobian, dx []float64) (changes Residuals) {
	for s := range j.objective.Data {
		changes = append(changes, make([]float64, len(j.point.Comparisons[s].Residuals)))
		if err := j.EachRows(t.Context(), s, func(_ int, rows dense.Matrix) { dense.MulVec(changes[s], rows, dx[:rows.Cols]) }); err != nil {
			t.Fatal(err)
		}
	}
	return changes
}

// checkMotion compares the rows, the tangent and the adjoint with differences.
func checkMotion(t *testing.T, g *model.Game, spec unknown.Spec, population int) {
	const h = 1e-6
	o, point := watched(t, g, spec.WithSeries(unknown.Cost, unknown.Series{Count: 9}), population)
	dx := testkit.Normals(1, o.Space.Size())
	along := func(step float64) []float64 { return floats.ScaleTo(slices.Clone(dx), step, dx) }
	up, down := point(along(0.01+h)), point(along(0.01-h))
	tailed, there := watched(t, g, spec.WithSeries(unknown.Cost, unknown.Series{Count: 9, Tail: 3}), population)
	exact, free := testkit.OK(o.Differentiate(t.Context(), point(along(0.01))))(t), testkit.OK(tailed.Differentiate(t.Context(), there(along(0.01))))(t)
	rows := rowsTimes(t, exact, dx)
	for s := range o.Data {
		want := floats.SubTo(make([]float64, 12), up.Comparisons[s].Residuals, down.Comparisons[s].Residuals)
		floats.Scale(1/(2*h), want)
		testkit.Close(t, "the rows", rows[s], want, 1e-4)
		for _, j := range []*Jacobian{exact, free} {
			weights := make(Residuals, len(o.Data))
			weights[s] = want
			testkit.Close(t, "Push", testkit.OK(j.Push(t.Context(), dx))(t)[s], want, 1e-4)
			testkit.Close(t, "Pull", []float64{floats.Dot(testkit.OK(j.Pull(t.Context(), weights))(t), dx)}, []float64{floats.Dot(want, want)}, 1e-4)
		}
	}
}

var moving = unknown.Spec{Free: []unknown.Key{unknown.Cost, unknown.Viscosity, unknown.Exponent, unknown.Scale}}

func TestDerivativesOfTheMotionMatchDifferences(t *testing.T) {
	for name, g := range map[string]*model.Game{"closed": streaming(6, 0, false), "open": streaming(6, 0, true), "in time": streaming(6, 3, true)} {
		t.Run(name, func(t *testing.T) { checkMotion(t, g, moving, model.Everybody) })
	}
}

func TestDerivativesUnderTheHeatKernelMatchDifferences(t *testing.T) {
	g := streaming(6, 3, true)
	g.Scheme, g.Drift, g.Kinetic.Q = model.HeatKernel, nil, 2
	spec := moving.Without(unknown.Exponent)
	for _, key := range []unknown.Key{unknown.Metric, unknown.Mass, unknown.Initial, unknown.Inflow, unknown.ExitCost, unknown.Terminal} {
		spec = spec.With(key).WithSeries(key, unknown.Series{Count: 5})
	}
	checkMotion(t, g, spec, model.Everybody)

	other := *g
	other.Nu, other.Interaction = 0.25, model.NewGaussian(g.Mesh.Axes, 0.3, 2)
	g.Others = []*model.Game{&other}
	for _, g.Cross = range []model.Cross{{{0, 0.4}, {0.4, 0}}, {{0, 0.4}, {-0.3, 0}}} {
		checkMotion(t, g, mingling, model.Everybody)
	}
}

// crowds returns two populations that avoid each other.
func crowds(size, steps int, open bool) *model.Game {
	g, other := streaming(size, steps, open), streaming(size, steps, open)
	other.Mesh, other.Nu, other.Drift = g.Mesh, 0.25, nil
	g.Others, g.Cross = []*model.Game{other}, model.Cross{{0, 0.4}, {0.4, 0}}
	return g
}

var mingling = unknown.Spec{Free: []unknown.Key{unknown.Cost, unknown.Viscosity.Of(1), unknown.Scale.Of(0), unknown.Cross}}

func TestDerivativesOfThePopulationsMotionMatchDifferences(t *testing.T) {
	checkMotion(t, crowds(6, 0, false), mingling, 1)
	checkMotion(t, crowds(6, 2, true), mingling, model.Everybody)
}

// The scheme is of first order, and so is the surrogate's error.
func TestASurrogateFollowsTheMotion(t *testing.T) {
	g, spec := crowds(48, 0, true), mingling.WithSeries(unknown.Cost, unknown.Series{Count: 5})
	var changes []Residuals
	for _, coarse := range []*model.Game{nil, g.Coarsened(streaming(24, 0, true).Mesh.Axes, 0)} {
		o, point := watched(t, g, spec, 1)
		if coarse != nil {
			o.surrogate = &surrogate{transfer: newTransfer(g, coarse)}
		}
		jacobian := testkit.OK(o.Differentiate(t.Context(), point(make([]float64, o.Space.Size()))))(t)
		changes = append(changes, rowsTimes(t, jacobian, testkit.Normals(1, o.Space.Size())))
	}
	for s, exact := range changes[0] {
		testkit.Close(t, "the surrogate's rows", changes[1][s], exact, 0.4)
	}
}
