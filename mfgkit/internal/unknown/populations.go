package unknown

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// In a game of several populations, a block under its plain key makes the same change to each
// of them, and under a key such as "nu@1" to one alone. No block needs to know.

// Of returns the key for one population, and for [model.Everybody] the key itself.
func (k Key) Of(population int) Key {
	if population == model.Everybody {
		return k
	}
	return Key(fmt.Sprint(k, "@", population))
}

// Split is the inverse of Of. What follows a colon is a user's name, and stays whole.
func (k Key) Split() (plain Key, population int) {
	before, after, _ := strings.Cut(string(k), "@")
	if number, err := strconv.Atoi(after); err == nil && number >= 0 && !strings.Contains(before, ":") {
		return Key(before), number
	}
	return k, model.Everybody
}

// Plain returns the key without its population.
func (k Key) Plain() Key {
	plain, _ := k.Split()
	return plain
}

// Keys lists the unknown blocks of a kind in their order in a vector, where the shared one is last.
func (s Spec) Keys(kind Key) (keys []Key) {
	for _, key := range s.Free {
		if key.Plain() == kind && key != kind {
			keys = append(keys, key)
		}
	}
	if slices.Sort(keys); slices.Contains(s.Free, kind) {
		keys = append(keys, kind)
	}
	return slices.Compact(keys)
}

// resolve returns the key of the block that stands for another in the view of one population.
func (s Spec) resolve(key Key) Key {
	if s.viewed == nil || slices.Contains(s.Free, key) {
		return key
	}
	return key.Of(*s.viewed)
}

// beyondCost reports whether the data tell more populations apart than there are unknown costs,
// so that those cannot make up for a change of a block, unless both belong to the same one.
func (s Spec) beyondCost(key Key) bool {
	_, population := key.Split()
	return s.Distinguished > len(s.Keys(Cost)) && (population == model.Everybody || !s.Has(Cost.Of(population)))
}

// Population returns the one that the part changes, or [model.Everybody].
func (p Part) Population() int {
	_, population := p.Key.Split()
	return population
}

// Changes reports whether the part changes a population.
func (p Part) Changes(population int) bool {
	return p.Population() == model.Everybody || p.Population() == population
}

// As returns the point as one population sees it, to be read only: it has that game and state,
// and that population's own blocks answer to the plain keys that no shared block has.
func (p *Point) As(population int) *Point {
	if p.Game.Others == nil {
		return p
	}
	space, state := *p.Space, *p.State.Populations()[population]
	space.Guess, space.viewed, state.Others = space.Guess.Population(population), &population, nil
	return &Point{Space: &space, X: p.X, Game: p.Game.Population(population), State: &state, derivatives: p.derivatives[population:][:1]}
}

// testableInExperiments lists the crowd's size, start and inflow for each experiment that takes them
// as known, and any other block once if all do.
func (p *Point) testableInExperiments() (keys []Key) {
	takers := map[Key][]Key{}
	for k := range p.Game.Populations() {
		for _, key := range p.As(k).Testable() {
			takers[key] = append(takers[key], key.Of(k))
		}
	}
	for _, kind := range kinds {
		if kind.Own && !kind.Shared {
			keys = append(keys, takers[kind.Key]...)
		} else if len(takers[kind.Key]) > len(p.Game.Others) {
			keys = append(keys, kind.Key)
		}
	}
	return keys
}

// Shifter returns [Shifter.Shifts] at the sites of one population. It is nil if the part leaves
// that alone, or changes more than its marginal cost.
func (p *Point) Shifter(part Part, population int) func(site int, shifts []float64) {
	first := 0
	if part.Joint {
		first, population = population*p.Game.Sites(), 0
	}
	shifter, ok := p.derivatives[population][part.Key].(Shifter)
	if !ok {
		return nil
	}
	g, state := p.Game.Populations()[population], p.State.Populations()[population]
	return func(site int, shifts []float64) { shifter.Shifts(g, state, first+site, shifts) }
}

// For returns the point as a part's population sees it, or for a shared part the first that has no
// such block of its own.
func (p *Point) For(part Part) (_ *Point, population int) {
	if population = part.Population(); population == model.Everybody {
		for population = 0; population < len(p.Game.Others) && p.Space.Has(part.Key.Of(population)); {
			population++
		}
	}
	return p.As(population), population
}
