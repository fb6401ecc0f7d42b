package unknown

import (
	"cmp"
	"errors"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// The block of V, and its aspects.
const (
	Cost      Key = "V"
	CostShape Key = "V_shape"
	CostLevel Key = "V_level"
)

var levelAspect = Aspect{Key: CostLevel, Subject: "V's level"}

// FirstModes is where a basis starts. It is enough for a smooth cost in the plane.
const FirstModes = 80

// process is what all Gaussian processes share.
type process struct {
	basis     *spectral.Basis
	amplitude float64
	levelled  bool
}

func newProcess(domain spectral.Domain, series Series, amplitude float64, levelled bool) (process, error) {
	if series.Modes == nil {
		series.Modes = domain.Slowest(max(cmp.Or(series.Count, FirstModes), 1))
	}
	if series.Tail < 0 || series.Tail >= len(series.Modes) {
		return process{}, errors.New("a process has no modes")
	}
	return process{spectral.NewBasis(domain, series.Modes), amplitude, levelled}, nil
}

func (p process) Size() int              { return len(p.basis.Modes) }
func (p process) Basis() *spectral.Basis { return p.basis }
func (p process) Amplitude() float64     { return p.amplitude }
func (p process) Levelled() bool         { return p.levelled }

// cost adds a Gaussian process to the guess's V, in space or in space and time.
type cost struct{ process }

func newCost(guess *model.Game, spec Spec) (Block, error) {
	domain := spectral.Domain{Mesh: guess.Mesh, Sheets: spec.Sheets, TimeWeight: spec.TimeWeight}
	if spec.CostInTime {
		domain.Steps = guess.Steps
	}
	p, err := newProcess(domain, spec.Series[Cost], guess.CostScale(), guess.Mesh.Exits != nil)
	return cost{p}, err
}

func (c cost) Set(g *model.Game, x []float64) (Derivative, error) {
	g.Cost = slices.Repeat(g.Cost, max(c.basis.Sites()/len(g.Cost), 1))
	c.add(g.Cost, x)
	return c, nil
}

// add adds the process to a field, at every step if they share it.
func (c cost) add(field, x []float64) {
	values := make([]float64, c.basis.Sites())
	c.basis.Synthesise(values, x)
	for step := range slices.Chunk(field, len(values)) {
		dense.Axpy(step, 1, values)
	}
}

func (c cost) Push(_ *model.Game, _ *model.State, dx []float64, f *model.Forcing) {
	c.add(f.Marginal, dx)
}

func (c cost) Pull(_ *model.Game, _ *model.State, f *model.Forcing, gradient []float64) {
	if f.Marginal != nil {
		c.basis.Analyse(gradient, sumOverSteps(f.Marginal, c.basis.Sites()))
	}
}

// sumOverSteps folds a field onto its first so many sites.
func sumOverSteps(field []float64, sites int) []float64 {
	sum := make([]float64, sites)
	for step := range slices.Chunk(field, sites) {
		dense.Axpy(sum, 1, step)
	}
	return sum
}

func (c cost) Shifts(_ *model.Game, _ *model.State, site int, shifts []float64) {
	c.basis.AtSite(shifts, site%c.basis.Sites())
}

// Aspects has no probes, since a field is judged by its band.
func (c cost) Aspects(*model.Game, *model.State) []Aspect {
	return []Aspect{{Key: CostShape, Subject: "V's shape"}, levelAspect}
}
