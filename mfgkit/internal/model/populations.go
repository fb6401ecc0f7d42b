package model

// Everybody stands for all populations together, where the number of one is expected.
const Everybody = -1

// AllSites is the number of unknown densities in all populations.
func (g *Game) AllSites() int { return (1 + len(g.Others)) * g.Sites() }

// Initials returns m0 of one population after another.
func (g *Game) Initials() (initials []float64) {
	for _, population := range g.Populations() {
		initials = append(initials, population.Initial...)
	}
	return initials
}

// Members returns the range of populations that a number, or Everybody, stands for.
func (g *Game) Members(population int) (from, to int) {
	if population == Everybody {
		return 0, 1 + len(g.Others)
	}
	return population, population + 1
}

// Population returns the game of one population on its own, without the cross coupling.
func (g *Game) Population(p int) *Game {
	own := *g.Populations()[p]
	own.Others, own.Cross = nil, nil
	return &own
}

// NewForcing returns a forcing of zeros for all populations.
func (g *Game) NewForcing() *Forcing {
	f := NewForcing(g.Sites())
	for range g.Others {
		f.Others = append(f.Others, NewForcing(g.Sites()))
	}
	return f
}

// NewDelta returns a change of zero for all populations.
func (g *Game) NewDelta() *Delta {
	d := NewDelta(g.Sites())
	for range g.Others {
		d.Others = append(d.Others, NewDelta(g.Sites()))
	}
	return d
}

// Populations lists this forcing and the others.
func (f *Forcing) Populations() []*Forcing { return append([]*Forcing{f}, f.Others...) }

// Densities returns the change of m at the sites of all populations, to be read only.
func (d *Delta) Densities() []float64 {
	densities := d.M[:len(d.M):len(d.M)]
	for _, other := range d.Others {
		densities = append(densities, other.M...)
	}
	return densities
}

// Carried returns the drift at node n in outward form, walls aside.
func (g *Game) Carried(n int) Vec { return g.Drift.outward(n) }
