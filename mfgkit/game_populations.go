package mfgkit

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

const maxPopulations = 64

// Populations joins games into one, in which each is a population with its own costs,
// motion and mass. They must share their grid, their time and their interaction. They feel
// each other through [Game.Cross], and are counted from 0.
func Populations(games ...Game) Game {
	var g Game
	if !g.require(len(games) > 0 && len(games) <= maxPopulations, "Populations", "got %d games; give 1 to %d", len(games), maxPopulations) {
		return g
	}
	first := &games[0].spec
	var others []*model.Game
	for p, member := range games {
		spec := &member.spec
		if member.usable("Populations") && member.buildKinetic() {
			member.require(spec.Others == nil && spec.Cross == nil, "Populations", "it already has several populations or a cross coupling; join them all at once, then call Cross")
			member.require(spec.Mesh.SameNodes(first.Mesh), "grid", "it differs from that of population 0; give them one grid")
			member.require(spec.Steps == first.Steps && spec.Dt == first.Dt && spec.Start == first.Start, "time", "it differs from that of population 0; give them the same start, horizon and steps")
			member.require(spec.Scheme == first.Scheme, "Scheme", "it differs from that of population 0; set it once, on the joined game")
			member.require(spec.Interaction.Equal(first.Interaction), "Interaction", "it differs from that of population 0; set it once, on the joined game")
			member.require(spec.Planner == first.Planner, "Planner", "it differs from that of population 0; one planner steers all populations, or none")
		}
		if !g.inheritFromPopulation(p, member.err) {
			return g
		}
		if spec.Mesh = first.Mesh; p > 0 {
			others = append(others, spec)
		}
	}
	g = games[0]
	g.spec.Others = others
	g.require(len(games)*first.Sites() <= maxSites, "Populations", "%d populations of %d nodes and steps pass the limit of %d; use fewer", len(games), first.Sites(), maxSites)
	return g.Solver(g.solver)
}

func (m *firstError) inheritFromPopulation(p int, err error) bool {
	return m.inherit(fmt.Sprint("population ", p), err)
}

// Cross sets the coupling between populations: an agent of population i pays the sum over j of
// cross[i][j]·m_j at its place. The matrix need not be symmetric. The default is zero.
func (g Game) Cross(cross mat.Matrix) Game {
	if !g.usable("Cross") {
		return g
	}
	size := len(g.spec.Populations())
	values := g.requireSquare("Cross", cross, size, "the game's populations need")
	if values != nil {
		g.spec.Cross = slices.Collect(slices.Chunk(values.RawMatrix().Data, size))
	}
	return g
}

// population returns the game of one population on its own, without the cross coupling.
func (g Game) population(p int) Game {
	if g.spec = *g.spec.Population(p); p > 0 {
		g.q, g.gram = g.spec.Kinetic.Q, model.Flipped(g.spec.Kinetic.Gram)
	}
	return g
}

// ForPopulation makes a change to one population alone.
func (g Game) ForPopulation(p int, change func(Game) Game) Game {
	members := make([]Game, len(g.spec.Populations()))
	if !g.usable("ForPopulation") || !g.require(change != nil, "ForPopulation", "the function is nil") ||
		!g.require(p >= 0 && p < len(members), "ForPopulation", "there is no population %d; give 0 to %d", p, len(members)-1) {
		return g
	}
	for i := range members {
		members[i] = g.population(i)
	}
	members[p] = change(members[p])
	joined := Populations(members...)
	joined.spec.Cross = g.spec.Cross
	return joined
}
