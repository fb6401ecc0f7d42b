package inverse

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Status says how far the data settle something.
type Status int

// The statuses. Files hold these numbers.
const (
	Determined Status = iota
	Partly
	Combined // only together with other unknowns
	Prior
)

// Aspect is a property of a game that data may settle.
type Aspect int

// The aspects. Files hold these numbers.
const (
	CouplingRise Aspect = iota // α, or how much f rises over the densities that occur
	ExponentValue
	ViscosityValue
	MetricScale
	MetricShape
	CostShape
	CostLevel
)

// Finding is the status of an aspect.
type Finding struct {
	Aspect Aspect  `json:"aspect"`
	Status Status  `json:"status"`
	With   []Block `json:"with,omitempty"` // the unknowns that a Combined aspect trades against
}

// What the data determine stays narrow however broad the priors are. So the logarithm
// of a quantity must keep a deviation below settled under priors this much wider.
const (
	widening = 10
	settled  = 0.5
)

// inquiry asks how sure the data alone make linear probes of x.
type inquiry struct {
	*search
	information spectral.Linear
	wide        []float64
	factors     map[[Blocks]bool]dense.Matrix // by the blocks that are held fixed
	err         error
}

// spread returns the deviation of probe·x under the widened priors.
func (q *inquiry) spread(probe []float64, fixed [Blocks]bool) float64 {
	var free []int
	var whitened []float64
	for block := range Blocks {
		for _, j := range indices(q.Range(block)) {
			if !fixed[block] {
				free, whitened = append(free, j), append(whitened, probe[j]*q.wide[j])
			}
		}
	}
	if _, known := q.factors[fixed]; !known && q.err == nil {
		q.factors[fixed], q.err = q.information.Factor(q.wide, free)
	}
	if q.err != nil {
		return math.Inf(1)
	}
	dense.SolveLower(q.factors[fixed], whitened)
	return floats.Norm(whitened, 2)
}

// judge finds the status of a probe within one block.
func (q *inquiry) judge(aspect Aspect, block Block, slopes []float64) Finding {
	probe, finding := make([]float64, q.size()), Finding{Aspect: aspect, Status: Combined}
	copy(q.Part(block, probe), slopes)
	others := [Blocks]bool{true, true, true, true, true}
	others[block] = false
	switch {
	case !(q.spread(probe, others) <= settled):
		finding.Status = Prior
	case q.mimics():
		finding.With = []Block{Cost}
	case q.spread(probe, [Blocks]bool{}) <= settled:
		finding.Status = Determined
	default:
		var unknown []Block
		for other := range Blocks {
			var fixed [Blocks]bool
			if from, to := q.Range(other); other != block && from < to {
				fixed[other], unknown = true, append(unknown, other)
				if q.spread(probe, fixed) <= settled {
					finding.With = append(finding.With, other)
				}
			}
		}
		if finding.With == nil {
			finding.With = unknown
		}
	}
	return finding
}

// judgeAll sums up several probes of one aspect.
func (q *inquiry) judgeAll(aspect Aspect, block Block, probes [][]float64) Finding {
	var findings []Finding
	for _, probe := range probes {
		findings = append(findings, q.judge(aspect, block, probe))
	}
	byStatus := func(a, b Finding) int { return int(a.Status - b.Status) }
	best := slices.MinFunc(findings, byStatus)
	if best.Status == Determined && slices.MaxFunc(findings, byStatus).Status != Determined {
		best.Status = Partly
	}
	return best
}

func (s *search) identify(p *Posterior) (findings []Finding, err error) {
	q := &inquiry{search: s, wide: slices.Clone(s.deviations), factors: map[[Blocks]bool]dense.Matrix{}}
	q.information.Gram = s.costRows.gram.Clone()
	floats.Add(q.information.Gram.Data, s.at.densityRows.gram.Data)
	copy(q.wide, slices.Repeat([]float64{1}, s.scalars()))
	floats.Scale(widening, q.wide)
	if s.Unknowns.Coupling.Family != Known {
		findings = append(findings, q.judgeAll(CouplingRise, Coupling, s.riseProbes()))
	}
	if s.Unknowns.Exponent {
		findings = append(findings, q.judge(ExponentValue, Exponent, []float64{1}))
	}
	if s.Unknowns.Viscosity {
		findings = append(findings, q.judge(ViscosityValue, Viscosity, []float64{1}))
	}
	if s.Unknowns.Metric {
		scale, shapes := s.metricProbes()
		findings = append(findings, q.judge(MetricScale, Metric, scale), q.judgeAll(MetricShape, Metric, shapes))
	}
	if s.Unknowns.Cost {
		findings = append(findings, q.judgeCostShape(p, findings), q.judgeCostLevel(p))
	}
	return findings, q.err
}

// riseProbes has, for each unknown coupling, the derivatives of log α or of the
// logarithm of f's rise over the bulk of the densities.
func (s *search) riseProbes() (probes [][]float64) {
	sites := len(s.at.state.M) / s.curves()
	for k, coupling := range s.at.game.Couplings {
		sorted := slices.Sorted(slices.Values(s.at.state.M[k*sites:][:sites]))
		low := max(stat.Quantile(0.1, stat.Empirical, sorted, nil), 1e-3*s.Guess.MeanDensity())
		high := max(stat.Quantile(0.9, stat.Empirical, sorted, nil), 1.001*low)
		fLow, _ := coupling.Marginal(low)
		fHigh, _ := coupling.Marginal(high)
		probe := make([]float64, len(s.at.along.Curves))
		for j, curve := range s.at.along.Curves {
			probe[j] = (curve(k, high) - curve(k, low)) / (fHigh - fLow)
		}
		if s.Expansion == nil {
			probe[k] = 1
		}
		probes = append(probes, probe)
	}
	return probes
}

// metricProbes returns the mean of the logarithm of Λ's diagonal, and each entry of
// that logarithm less the mean.
func (s *search) metricProbes() (scale []float64, shapes [][]float64) {
	size := s.Guess.Mesh.Directions
	scale = make([]float64, size*(size+1)/2)
	for i := range size {
		scale[i*(i+3)/2] = 0.5 / float64(size)
	}
	for j := range scale {
		shape := make([]float64, len(scale))
		if shape[j] = 0.5; scale[j] > 0 {
			floats.Sub(shape, scale)
		}
		shapes = append(shapes, shape)
	}
	return scale, shapes
}

// judgeCostShape compares the doubt about V's shape with that of its prior.
func (q *inquiry) judgeCostShape(p *Posterior, others []Finding) Finding {
	finding := Finding{Aspect: CostShape}
	for _, other := range others {
		block := [...]Block{Coupling, Exponent, Viscosity, Metric, Metric}[other.Aspect]
		if slices.Contains(other.With, Cost) && !slices.Contains(finding.With, block) {
			finding.Status, finding.With = Combined, append(finding.With, block)
		}
	}
	prior, shapes := 0.0, q.Basis.Nodal.Clone()
	q.centre(shapes)
	for n := range shapes.Rows {
		floats.Mul(shapes.Row(n), q.Part(Cost, q.deviations))
		prior += floats.Dot(shapes.Row(n), shapes.Row(n))
	}
	switch share := floats.Norm(p.CostShapeSD, 2) / math.Sqrt(prior); {
	case finding.Status == Combined:
	case !(share < 0.8):
		finding.Status = Prior
	case share > 0.2:
		finding.Status = Partly
	}
	return finding
}

// judgeCostLevel asks whether the doubt about V's mean widens with the prior.
func (q *inquiry) judgeCostLevel(p *Posterior) Finding {
	probe := make([]float64, q.size())
	copy(q.Part(Cost, probe), columnMeans(q.Basis.Nodal))
	switch {
	case len(q.cost.list) == 0:
		return Finding{Aspect: CostLevel, Status: Prior}
	case q.spread(probe, [Blocks]bool{}) > widening/2*p.SD(probe):
		return Finding{Aspect: CostLevel, Status: Partly}
	}
	return Finding{Aspect: CostLevel}
}
