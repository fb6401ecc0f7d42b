package model

// Planner says that the crowd is steered so that the total of what its agents pay is least.
// Each agent is then charged what it costs the others too: f becomes (m f)', the interplay
// gains its transpose, and slowing counts as [Game.Slowdown] says.
type Planner bool

// Key names the term.
func (Planner) Key() string { return "planner" }

// Words implements [Given].
func (Planner) Words() string { return "that a planner steers the crowd" }

func (p Planner) present() bool { return bool(p) }

func (p Planner) costScale(*Game) float64 { return 0 }

func (p Planner) move(t *transfer) { t.to.Planner = p }

// charge returns what a coupling of the load m / capacity adds to the marginal cost, and its
// slope in m.
func (g *Game) charge(c Coupling, m, capacity float64) (f, slope float64) {
	load := m / capacity
	if f, slope = c.Marginal(load); g.Planner && m > 0 {
		f, slope = f+load*slope, 2*slope+bend(c, load, slope)
	}
	return f, slope / capacity
}

// chargePotential is the antiderivative of charge.
func (g *Game) chargePotential(c Coupling, m, capacity float64) float64 {
	switch {
	case !bool(g.Planner):
		return capacity * c.Potential(m/capacity)
	case m == 0:
		return 0
	}
	f, _ := c.Marginal(m / capacity)
	return m * f
}

// bend returns m times the derivative of f', given f'. A difference looks only downwards, away
// from a barrier.
func bend(c Coupling, m, slope float64) float64 {
	switch c := c.(type) {
	case Power:
		return (c.Alpha - 1) * slope
	case Log:
		return -slope
	}
	const h = 1e-6
	_, near := c.Marginal(m * (1 - h))
	_, far := c.Marginal(m * (1 - 2*h))
	return (3*slope - 4*near + far) / (2 * h)
}

// Selfish returns the game of all populations without its planner.
func (g *Game) Selfish() *Game {
	selfish := *g
	selfish.Planner, selfish.Others = false, nil
	for _, other := range g.Others {
		selfish.Others = append(selfish.Others, other.Selfish())
	}
	return &selfish
}
