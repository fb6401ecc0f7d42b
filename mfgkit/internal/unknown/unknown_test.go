package unknown_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/scheme"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// row is a block to check, in a game, with whatever else it needs. Every kind has one or more.
type row struct {
	name string
	key  unknown.Key
	game *model.Game
	spec unknown.Spec
}

func rows(t *testing.T) []row {
	axes := []mesh.Axis{{Size: 5, Length: 1}, {Size: 6, Length: 2, Walls: true}}
	steady, timed, still := games.Rough(axes, 0, 0.2), games.Rough(axes, 3, 0.2), games.Rough(axes, 0, 0)
	family := func(g *model.Game, c unknown.CouplingModel) unknown.Spec {
		library := []model.Coupling{model.Power{Scale: 1, Alpha: 2}, model.Log{Scale: 1}}
		return unknown.Spec{Coupling: c, Expansion: testkit.OK(c.Expand(g, 0.1, 1, library, 1))(t)}
	}
	of := func(f unknown.Family, count int) unknown.CouplingModel {
		return unknown.CouplingModel{Family: f, Terms: unknown.Span{Count: count}}
	}
	maps := unknown.Spec{Covariates: []unknown.Covariate{{Name: "a", Values: testkit.Normals(1, 30)}, {Name: "b", Values: testkit.Normals(2, 30)}}}
	exits := make([]bool, 30)
	exits[0], exits[17] = true, true
	hall, social := *steady.On(mesh.NewWithExits(axes, nil, exits)), *steady
	hall.Inflow, hall.ExitCost = slices.Repeat([]float64{0.5}, hall.Mesh.Nodes), testkit.Normals(3, 30)
	hall.Effort, social.Interaction = slices.Repeat([]float64{1.3}, hall.Mesh.Nodes), model.NewGaussian(axes, 0.3, 2)
	rush := hall
	rush.Steps, rush.Dt, rush.Initial = 3, 0.1, hall.Inflow
	crowds := *timed
	crowds.Others = []*model.Game{games.Rough(axes, 3, 0.1), games.Rough(axes, 3, 0.3)}
	law := &model.Slowing{Density: 0.6, Power: 0.7, Sharpness: 2}
	slowHall, slowRush, impatient, planned, roomy := hall, rush, *steady, *timed, *steady
	slowHall.Slowing, slowRush.Slowing, slowRush.Discount, impatient.Discount = law, law, 0.8, 2
	planned.Planner, planned.Slowing, planned.Discount = true, &model.Slowing{Density: 1, Power: 0.3, Sharpness: 1}, 1
	for n := range steady.Mesh.Nodes {
		roomy.Capacity = append(roomy.Capacity, 0.5+float64(n%3))
	}
	bridge := *timed
	bridge.Scheme, bridge.Final = model.HeatKernel, slices.Clone(timed.Initial)
	bridge.Kinetic, _ = model.NewKinetic(2, model.Mat{{1}, {1: 1}, {2: 1.5}, {3: 1.5}}, 4)
	slices.Reverse(bridge.Final)
	return []row{
		{"m1 with m0 and the mass", unknown.Final, &bridge, unknown.Spec{}.With(unknown.Initial).With(unknown.Mass)},
		{"Λ and ν under the heat kernel", unknown.Metric, &bridge, unknown.Spec{}.With(unknown.Viscosity)},
		{"asymmetric cross coupling", unknown.AsymmetricCross, &crowds, unknown.Spec{}},
		{"slowing, with q and the effort", unknown.Slowing, &slowHall, unknown.Spec{}.With(unknown.Exponent).With(unknown.Effort)},
		{"slowing in time, with Λ and the prices", unknown.Slowing, &slowRush, unknown.Spec{}.With(unknown.Metric).With(unknown.ExitCost)},
		{"discount with the mass", unknown.Discount, &impatient, unknown.Spec{}.With(unknown.Mass)},
		{"discount in time, with ν", unknown.Discount, &slowRush, unknown.Spec{}.With(unknown.Viscosity)},
		{"all that a planner allows", unknown.Discount, &planned, unknown.Spec{Free: []unknown.Key{unknown.Viscosity, unknown.Mass, unknown.Initial, unknown.Drift, unknown.Terminal, unknown.Cost}}},
		{"F of the load", unknown.Coupling, &roomy, family(&roomy, of(unknown.PowerLaw, 1)).With(unknown.Scale)},
		{"cross coupling", unknown.Cross, &crowds, unknown.Spec{}.With(unknown.Viscosity)},
		{"V of one population, and of all", unknown.Cost.Of(2), &crowds, unknown.Spec{}.With(unknown.Cost)},
		{"m0 of one population", unknown.Initial.Of(1), &crowds, unknown.Spec{}.With(unknown.Mass.Of(0))},
		{"power law", unknown.Coupling, steady, family(steady, of(unknown.PowerLaw, 1))},
		{"power law with a scale", unknown.Coupling, steady, family(steady, of(unknown.PowerLaw, 1)).With(unknown.Scale)},
		{"any convex, at rest", unknown.Coupling, still, family(still, of(unknown.Convex, 4))},
		{"polynomial, each step", unknown.Coupling, timed, family(timed, unknown.CouplingModel{Family: unknown.Polynomial, Terms: unknown.Span{Count: 3}, EachStep: true})},
		{"monomials", unknown.Coupling, steady, family(steady, of(unknown.Monomials, 3))},
		{"Fourier features", unknown.Coupling, steady, family(steady, of(unknown.Fourier, 4))},
		{"pseudo points", unknown.Coupling, steady, family(steady, of(unknown.PseudoPoints, 4))},
		{"library", unknown.Coupling, steady, family(steady, of(unknown.Library, 2))},
		{"q", unknown.Exponent, timed, unknown.Spec{}},
		{"ν", unknown.Viscosity, steady, unknown.Spec{}},
		{"ν in time", unknown.Viscosity, timed, unknown.Spec{}},
		{"Λ with q", unknown.Metric, steady, unknown.Spec{}.With(unknown.Exponent)},
		{"scale", unknown.Scale, timed, unknown.Spec{}},
		{"mass", unknown.Mass, steady, unknown.Spec{}},
		{"mass at rest", unknown.Mass, still, unknown.Spec{}},
		{"m0 with the mass", unknown.Initial, timed, unknown.Spec{}.With(unknown.Mass)},
		{"terminal cost", unknown.Terminal, timed, unknown.Spec{}},
		{"inflow", unknown.Inflow, &hall, unknown.Spec{}},
		{"exit prices with ν", unknown.ExitCost, &hall, unknown.Spec{}.With(unknown.Viscosity)},
		{"inflow each step", unknown.Inflow, &rush, unknown.Spec{InflowInTime: true}},
		{"exit prices in time, with the terminal cost", unknown.ExitCost, &rush, unknown.Spec{}.With(unknown.Terminal)},
		{"F's level", unknown.Coupling, &hall, family(&hall, of(unknown.Convex, 3))},
		{"drift", unknown.Drift, timed, unknown.Spec{}},
		{"drift towards priced exits", unknown.Drift, &hall, unknown.Spec{}},
		{"effort with q", unknown.Effort, &hall, unknown.Spec{}.With(unknown.Exponent)},
		{"Gaussian interaction", unknown.Interaction, &social, unknown.Spec{}},
		{"free kernel", unknown.Kernel, &social, unknown.Spec{}},
		{"continuum", unknown.Continuum, steady, unknown.Spec{}.With(unknown.Viscosity)},
		{"covariates", unknown.Covariates, timed, maps},
		{"V", unknown.Cost, timed, unknown.Spec{}},
		{"V each step", unknown.Cost, timed, unknown.Spec{CostInTime: true}},
	}
}

func TestEveryBlock(t *testing.T) {
	all := rows(t)
	for _, key := range unknown.Keys() {
		if !slices.ContainsFunc(all, func(r row) bool { return r.key == key }) || !slices.Contains(format.Blocks, string(key)) {
			t.Errorf("%s needs a row here, and a place in format.Blocks", key)
		}
	}
	for _, r := range all {
		t.Run(r.name, func(t *testing.T) {
			space := testkit.OK(unknown.NewSpace(r.game, r.spec.With(r.key)))(t)
			x, dx := testkit.Normals(1, space.Size()), testkit.Normals(2, space.Size())
			floats.Scale(0.02, x)
			at := solved(t, space, x)
			checkDerivatives(t, at, dx)
			checkShortcuts(t, at, space.Part(r.key), dx)
			checkRoundTrip(t, at)
		})
	}
}

func solved(t *testing.T, space *unknown.Space, x []float64) *unknown.Point {
	at := testkit.OK(space.Place(x))(t)
	state, outcome := new(scheme.Solver).Solve(t.Context(), at.Game, nil)
	if at.State = state; !outcome.Converged {
		t.Fatal(outcome.Reason)
	}
	return at
}

// difference returns the central difference of a function of the point along dx.
func difference(t *testing.T, at *unknown.Point, dx []float64, of func(*unknown.Point) []float64) []float64 {
	const h = 1e-6
	moved := func(step float64) []float64 {
		return of(solved(t, at.Space, floats.AddScaledTo(slices.Clone(dx), at.X, step, dx)))
	}
	change := slices.Clone(moved(h))
	floats.Scale(1/(2*h), floats.SubTo(change, change, moved(-h)))
	return change
}

// checkDerivatives compares the tangent with finite differences, and the adjoint with the tangent.
func checkDerivatives(t *testing.T, at *unknown.Point, dx []float64) {
	sites := at.Game.AllSites()
	system := testkit.OK(new(scheme.Solver).Linearise(t.Context(), at.Game, at.State, 1, 1e-12))(t)
	forcing, change := at.Game.NewForcing(), at.Game.NewDelta()
	at.Push(dx, forcing)
	if err := system.Tangent(t.Context(), forcing, change); err != nil {
		t.Fatal(err)
	}
	testkit.Close(t, "the tangent", change.Densities(), difference(t, at, dx, func(p *unknown.Point) []float64 { return p.State.Densities() }), 1e-4)
	weights, gradient := testkit.Normals(3, sites), make([]float64, len(dx))
	at.Pull(at.State, testkit.OK(system.FluxAdjoint(t.Context(), weights, nil))(t), gradient)
	testkit.Close(t, "the adjoint", []float64{floats.Dot(gradient, dx)}, []float64{floats.Dot(weights, change.Densities())}, 1e-8)
}

// checkShortcuts compares what the optional interfaces give with the block's Push and Set.
func checkShortcuts(t *testing.T, at *unknown.Point, part unknown.Part, dx []float64) {
	own, row := make([]float64, len(dx)), make([]float64, part.Size())
	copy(part.Of(own), part.Of(dx))
	along := func(count int, fill func(i int)) []float64 {
		values := make([]float64, count)
		for i := range values {
			fill(i)
			values[i] = floats.Dot(row, part.Of(dx))
		}
		return values
	}
	derivative := at.Derivative(part.Key)
	forcing := at.Game.NewForcing()
	at.Push(own, forcing)
	for p, forcing := range forcing.Populations() {
		if shifter := at.Shifter(part, p); shifter != nil {
			testkit.Close(t, "the shifts", along(at.Game.Sites(), func(i int) { shifter(i, row) }), forcing.Marginal, 1e-10)
		}
	}
	viewed, population := at.For(part)
	if field, ok := derivative.(unknown.Field); ok {
		want := difference(t, at, own, func(p *unknown.Point) []float64 {
			return p.Derivative(part.Key).(unknown.Field).Values(p.As(population).Game)
		})
		testkit.Close(t, "the field's rows", along(len(want), func(i int) { field.Row(viewed.Game, i, row) }), want, 1e-6)
	}
	for _, aspect := range derivative.Aspects(at.Game, at.State) {
		if !slices.ContainsFunc(format.Aspects, func(key string) bool {
			return key == string(aspect.Key) || key[len(key)-1] == ':' && strings.HasPrefix(string(aspect.Key), key)
		}) {
			t.Errorf("%s needs a place in format.Aspects", aspect.Key)
		}
	}
}

// checkRoundTrip writes the point as a file would, and compares the game that comes back.
func checkRoundTrip(t *testing.T, at *unknown.Point) {
	problem, result := inverse.Problem{Unknowns: at.Space.Spec}, inverse.Result{Point: at, Kernels: map[unknown.Key]spectral.Kernel{}}
	for _, part := range at.Space.Parts {
		if at.Space.Basis(part.Key) != nil {
			result.Kernels[part.Key] = spectral.Kernel{Amplitude: 1}
		}
	}
	result.Predictions[0] = inverse.Predictions{Values: []float64{1}, Noise: []float64{1}}
	var record format.Record
	text := testkit.OK(json.Marshal(format.Record{Settings: problem.Encode(), Result: result.Encode(), DensityData: make([]format.Reading, 1)}))(t)
	if err := json.Unmarshal(text, &record); err != nil {
		t.Fatal(err)
	}
	back := testkit.OK(inverse.Decode(at.Space.Guess, &record))(t)
	testkit.Close(t, "the density of the game that was read", solved(t, back.Space, back.X).State.Densities(), at.State.Densities(), 1e-12)
}

func TestEmbeddingKeepsTheGameWhenABasisGrows(t *testing.T) {
	g := games.Rough([]mesh.Axis{{Size: 200, Length: 1}}, 2, 0.2)
	spec := unknown.Spec{}.With(unknown.Cost).With(unknown.Initial).With(unknown.Viscosity)
	small := testkit.OK(unknown.NewSpace(g, spec))(t)
	large := testkit.OK(testkit.OK(unknown.NewSpace(g, spec.WithSeries(unknown.Initial, unknown.Series{Count: 160})))(t).WithTail(201))(t)
	x := testkit.Normals(1, small.Size())
	before, after := testkit.OK(small.Place(x))(t).Game, testkit.OK(large.Place(large.Embed(small, x)))(t).Game
	testkit.Close(t, "the game", slices.Concat(after.Cost, after.Initial, []float64{after.Nu}), slices.Concat(before.Cost, before.Initial, []float64{before.Nu}), 1e-12)
	if large.Size()-large.Head() != 120 {
		t.Errorf("the tail has %d modes", large.Size()-large.Head())
	}
}
