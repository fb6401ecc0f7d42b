package observe

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// InitialCounts returns the data set of counts in every cell at the start of a game whose m0 is
// unknown. The probes are the nodes, in order. The logarithm of m0 is linear in the unknowns
// up to a constant, which the counts' own total takes up.
func InitialCounts(population int, probes []Probe, counts Poisson, mean float64) Set {
	return Set{Operator: logInitial{key: unknown.Initial.Of(population), probes: probes}, Likelihood: logPoisson{counts, mean}}
}

type logInitial struct {
	key    unknown.Key
	probes []Probe
	space  *unknown.Space
}

// Source is the density's, whose noise and annealing these data share.
func (logInitial) Source() Source { return Equilibrium }

func (o logInitial) Probes() []Probe { return o.probes }

func (o logInitial) For(space *unknown.Space) Operator { return logInitial{o.key, o.probes, space} }

func (o logInitial) Predict(at Fields) []float64 {
	logs := o.Push(at)
	_, population := o.key.Split()
	for n, guess := range o.space.Guess.Populations()[max(population, 0)].Initial {
		logs[n] += math.Log(guess)
	}
	return logs
}

func (o logInitial) Push(change Fields) []float64 {
	logs := make([]float64, len(o.probes))
	o.space.Basis(o.key).Synthesise(logs, o.space.Part(o.key).Of(change.X))
	return logs
}

func (o logInitial) Pull(dy []float64, gradient Fields) {
	o.space.Basis(o.key).Analyse(o.space.Part(o.key).Of(gradient.X), dy)
}

func (o logInitial) Row(row []float64, i int, density Sensitivity) {
	if space := density.Space(); space != nil && space.Has(o.key) {
		space.Basis(o.key).AtSite(space.Part(o.key).Of(row), i)
	}
}

// logPoisson is Poisson, given the logarithms of a multiple of a density with this mean.
type logPoisson struct {
	Poisson
	mean float64
}

func (p logPoisson) Compare(logs []float64) Comparison {
	level := floats.LogSumExp(logs) - math.Log(p.mean*float64(len(logs)))
	density := make([]float64, len(logs))
	for i, log := range logs {
		density[i] = math.Exp(log - level)
		logs[i] = density[i]
	}
	c := p.Poisson.Compare(logs)
	floats.Mul(c.Gains, density)
	return c
}

func (p logPoisson) Rescaled(factor float64) Likelihood {
	return logPoisson{p.Poisson.Rescaled(factor).(Poisson), p.mean}
}

// IsCounted reports whether a set holds counts.
func (s Set) IsCounted() bool {
	switch s.Likelihood.(type) {
	case Poisson, logPoisson:
		return true
	}
	return false
}
