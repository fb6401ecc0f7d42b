package hyper

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Gauge fixes the directions in which V and other unknowns are not identifiable.
//
// A V with a value for every site can offset almost any other change of the game, and only observations
// of V can tell the two apart. The likelihood is flat in that direction, so a search would move to the
// V that its prior favours and report a false certainty. The unidentified entries are therefore held
// at the guess, and keep their prior.
type Gauge struct {
	Held       []int // entries of x
	Unobserved bool  // V is unknown, and its data tell nothing of its shape
	Mimics     bool  // they are too few to separate V from the other unknowns
	Spare      bool  // one more unknown would be identifiable too, so a score test is possible
	Mapped     bool  // they have as many degrees of freedom as a smooth field
	// Rivals are the fields that V can offset too. They have too many entries to hold, and stay free.
	Rivals []unknown.Key
	// StandIns are the unknown fields of a stationary game that can give it almost any density,
	// as V can, and that no observation of the motion checks.
	StandIns []unknown.Key
}

// mappedRank is the number of degrees of freedom of a smooth field.
const mappedRank = 20

// Flexible reports whether V is unknown at every site.
func Flexible(space *unknown.Space) bool {
	return space.Keys(unknown.Cost) != nil && (space.Guess.Stationary() || space.CostInTime)
}

func newGauge(ctx context.Context, o *objective.Objective, at *objective.Point) (gauge Gauge, err error) {
	for _, key := range slices.Concat(o.Space.Keys(unknown.Drift), o.Space.Keys(unknown.Effort)) {
		if at.Game.Stationary() && observe.Quantities(o.Data) == nil {
			gauge.StandIns = append(gauge.StandIns, key)
		}
	}
	costs, rank := o.Space.Keys(unknown.Cost), math.MaxInt
	if costs == nil {
		gauge.Spare = gauge.StandIns == nil
		return gauge, nil
	}
	for _, key := range costs { // of several populations, the least observed counts
		own, err := shapeRank(ctx, o, at, key)
		if rank = min(rank, own); err != nil {
			return gauge, err
		}
	}
	gauge.Unobserved = rank == 0
	leading, others := mimicked(at.Point)
	gauge.Mapped = rank >= min(mappedRank, o.Space.Basis(costs[0]).Resolved()/2)
	for _, part := range o.Space.Parts {
		if o.Space.Rival(part.Key) && (Flexible(o.Space) || tiltsFreely(o.Space, part.Key)) && !gauge.Mapped && rank < len(leading)+part.Size() {
			gauge.Rivals = append(gauge.Rivals, part.Key)
		}
	}
	gauge.Spare = !Flexible(o.Space) || (rank > len(leading) && gauge.Rivals == nil && gauge.StandIns == nil)
	if gauge.Mimics = Flexible(o.Space) && rank < len(leading); gauge.Mimics {
		gauge.Held = slices.Concat(leading[rank:], others)
	} else if gauge.Unobserved && scalesFreely(o.Space) {
		gauge.Held = []int{o.Space.Part(unknown.Metric).From}
	} else if unit := unitOfCost(o.Space, o.Data); gauge.Unobserved && unit != "" {
		gauge.Held = []int{o.Space.Part(unit).From}
	}
	return gauge, nil
}

// Identifies reports whether the data could tell a known block from the unknowns, were it freed too.
// If not, a score test of it would only measure V's prior.
func (g Gauge) Identifies(o *objective.Objective, key unknown.Key) bool {
	freed := *o.Space
	freed.Spec = freed.With(key)
	if g.Unobserved && unitOfCost(&freed, o.Data) != "" && unitOfCost(o.Space, o.Data) == "" {
		return false
	}
	return g.Spare || !o.Space.Mimicked(key) && !o.Space.Rival(key)
}

// mimicked lists the entries that V can offset. Each leading one needs an observation of V to be
// identified; the others only refine those, or have no effect.
func mimicked(at *unknown.Point) (leading, others []int) {
	motionless := at.Game.Motionless()
	for _, part := range at.Space.Parts {
		_, shifts := at.Derivative(part.Key).(unknown.Shifter)
		coupling, isCoupling := at.Derivative(part.Key).(unknown.CouplingDerivative)
		for j := 0; part.Mimicked && j < part.Size(); j++ {
			if (motionless && !shifts) || (isCoupling && !coupling.Leading(j)) {
				others = append(others, part.From+j)
			} else {
				leading = append(leading, part.From+j)
			}
		}
	}
	return leading, others
}

// tiltsFreely reports whether a block is confounded with V even if that is constant in time. A gradient
// drift ∇φ only adds φ to u, which V offsets, together with the terminal cost and the exits' prices.
// Where those are known they identify the drift, but weakly.
func tiltsFreely(space *unknown.Space, key unknown.Key) bool {
	return space.Keys(unknown.Drift) != nil && slices.Contains([]unknown.Key{unknown.Drift, unknown.Terminal, unknown.ExitCost}, key.Plain())
}

// scalesFreely reports whether Λ and all costs can be multiplied by one factor, which
// changes no density.
func scalesFreely(space *unknown.Space) bool { return space.Has(unknown.Metric) && costsScale(space) }

// unitOfCost returns the block whose first entry must be held if the same is true of ν² and all costs, or
// else an empty key. In a closed game that factor only changes the unit of time, which steady densities
// cannot tell, however many there are.
func unitOfCost(space *unknown.Space, data []observe.Set) unknown.Key {
	g := space.Guess
	if !g.Closed() || g.Drift != nil || observe.Quantities(data) != nil || !costsScale(space) {
		return ""
	}
	for _, key := range []unknown.Key{unknown.Viscosity, unknown.Scale, unknown.Coupling} {
		if space.Has(key) && (key == unknown.Viscosity || g.Motionless()) {
			return key
		}
	}
	return ""
}

// costsScale reports whether every cost but V is unknown or absent.
func costsScale(space *unknown.Space) bool {
	g := space.Guess
	flat := func(values []float64) bool { return values == nil || slices.Min(values) == slices.Max(values) }
	// A known toll in one experiment gives the costs their unit.
	tolled := slices.ContainsFunc(g.Others, func(other *model.Game) bool {
		return space.Experiments && floats.Distance(other.Cost[:g.Mesh.Nodes], g.Cost[:g.Mesh.Nodes], math.Inf(1)) > 1e-9*g.CostScale()
	})
	return !tolled && g.TerminalCoupling == nil &&
		(space.Expansion != nil || space.Has(unknown.Scale) || g.Coupling(0) == model.None{}) &&
		(flat(g.Terminal) || space.Has(unknown.Terminal)) && (flat(g.ExitCost) || space.Has(unknown.ExitCost)) &&
		(g.Interaction == nil || space.Has(unknown.Interaction) || space.Has(unknown.Kernel))
}

// shapeRank returns the effective degrees of freedom of V's own data, apart from its level, under a
// modest kernel. So a direction counts only if its signal is well above the noise.
func shapeRank(ctx context.Context, o *objective.Objective, at *objective.Point, key unknown.Key) (int, error) {
	var misses []float64
	for s, set := range o.Data {
		if c := at.Comparisons[s]; set.Source() == observe.Direct {
			misses = append(misses, floats.MulTo(make([]float64, len(c.SD)), c.Residuals, c.SD)...)
		}
	}
	if len(misses) < 2 {
		return 0, nil
	}
	jacobian, err := o.Differentiate(ctx, at)
	if err != nil {
		return 0, err
	}
	part, basis := o.Space.Part(key), o.Space.Basis(key)
	head := min(part.To, o.Space.Head())
	scale := max(o.Space.Guess.CostScale(), stat.StdDev(misses, nil))
	deviations := modestKernel(scale).Deviations(basis.Domain, basis.Modes, len(basis.Modes))[:head-part.From]
	deviations[0] = 10 * scale // the level has a flat prior
	own := gaussian.Linear{Gram: jacobian.Information[observe.Direct].Gram.Slice(part.From, head, part.From, head), Projected: make([]float64, len(deviations))}
	precision, err := own.Factorise(deviations, false)
	if err != nil {
		return len(misses) - 1, nil // such data are exact
	}
	learnt, _ := precision.Learning()
	return max(int(math.Floor(floats.Sum(learnt)-1+0.25)), 0), nil
}
