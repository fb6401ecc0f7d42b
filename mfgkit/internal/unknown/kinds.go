package unknown

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Kind describes a block, and builds it. The score tests, the reported scalars, the list of
// assumptions, the summaries and a file's version all read these descriptions.
type Kind struct {
	Key    Key
	Symbol string // its name in a sentence
	Words  string // its name for a reader who does not know the model
	Call   string // the builder that frees it
	Flag   string // the word of --unknown that frees it, if there is one
	Since  int    // the oldest version of a saved fit that holds it
	// Absence names, in a sentence, the lack of its term, if a score test tries the term where a game lacks it.
	Absence string

	Terms   []string // the keys of the terms that it stands for; see [model.Term]
	Aspects []Key    // those of its findings that have another key than its own

	// Mimicked says that a V with a value for every site can stand in for the block.
	Mimicked bool
	// Rival says the same of a field. A fit holds a mimicked block at the guess until V is observed, but
	// leaves a rival free, and reports it as confounded with V.
	Rival bool
	// Linear says that the game's cost is linear in the block, so a step may be long.
	Linear bool
	// Joint says that the block concerns several populations at once, so it is given the whole game.
	Joint bool
	// Shared and Own say that, of several populations, all together and each alone may have it unknown.
	Shared, Own bool
	// Unrolled says that the reverse mode of Chambolle-Pock has its gradient.
	Unrolled bool
	// Heat says that the heat-kernel scheme has it.
	Heat bool
	// Planned says that its forcing holds under a planner too, since it is no cost that agents cause each other.
	Planned bool

	// held reports whether a fit that does not free the block takes it as known. It is nil if none does.
	held func(*Space, *model.Game) bool
	// tested reports whether a score test can then free it. It is nil for a kind that has no such test.
	tested  func(*Space, *model.Game) bool
	scalars func(*Point, Part) []Scalar
	build   func(guess *model.Game, spec Spec) (Block, error)
}

// kinds has the order of the blocks in a vector. Files rely on it, and V must come last.
var kinds = []Kind{
	{
		Key: Coupling, Symbol: "F", Words: "the law of crowding", Call: "UnknownCoupling(AnyConvex())", Flag: "coupling=convex", Since: 1,
		Aspects: []Key{CouplingRise}, Mimicked: true, Heat: true, Unrolled: true,
		held: always, scalars: couplingScalars, build: newCoupling,
	}, {
		Key: Exponent, Symbol: "q", Words: "the effort of speed", Call: "UnknownExponent", Flag: "q", Since: 1,
		Mimicked: true, Shared: true, Own: true, Unrolled: true,
		held: moves, tested: moves, scalars: exponentScalars, build: newExponent,
	}, {
		Key: Viscosity, Symbol: "ν", Words: "the randomness of motion", Call: "UnknownViscosity", Flag: "nu", Since: 1,
		Planned: true, Mimicked: true, Heat: true, Shared: true, Own: true, Unrolled: true,
		held: always, tested: func(_ *Space, g *model.Game) bool { return g.Nu > 0 }, scalars: viscosityScalars, build: newViscosity,
	}, {
		Key: Metric, Symbol: "Λ", Words: "the effort of each direction", Call: "UnknownMetric", Flag: "metric", Since: 1,
		Aspects: []Key{MetricScale, MetricShape}, Mimicked: true, Heat: true, Unrolled: true,
		held: moves, build: newMetric,
	}, {
		Key: Scale, Symbol: "F's scale", Words: "the strength of crowding", Call: "UnknownScale", Flag: "scale", Since: 2,
		Mimicked: true, Heat: true, Shared: true, Own: true, Unrolled: true,
		held:   func(s *Space, g *model.Game) bool { return s.Expansion == nil && g.Coupling(0) != model.None{} },
		tested: RigidCoupling, scalars: scaleScalars, build: newScale,
	}, {
		Key: Mass, Symbol: "the mass", Words: "the crowd's size", Call: "UnknownMass", Flag: "mass", Since: 2,
		Planned: true, Own: true, Heat: true,
		held: hasFreeMass, tested: hasFreeMass, scalars: massScalars, build: newMass,
	}, {
		Key: Initial, Symbol: "m0", Words: "the crowd at the start", Call: "UnknownInitial", Flag: "m0", Since: 2,
		Planned: true, Own: true, Heat: true,
		held:   func(_ *Space, g *model.Game) bool { return !g.Stationary() },
		tested: func(_ *Space, g *model.Game) bool { return floats.Sum(g.Initial) > 0 }, build: newInitial,
	}, {
		Key: Final, Symbol: "the final density", Words: "the crowd at the end", Call: "UnknownFinal", Flag: "m1", Since: 3,
		Terms: []string{"time.m1"}, Own: true, Heat: true,
		held: has("time.m1"), build: newFinal,
	}, {
		Key: Inflow, Symbol: "the inflow", Words: "the number who enter", Call: "UnknownInflow", Flag: "inflow", Since: 2,
		Terms: []string{"inflow"}, Planned: true, Rival: true, Heat: true, Own: true,
		held:   func(_ *Space, g *model.Game) bool { return g.Inflow != nil },
		tested: func(_ *Space, g *model.Game) bool { return floats.Sum(g.Inflow) > 0 && !g.Balanced() }, build: newInflow,
	}, {
		Key: ExitCost, Symbol: "the exits' prices", Words: "the doors' prices", Call: "UnknownExitCost", Flag: "exit-cost", Since: 2,
		Terms: []string{"exit_cost"}, Rival: true, Heat: true, Shared: true, Own: true, Unrolled: true,
		held: hasPrices, tested: func(_ *Space, g *model.Game) bool { return g.Mesh.Exits != nil }, build: newDoorPrices,
	}, {
		Key: Drift, Symbol: "the drift", Words: "the drift", Call: "UnknownDrift", Flag: "drift", Since: 2,
		Terms: []string{"drift"}, Planned: true, Rival: true, Shared: true, Own: true,
		held: has("drift"), tested: has("drift"), build: newDrift,
	}, {
		Key: Effort, Symbol: "the effort", Words: "the terrain", Call: "UnknownEffort", Flag: "effort", Since: 2,
		Terms: []string{"effort"}, Rival: true, Shared: true, Own: true,
		held: has("effort"), tested: has("effort"), build: newEffort,
	}, {
		Key: Terminal, Symbol: "the terminal cost", Words: "the cost of where one ends", Call: "UnknownTerminal", Flag: "terminal", Since: 2,
		Terms: []string{"time.g", "time.terminal_couplings"}, Planned: true, Rival: true, Heat: true, Linear: true, Shared: true, Own: true, Unrolled: true,
		held: endsFreely, tested: endsFreely, build: newTerminal,
	}, {
		Key: Interaction, Symbol: "the interaction", Words: "the interaction at a distance", Call: "UnknownInteraction", Flag: "interaction", Since: 2,
		Aspects: []Key{InteractionScale, InteractionLength}, Mimicked: true, Heat: true,
		scalars: interactionScalars, build: newGaussianKernel,
	}, {
		Key: Kernel, Symbol: "the interaction's kernel", Words: "the interaction at a distance", Call: "UnknownInteraction", Flag: "interaction", Since: 2,
		Terms: []string{"interaction"}, Rival: true, Heat: true, Linear: true,
		held: hasRigidKernel, tested: hasRigidKernel, build: newFreeKernel,
	}, {
		Key: Cross, Symbol: "the cross coupling", Words: "the populations' effect on each other", Call: "UnknownCross", Since: 2,
		Terms: []string{"cross"}, Mimicked: true, Heat: true, Joint: true, Shared: true, Unrolled: true,
		held: hasRigidCross, tested: hasRigidCross, build: newCrossCoupling,
	}, {
		Key: AsymmetricCross, Symbol: "the cross coupling's asymmetry", Words: "the populations' effect on each other", Call: "UnknownAsymmetricCross", Since: 3,
		Mimicked: true, Joint: true, Shared: true,
		held: hasMutualCross, tested: hasMutualCross, build: newAsymmetricCross,
	}, {
		Key: Slowing, Symbol: "the slowing", Words: "the slowing in a crowd", Call: "UnknownSlowing", Flag: "slowing", Since: 3,
		Absence: "the absence of slowing in a crowd", Terms: []string{"slowing"}, Mimicked: true, Shared: true, Own: true,
		held: has("slowing"), tested: hasSlowingLaw, scalars: slowingScalars, build: newSlowing,
	}, {
		Key: Discount, Symbol: "ρ", Words: "the agents' impatience", Call: "UnknownDiscount", Flag: "discount", Since: 3,
		Absence: "the absence of a discount", Terms: []string{"discount"}, Planned: true, Mimicked: true, Shared: true, Own: true,
		held: has("discount"), tested: has("discount"), scalars: discountScalars, build: newDiscount,
	}, {
		Key: Continuum, Symbol: "the grid's error", Words: "the grid's exactness", Call: "Continuum", Since: 2,
		Planned: true, Unrolled: true, Heat: true, build: newContinuum,
	}, {
		Key: Covariates, Symbol: "the covariates", Words: "the covariates' effect", Call: "Covariate", Since: 2,
		Aspects: []Key{"covariate"}, Planned: true, Linear: true, Heat: true, Shared: true, Unrolled: true,
		build: newCovariateSum,
	}, {
		Key: Cost, Symbol: "V", Words: "the cost of each place", Call: "UnknownCost", Flag: "V", Since: 1,
		Aspects: []Key{CostShape}, Planned: true, Linear: true, Heat: true, Shared: true, Own: true, Unrolled: true,
		held: always, build: newCost,
	},
}

// Kinds lists the blocks that exist.
func Kinds() []Kind { return slices.Clone(kinds) }

// Keys lists their keys.
func Keys() (keys []Key) {
	for _, kind := range kinds {
		keys = append(keys, kind.Key)
	}
	return keys
}

// KindOf returns the kind of a block, which is zero for a key that names none.
func KindOf(key Key) Kind {
	for _, kind := range kinds {
		if kind.Key == key.Plain() {
			return kind
		}
	}
	return Kind{}
}

// refusal says why a game cannot have the kind unknown, or returns nil.
func (k Kind) refusal(g *model.Game) error {
	switch {
	case !k.Heat && g.Scheme != model.Upwind:
		return fmt.Errorf("the heat-kernel scheme cannot recover %s; leave it known, or use the upwind scheme", k.Symbol)
	case !k.Planned && bool(g.Planner):
		return fmt.Errorf("a fit of a planner's crowd cannot recover %s; leave it known, or fit the game without the planner", k.Symbol)
	}
	return nil
}

// HasScalars reports whether the kind is one or a few numbers, and no field.
func (k Kind) HasScalars() bool { return k.scalars != nil }

// Testable lists the blocks that the point takes as known, and that a score test can free. Of
// several populations only the joint ones are tested.
func (p *Point) Testable() (keys []Key) {
	if p.Space.Experiments && p.Game.Others != nil {
		return p.testableInExperiments()
	}
	for _, kind := range kinds {
		if kind.tested != nil && kind.refusal(p.Game) == nil && kind.Joint == (p.Game.Others != nil) && !p.Space.Has(kind.Key) && kind.tested(p.Space, p.Game) {
			keys = append(keys, kind.Key)
		}
	}
	return keys
}

// RigidCoupling reports whether the game has a congestion whose form a fit takes as known.
func RigidCoupling(s *Space, g *model.Game) bool {
	_, slope := g.Coupling(0).Marginal(g.MeanDensity())
	return slope > 0 && s.Expansion == nil && !bool(g.Planner)
}

func always(*Space, *model.Game) bool { return true }

func moves(_ *Space, g *model.Game) bool { return !g.Motionless() }

func endsFreely(_ *Space, g *model.Game) bool { return !g.Stationary() && g.Final == nil }

func hasRigidCross(s *Space, g *model.Game) bool { return g.Others != nil && !s.Has(AsymmetricCross) }

func hasMutualCross(s *Space, _ *model.Game) bool { return s.Has(Cross) }

func hasFreeMass(_ *Space, g *model.Game) bool { return g.InitialMass() > 0 && !g.Balanced() }

func hasPrices(_ *Space, g *model.Game) bool {
	return len(g.Mesh.Doors()) > 1 || (g.Mesh.Exits != nil && !g.Stationary())
}

func hasRigidKernel(s *Space, g *model.Game) bool { return g.Interaction != nil && !s.Has(Interaction) }

// has returns the test for a term.
func has(key string) func(*Space, *model.Game) bool {
	return func(_ *Space, g *model.Game) bool {
		return slices.ContainsFunc(g.Terms(), func(term model.Term) bool { return term.Key() == key })
	}
}
