package exact

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mcmc"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// keptDraws is how many the chains keep whole, about. The moments are of all of them.
const keptDraws = 1000

// Plan says how much to sample.
type Plan struct {
	Chains, Draws int // a chain's warm-up is a quarter as long again
	Seed          uint64
}

// Band is the mean and the deviation of a field.
type Band struct{ Mean, SD []float64 }

// layer returns one of so many equal parts, on the own nodes of a mesh.
func (b Band) layer(index, count int, grid *mesh.Mesh) Band {
	from, to := index*len(b.Mean)/count, (index+1)*len(b.Mean)/count
	return Band{mesh.Gather(grid, b.Mean[from:to]), mesh.Gather(grid, b.SD[from:to])}
}

// DensityOf returns the band of one population's density, or of the sum over [model.Everybody].
func (s *Sample) DensityOf(population int) Band {
	g := s.posterior.fit.Game
	layers := posterior.DensityLayers(g)
	return s.Density.layer(slices.Index(layers, population), len(layers), g.Populations()[max(population, 0)].Mesh)
}

// CostOf returns one population's part of Cost or CostShape, which is by node if its V is.
func (s *Sample) CostOf(band Band, population int) Band {
	g := s.posterior.fit.Game.Populations()[population]
	repeats := len(band.Mean) / (1 + len(s.posterior.fit.Game.Others)) / len(g.Cost)
	return band.layer(population*repeats, len(band.Mean)/len(g.Cost), g.Mesh)
}

// Sample is what the chains found.
type Sample struct {
	Density, Cost, CostShape Band
	Step, Acceptance         float64 // means over the chains
	Rough                    bool    // the proposals took V's tail as independent, which shortens the step
	Failure                  float64 // the share of the proposals whose game was not solved
	mcmc.Diagnosis                   // the worst of all that was watched
	Comparisons              []Comparison

	posterior *Posterior
	kept      [][]float64 // the unknowns of evenly spaced draws, in random order
}

// walk is what one chain has gathered.
type walk struct {
	mcmc.Outcome
	moments   [fieldCount]mcmc.Moments
	kept      [][]float64
	watched   [][]float64 // at each draw, the values of the watched quantities
	logRatios []float64
}

// Sample runs the chains side by side. Each has its own random numbers and its own solver,
// so the number of cores changes nothing.
func (p *Posterior) Sample(ctx context.Context, plan Plan) (*Sample, error) {
	p.prepare(ctx)
	walks, failures, watched := make([]walk, plan.Chains), make([]error, plan.Chains), p.watch()
	parallel.For(plan.Chains, 1, func(c, _ int) {
		walks[c], failures[c] = p.walk(ctx, plan, watched, rand.New(rand.NewPCG(plan.Seed, uint64(c+1)<<32)))
	})
	if err := cmp.Or(failures...); err != nil {
		return nil, err
	}
	s := &Sample{posterior: p, Rough: len(p.proposal.Tail) > 0}
	var logRatios [][]float64
	for _, w := range walks {
		s.Step += w.Step / float64(plan.Chains)
		s.Acceptance += float64(w.Accepted) / float64(plan.Chains*plan.Draws)
		s.Failure += float64(w.Failed) / float64(plan.Chains*w.Proposed)
		s.kept, logRatios = append(s.kept, w.kept...), append(logRatios, w.logRatios)
	}
	rand.New(rand.NewPCG(plan.Seed, 10)).Shuffle(len(s.kept), func(i, j int) { s.kept[i], s.kept[j] = s.kept[j], s.kept[i] })
	s.compare(watched, walks, logRatios)
	return s, s.describe(walks)
}

func (p *Posterior) walk(ctx context.Context, plan Plan, watched []quantity, random *rand.Rand) (w walk, err error) {
	o, _, err := p.objective(p.laplace.Space)
	if err != nil {
		return w, err
	}
	chain := mcmc.Chain[*objective.Point]{Size: len(p.free), WarmUp: plan.Draws / 4, Draws: plan.Draws, Random: random, Lines: p.lines}
	chain.Target = func(z []float64, near *objective.Point) (float64, *objective.Point, error) {
		return p.logDensity(ctx, o, z, near)
	}
	stride := max(plan.Chains*plan.Draws/keptDraws, 1)
	w.Outcome, err = chain.Run(ctx, func(draw mcmc.Draw[*objective.Point]) error {
		found := newFields(draw.State.Point, o.Correction(draw.State))
		for f := density; f < fieldCount; f++ {
			w.moments[f].Add(found[f])
		}
		values := make([]float64, len(watched))
		for i, q := range watched {
			values[i] = found[q.field][q.index]
		}
		if w.watched, w.logRatios = append(w.watched, values), append(w.logRatios, draw.LogRatio); len(w.watched)%stride == 0 {
			x := p.released(draw.State.X, random)
			if _, err := p.laplace.Point(x); err != nil {
				return fmt.Errorf("the posterior is too wide to draw from: %w", err)
			}
			w.kept = append(w.kept, x)
		}
		return nil
	})
	return w, err
}

// describe sets the means and the deviations. The held entries add to V's as they do in
// Laplace's approximation, linearly: their broad prior would make V's moments all but infinite.
func (s *Sample) describe(walks []walk) error {
	var bands [fieldCount]Band
	for f := density; f < fieldCount; f++ {
		var all mcmc.Moments
		for _, w := range walks {
			all.Merge(w.moments[f])
		}
		bands[f] = Band{all.Mean(), all.SD()}
	}
	s.Density, s.Cost, s.CostShape = bands[density], bands[cost], bands[costShape]
	const nudge = 1e-6
	l := s.posterior.laplace
	mode := s.posterior.fit.Game
	for _, j := range l.Held {
		normals := make([]float64, len(l.Mean))
		normals[j] = nudge
		nudged, err := l.Point(l.Colour(normals))
		if err != nil {
			return err
		}
		change := costs(nudged.Game)
		floats.Sub(change, costs(mode))
		for i, ofShape := range shape(change, mode.Mesh.Nodes) {
			s.Cost.SD[i], s.CostShape.SD[i] = math.Hypot(s.Cost.SD[i], change[i]/nudge), math.Hypot(s.CostShape.SD[i], ofShape/nudge)
		}
	}
	return nil
}

// Kept is the number of draws that were kept whole.
func (s *Sample) Kept() int { return len(s.kept) }

// Point returns one of them, without its equilibrium.
func (s *Sample) Point(i int) (*unknown.Point, error) {
	return s.posterior.laplace.Point(s.kept[i])
}
