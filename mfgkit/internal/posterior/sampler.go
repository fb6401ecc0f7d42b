package posterior

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/hyper"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Sampler draws complete games from a posterior.
type Sampler struct {
	*Laplace
	Space *unknown.Space // with all of the tail
	Mean  []float64
	about *unknown.Point
}

// Sampler prepares to draw about the point of the posterior.
func (l *Laplace) Sampler(at *unknown.Point) (*Sampler, error) {
	space := at.Space
	if extra := len(l.Tail) - space.Series[unknown.Cost].Tail; extra > 0 {
		var err error
		if space, err = space.WithTail(len(space.Basis(unknown.Cost).Modes) + extra); err != nil {
			return nil, err
		}
	}
	return &Sampler{l, space, space.Embed(at.Space, at.X), at}, nil
}

// Colour turns independent unit normals into a sample.
func (s *Sampler) Colour(normals []float64) []float64 {
	x, head := slices.Clone(s.Mean), s.Root.Rows
	dense.MulVecT(x[:head], s.Root.Matrix, normals[:head])
	for j, sd := range s.Tail {
		x[head+j] += sd * normals[head+j]
	}
	return x
}

// Draw returns the game of a random sample.
func (s *Sampler) Draw(random *rand.Rand) (*model.Game, error) {
	normals := make([]float64, len(s.Mean))
	for j := range normals {
		normals[j] = random.NormFloat64()
	}
	x := s.Colour(normals)
	// V offsets a generous scale itself and not its logarithm, so its posterior is a normal cut off at zero.
	if part := s.Space.Part(unknown.Scale); part.Block != nil && s.Space.Generous && !s.Follows {
		factor := 1 + x[part.From] - s.Mean[part.From]
		if factor <= 0 {
			return s.Draw(random)
		}
		x[part.From] = s.Mean[part.From] + math.Log(factor)
	}
	sample, err := s.Point(x)
	if err == nil && s.Space.Keys(unknown.Slowing) != nil && hyper.Flexible(s.Space) {
		err = s.straighten(sample)
	}
	if err != nil {
		return nil, err
	}
	return sample.Game, nil
}

// Point returns a sample with its game.
func (s *Sampler) Point(x []float64) (*unknown.Point, error) {
	sample, err := s.Space.Place(x)
	if err != nil {
		return nil, err
	}
	g := sample.Game
	if s.Follows {
		g.EachSite(func(i, k, _ int) {
			m := g.Load(i, max(s.about.State.M[i], 1e-100))
			old, _ := s.about.Game.Coupling(k).Marginal(m)
			f, _ := g.Coupling(k).Marginal(m)
			g.Cost[i] += old - f
		})
	}
	if s.Follows && s.Space.Has(unknown.Interaction) {
		floats.Add(g.Cost, s.about.Game.Interaction.Cost(g.Mesh, s.about.State.M))
		floats.Sub(g.Cost, g.Interaction.Cost(g.Mesh, s.about.State.M))
	}
	return sample, nil
}

// straighten keeps the sample of a crowd that slows near its data. V offsets the slowing law and F to
// first order, but the law is so uncertain that the rest would change the crowd beyond recognition.
// So V takes up that rest too, site by site.
func (s *Sampler) straighten(sample *unknown.Point) error {
	const h = 1e-6
	x := floats.SubTo(make([]float64, len(s.Mean)), sample.X, s.Mean)
	nudged, err := s.Space.Place(floats.AddScaledTo(x, s.Mean, h, x))
	if err != nil {
		return err
	}
	for p, g := range sample.Game.Populations() {
		state, fitted, near := s.about.State.Populations()[p], s.about.Game.Populations()[p], nudged.Game.Populations()[p]
		g.EachSite(func(i, k, n int) {
			// The value function's equation makes V + f(m) equal to (q − 1) times the cost of motion.
			offset := func(g *model.Game) float64 {
				motion, _ := g.Lagrangian(n, state.M[i], &state.A[i], nil)
				if s.Follows {
					return (g.Kinetic.Q - 1) * motion
				}
				f, _ := g.Coupling(k).Marginal(g.Load(i, max(state.M[i], 1e-100)))
				return (g.Kinetic.Q-1)*motion - f
			}
			g.Cost[i] += offset(g) - offset(fitted) - (offset(near)-offset(fitted))/h
		})
	}
	return nil
}
