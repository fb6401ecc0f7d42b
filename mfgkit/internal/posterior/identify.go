package posterior

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/hyper"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Status says how far the data identify something.
type Status int

// The statuses, from the best to the worst.
const (
	Determined Status = iota
	Partly
	Combined // only together with other unknowns
	Prior
)

// Finding is the status of an aspect of a block.
type Finding struct {
	Aspect  unknown.Key
	Status  Status
	With    []unknown.Key // the blocks with which a Combined aspect is confounded
	RestsOn []Reliance
}

// An identifiable quantity has a narrow posterior however broad the priors are. So its logarithm must
// keep a deviation below settled under priors that are widening times wider.
const (
	widening = 10
	settled  = 0.5
)

// pushed is how many deviations of its prior the data must move a scalar to bound it.
const pushed = 1

// A field is determined if its deviation is below the first share of its prior's, and
// still the prior above the second.
const (
	narrowBand = 0.2
	wideBand   = 0.8
)

// identifiability computes the posterior deviations of linear functionals of the head under widened priors.
type identifiability struct {
	space   *unknown.Space
	gauge   hyper.Gauge
	gram    dense.Matrix
	wide    []float64               // the deviations of the widened priors
	factors map[string]dense.Matrix // by the blocks that are free
	err     error
}

func identify(o *objective.Objective, at *unknown.Point, q *objective.Quadratic, l *Laplace, gauge hyper.Gauge) (findings []Finding, err error) {
	head := o.Space.Head()
	id := &identifiability{space: o.Space, gauge: gauge, gram: dense.New(head, head), wide: slices.Clone(o.Deviations), factors: map[string]dense.Matrix{}}
	for source, info := range q.Information {
		dense.Axpy(id.gram.Data, 1/q.Aliasing[source].Head, info.Gram.Data)
	}
	for _, part := range o.Space.Parts {
		if o.Space.Basis(part.Key) == nil {
			copy(part.Of(id.wide), slices.Repeat([]float64{1}, part.Size()))
		}
	}
	floats.Scale(widening, id.wide)
	var traded []unknown.Part // against V
	for _, part := range o.Space.Parts {
		own, population := at.For(part)
		for _, aspect := range at.Derivative(part.Key).Aspects(own.Game, own.State) {
			var mimicked []unknown.Key
			for _, other := range traded {
				if other.Changes(part.Population()) || part.Population() == model.Everybody {
					mimicked = append(mimicked, other.Key)
				}
			}
			var finding Finding
			switch {
			case aspect.Key == unknown.CostLevel:
				finding = id.classifyLevel(own, part, l, floats.Sum(part.Of(q.Information[observe.Direct].Information)) > 0, mimicked)
			case aspect.Key == unknown.CostShape && mimicked != nil:
				finding = Finding{Status: Combined, With: mimicked}
			case aspect.Key == unknown.CostShape:
				finding = classifyBand(o.Space.Basis(part.Key), part.Of(o.Deviations), layer(l.CostShapeSD, population, 1+len(at.Game.Others)), explainedVariance(at))
			case part.Key == unknown.Covariates:
				finding = id.classifyCoefficient(part, aspect.Probes[0], at.X, l, mimicked)
			case slices.Contains(gauge.Rivals, part.Key):
				finding = Finding{Status: Combined, With: []unknown.Key{unknown.Cost}}
			case aspect.Probes == nil && part.Rival:
				finding = id.classifyRival(own, part, l.classifyField(own, part, part.Of(o.Deviations)))
			case aspect.Probes == nil:
				finding = l.classifyField(own, part, part.Of(o.Deviations))
			default:
				finding = id.classifyAll(part, aspect.Probes)
			}
			if finding.Status == Prior && part.Key == unknown.Interaction && !gauge.Mimics && id.tellsAny(part) {
				finding.Status = Combined
			}
			// Where the likelihood is flat only on one side, it has no curvature, yet it has moved the estimate.
			if finding.Status == Prior && part.Size() == 1 && !part.Linear && math.Abs(at.X[part.From]) > pushed && o.Weights.Of[part.Key] == 0 {
				finding.Status = Partly
			}
			finding = id.allowForStandIns(part, finding)
			finding.Aspect, finding.With = aspect.Key.Of(part.Population()), plainKeys(finding.With)
			if slices.Contains(finding.With, unknown.Cost) && !slices.Contains(mimicked, part.Key) && part.Key.Plain() != unknown.Cost {
				traded = append(traded, part)
			}
			findings = append(findings, finding)
		}
	}
	return findings, id.err
}

// spread returns the deviation of probe·x under the widened priors, with only some blocks free.
func (id *identifiability) spread(probe []float64, isFree func(unknown.Key) bool) float64 {
	var free []int
	var whitened []float64
	var name strings.Builder
	for _, part := range id.space.Parts {
		if !isFree(part.Key) {
			continue
		}
		name.WriteString(string(part.Key) + " ")
		for j := part.From; j < min(part.To, len(probe)); j++ {
			free, whitened = append(free, j), append(whitened, probe[j]*id.wide[j])
		}
	}
	if _, known := id.factors[name.String()]; !known && id.err == nil {
		id.factors[name.String()], id.err = gaussian.Factor(id.gram, id.wide, free)
	}
	if id.err != nil {
		return math.Inf(1)
	}
	dense.SolveLower(id.factors[name.String()], whitened)
	return floats.Norm(whitened, 2)
}

func all(unknown.Key) bool { return true }

// classify finds the status of a probe within one block.
func (id *identifiability) classify(part unknown.Part, slopes []float64) Finding {
	probe := make([]float64, id.gram.Rows)
	copy(probe[part.From:], slopes)
	return id.classifyProbe(part, probe)
}

func (id *identifiability) classifyProbe(part unknown.Part, probe []float64) Finding {
	finding := Finding{Status: Combined}
	switch {
	case !(id.spread(probe, func(key unknown.Key) bool { return key == part.Key }) <= settled):
		finding.Status = Prior
	case id.gauge.Mimics && part.Mimicked:
		finding.With = []unknown.Key{unknown.Cost}
	case id.spread(probe, all) <= settled:
		finding.Status = Determined
	default:
		finding.With = id.partners(part, func(isFree func(unknown.Key) bool) bool { return id.spread(probe, isFree) <= settled })
	}
	return finding
}

// tellsAny reports whether the data would settle some entry of a block, were all else known.
func (id *identifiability) tellsAny(part unknown.Part) bool {
	for j := part.From; j < part.To; j++ {
		if id.gram.At(j, j) > widening*widening {
			return true
		}
	}
	return false
}

// classifyAll sums up several probes of one aspect.
func (id *identifiability) classifyAll(part unknown.Part, probes [][]float64) Finding {
	var findings []Finding
	for _, probe := range probes {
		findings = append(findings, id.classify(part, probe))
	}
	byStatus := func(a, b Finding) int { return int(a.Status - b.Status) }
	best := slices.MinFunc(findings, byStatus)
	if best.Status == Determined && slices.MaxFunc(findings, byStatus).Status != Determined {
		best.Status = Partly
	}
	return best
}

// classifyLevel asks whether the deviation of V's mean grows with the prior's. Where agents can
// leave, the level sets their speed, so the equilibrium may tell it too.
func (id *identifiability) classifyLevel(at *unknown.Point, part unknown.Part, l *Laplace, observed bool, mimicked []unknown.Key) Finding {
	switch probe := meanCostRow(at, false, 0); {
	case !observed && at.Game.Mesh.Exits != nil && mimicked != nil:
		return Finding{Status: Combined, With: mimicked}
	case !observed && at.Game.Mesh.Exits != nil:
		floats.Scale(1/at.Game.CostScale(), probe)
		return id.classifyProbe(part, probe)
	case !observed:
		return Finding{Status: Prior}
	case id.spread(probe, all) > widening/2*l.Root.SD(probe):
		return Finding{Status: Partly}
	}
	return Finding{}
}

// classifyBand compares the posterior variance of a process's shape with the prior's, plus the variance that covariates explain besides.
func classifyBand(basis *spectral.Basis, deviations, shapeSD []float64, explained float64) Finding {
	prior := explained
	for j, variance := range basis.Variances() {
		prior += deviations[j] * deviations[j] * variance
	}
	return classifyShare(math.Sqrt(floats.Dot(shapeSD, shapeSD) / float64(len(shapeSD)) / prior))
}

func classifyShare(share float64) Finding {
	switch {
	case !(share < wideBand):
		return Finding{Status: Prior}
	case share > narrowBand:
		return Finding{Status: Partly}
	}
	return Finding{}
}
