package unknown

import (
	"errors"
	"fmt"
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// The blocks of the coupling between populations: one that changes both entries of a pair alike,
// and one that changes each on its own.
const (
	Cross           Key = "cross"
	AsymmetricCross Key = "asymmetric_cross"
)

// Pair is two populations. The first pays for the second, and if the pair is mutual the
// second for the first too.
type Pair struct {
	First, Second int
	Mutual        bool
	Unit          float64 // the change of their coupling with its entry
}

// Aspect returns the key of the pair's finding.
func (p Pair) Aspect() Key { return Key(fmt.Sprintf("cross:%d,%d", p.First, p.Second)) }

// CrossCoupling is the block [Cross] or [AsymmetricCross], and its own derivative. It adds an amount
// of either sign to each pair's coupling. The diagonal stays the guess's, since F holds that.
type CrossCoupling []Pair

// newCrossCoupling takes as a unit the coupling by which two populations cost each other as much
// as everything else does.
func newCrossCoupling(guess *model.Game, _ Spec) (Block, error) {
	if guess.Others == nil {
		return nil, errors.New("a game of one population has no cross coupling")
	}
	var pairs CrossCoupling
	var slopes []float64
	for second, g := range guess.Folded(0).Populations() {
		own := g.Population(0)
		slopes = append(slopes, own.CostScale()/own.MeanDensity())
		for first := range second {
			pairs = append(pairs, Pair{first, second, true, math.Sqrt(slopes[first] * slopes[second])})
		}
	}
	return pairs, nil
}

func newAsymmetricCross(guess *model.Game, spec Spec) (Block, error) {
	mutual, err := newCrossCoupling(guess, spec)
	if err != nil {
		return nil, err
	}
	var pairs CrossCoupling
	for _, pair := range mutual.(CrossCoupling) {
		pairs = append(pairs, Pair{pair.First, pair.Second, false, pair.Unit}, Pair{pair.Second, pair.First, false, pair.Unit})
	}
	return pairs, nil
}

// CrossPart returns the part that frees the cross coupling, in either form, and its pairs.
func (s *Space) CrossPart() (Part, CrossCoupling) {
	for _, part := range s.Parts {
		if pairs, ok := part.Block.(CrossCoupling); ok {
			return part, pairs
		}
	}
	return Part{}, nil
}

// Entries lists those of the matrix that the pair changes, as row and column.
func (p Pair) Entries() [][2]int {
	if p.Mutual {
		return [][2]int{{p.First, p.Second}, {p.Second, p.First}}
	}
	return [][2]int{{p.First, p.Second}}
}

// Size implements [Block].
func (c CrossCoupling) Size() int { return len(c) }

// Set implements [Block].
func (c CrossCoupling) Set(g *model.Game, x []float64) (Derivative, error) {
	cross := make(model.Cross, 1+len(g.Others))
	for p := range cross {
		if cross[p] = make([]float64, len(cross)); g.Cross != nil {
			copy(cross[p], g.Cross[p])
		}
	}
	for j, pair := range c {
		for _, e := range pair.Entries() {
			cross[e[0]][e[1]] += pair.Unit * x[j]
		}
	}
	g.Cross = cross
	return c, nil
}

// Push implements [Derivative].
func (c CrossCoupling) Push(_ *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	states, forcings := s.Populations(), f.Populations()
	for j, pair := range c {
		for _, e := range pair.Entries() {
			dense.Axpy(forcings[e[0]].Marginal, pair.Unit*dx[j], states[e[1]].M)
		}
	}
}

// Pull implements [Derivative].
func (c CrossCoupling) Pull(_ *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	states, forcings := s.Populations(), f.Populations()
	for j, pair := range c {
		for _, e := range pair.Entries() {
			gradient[j] += pair.Unit * dense.Dot(forcings[e[0]].Marginal, states[e[1]].M)
		}
	}
}

// Shifts implements [Shifter], at the sites of all populations.
func (c CrossCoupling) Shifts(g *model.Game, s *model.State, site int, shifts []float64) {
	states, population, i := s.Populations(), site/g.Sites(), site%g.Sites()
	for j, pair := range c {
		switch {
		case population == pair.First:
			shifts[j] = pair.Unit * states[pair.Second].M[i]
		case population == pair.Second && pair.Mutual:
			shifts[j] = pair.Unit * states[pair.First].M[i]
		default:
			shifts[j] = 0
		}
	}
}

// Aspects probes each pair.
func (c CrossCoupling) Aspects(*model.Game, *model.State) (aspects []Aspect) {
	for j, pair := range c {
		probe := make([]float64, len(c))
		probe[j] = 1
		subject := fmt.Sprintf("What population %d pays for population %d", pair.First, pair.Second)
		if pair.Mutual {
			subject = fmt.Sprintf("The coupling of populations %d and %d", pair.First, pair.Second)
		}
		aspects = append(aspects, Aspect{pair.Aspect(), subject, [][]float64{probe}})
	}
	return aspects
}
