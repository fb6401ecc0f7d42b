package exact

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/mcmc"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Chains have mixed if every quantity has this R-hat at most, and this effective size at least.
const (
	mostRHat = 1.05
	leastESS = 100
)

// A 95% band holds at least 88% of a normal that is shifted by half a deviation, or wider by
// a quarter. The chains agree with Laplace's approximation if they stay within these, and
// disagree if they pass one by so many of their own standard errors.
const (
	mostShift  = 0.5
	mostRatio  = 1.25
	allowance  = 3
	mostValues = 48 // that are watched of one block or field
	// leastSD is a share of a field's typical deviation. Deviations far below that, as of the
	// density in an empty room, are too small to matter and are not compared.
	leastSD = 0.1
)

// quantity is a number that the chains watch, with Laplace's normal for it.
type quantity struct {
	subject      string
	field, index int
	mean, sd     float64
	floor        float64 // of a deviation
}

// watch lists scattered values of the density, of V's shape and of each other block.
// V's band includes the prior of any held entries, so then its coefficients stand in for it.
func (p *Posterior) watch() (watched []quantity) {
	l := p.laplace
	mode := newFields(p.fit.Point, p.fit.Correction)
	add := func(subject string, field, from, count int, floor float64, sd func(index int) float64) {
		for _, i := range spread(count) {
			if field != entries || !slices.Contains(l.Held, from+i) {
				watched = append(watched, quantity{subject, field, from + i, mode[field][from+i], sd(from + i), floor})
			}
		}
	}
	addField := func(subject string, field int, sds []float64) {
		if typical := floats.Norm(sds, 2) / math.Sqrt(float64(len(sds))); typical > 0 {
			add(subject, field, 0, len(sds), leastSD*typical, func(i int) float64 { return sds[i] })
		}
	}
	addField("m", density, l.DensitySD)
	if len(l.Held) == 0 {
		var sds []float64
		for own := range slices.Chunk(l.CostShapeSD, posterior.CostSites(l.Space)) {
			sds = append(sds, slices.Repeat(own, len(mode[cost])/len(l.CostShapeSD))...)
		}
		addField("V", costShape, sds)
	}
	for _, part := range l.Space.Parts {
		if part.Key.Plain() != unknown.Cost || len(l.Held) > 0 {
			add(part.Symbol, entries, part.From, min(part.To, l.Root.Rows)-part.From, 0, func(j int) float64 { return floats.Norm(p.slopes(l.Root, j), 2) })
		}
	}
	return watched
}

// spread picks places among so many at random, since any even stride aliases with some grid's rows.
func spread(count int) []int {
	return rand.New(rand.NewPCG(1, 11)).Perm(count)[:min(count, mostValues)]
}

// Comparison sets the chains against Laplace's approximation, at the watched value of a
// subject where they differ most.
type Comparison struct {
	Subject string
	Shift   float64 // of the mean, in Laplace's deviations
	Ratio   float64 // of the deviation to Laplace's
	Verdict Verdict

	excess float64 // of the difference over what is harmless
}

// Verdict says whether a difference matters.
type Verdict int

// The verdicts, from the best to the worst.
const (
	Harmless Verdict = iota
	Unclear          // it is large, but so is the chains' own error
	Grave
)

// Mixed reports whether the chains agree with one another, and are long enough to tell.
func (s *Sample) Mixed() bool { return s.RHat <= mostRHat && s.ESS >= leastESS }

// Differences returns the comparisons that have a verdict or a worse one.
func (s *Sample) Differences(verdict Verdict) (differences []Comparison) {
	for _, c := range s.Comparisons {
		if c.Verdict >= verdict {
			differences = append(differences, c)
		}
	}
	return differences
}

// compare diagnoses the chains, and compares each subject.
func (s *Sample) compare(watched []quantity, walks []walk, logRatios [][]float64) {
	diagnoses, comparisons := make([]mcmc.Diagnosis, len(watched)), make([]Comparison, len(watched))
	parallel.For(len(watched), 8, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			chains := make([][]float64, len(walks))
			for c, w := range walks {
				for _, values := range w.watched {
					chains[c] = append(chains[c], values[i])
				}
			}
			diagnoses[i], comparisons[i] = watched[i].judge(chains)
		}
	})
	s.Diagnosis = mcmc.Diagnose(logRatios)
	for i, c := range comparisons {
		s.ESS, s.RHat = min(s.ESS, diagnoses[i].ESS), max(s.RHat, diagnoses[i].RHat)
		if last := len(s.Comparisons) - 1; last < 0 || s.Comparisons[last].Subject != c.Subject {
			s.Comparisons = append(s.Comparisons, c)
		} else if worst := s.Comparisons[last]; cmp.Or(cmp.Compare(c.Verdict, worst.Verdict), cmp.Compare(c.excess, worst.excess)) > 0 {
			s.Comparisons[last] = c
		}
	}
}

func (q quantity) judge(chains [][]float64) (mcmc.Diagnosis, Comparison) {
	mean, sd := stat.MeanStdDev(slices.Concat(chains...), nil)
	diagnosis, laplace := mcmc.Diagnosis{ESS: math.Inf(1)}, max(q.sd, q.floor)
	if sd >= q.floor {
		diagnosis = mcmc.Diagnose(chains)
	}
	c := Comparison{Subject: q.subject, Shift: (mean - q.mean) / laplace, Ratio: max(sd, q.floor) / laplace}
	excess := func(doubt float64) float64 {
		return max(math.Abs(c.Shift)/(mostShift+c.Ratio*doubt), math.Abs(math.Log(c.Ratio))/(math.Log(mostRatio)+doubt/math.Sqrt2))
	}
	if c.excess = excess(0); excess(allowance/math.Sqrt(diagnosis.ESS)) > 1 {
		c.Verdict = Grave
	} else if c.excess > 1 {
		c.Verdict = Unclear
	}
	return diagnosis, c
}
