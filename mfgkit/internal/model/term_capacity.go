package model

// Capacity is positive, by node. The coupling and the attraction there are functions of the
// load m / capacity.
type Capacity []float64

// Key names the term.
func (Capacity) Key() string { return "capacity" }

// Words implements [Given].
func (Capacity) Words() string { return "the capacities" }

func (c Capacity) present() bool { return c != nil }

func (c Capacity) costScale(*Game) float64 { return 0 }

func (c Capacity) move(t *transfer) { t.to.Capacity = t.positive(c) }

func (c Capacity) at(n int) float64 {
	if c == nil {
		return 1
	}
	return c[n]
}

// Load returns the argument of the coupling at a site of this density.
func (g *Game) Load(site int, m float64) float64 {
	if g.Capacity == nil {
		return m
	}
	return m / g.Capacity[site%len(g.Capacity)]
}

// Loads returns it at every site.
func (g *Game) Loads(m []float64) []float64 {
	loads := make([]float64, len(m))
	for i := range loads {
		loads[i] = g.Load(i, m[i])
	}
	return loads
}
