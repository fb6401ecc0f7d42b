package mesh

// Union returns the mesh whose nodes are those of any of several with the same axes. Its exits
// are their other exits.
func Union(meshes []*Mesh) *Mesh {
	first := meshes[0]
	blocked, exits := make([]bool, first.Cells), make([]bool, first.Cells)
	for cell := range blocked {
		free, exit := false, false
		for _, g := range meshes {
			free, exit = free || g.Node(cell) != None, exit || g.IsExit(cell)
		}
		blocked[cell], exits[cell] = !free && !exit, !free && exit
	}
	return NewWithExits(first.Axes, blocked, exits)
}

// An embedding relates a mesh to a wider one whose numbering it has taken.
type embedding struct{ own, wide *Mesh }

// EmbeddedIn returns the mesh with its nodes numbered as in a wider one. The nodes that it lacks have
// no neighbours, and no cell leads to them. So fields on both have one layout, which lets games
// with different obstacles share their unknowns. Solvers take the mesh of [Mesh.Own].
func (g *Mesh) EmbeddedIn(wide *Mesh) *Mesh {
	if g.SameNodes(wide) {
		return g
	}
	e := *g
	e.Nodes, e.cellOf, e.nodeOf, e.embedding = wide.Nodes, wide.cellOf, make([]int32, g.Cells), &embedding{g, wide}
	for cell, n := range g.nodeOf {
		if e.nodeOf[cell] = None; n != None {
			e.nodeOf[cell] = wide.nodeOf[cell]
		}
	}
	e.link()
	for n, cell := range e.cellOf {
		if e.nodeOf[cell] == None {
			e.neighbours[n], e.open[n], e.leaves[n] = [MaxDirections]int32{None, None, None, None}, 0, 0
		}
	}
	return &e
}

// Embedded reports whether the mesh came from [Mesh.EmbeddedIn].
func (g *Mesh) Embedded() bool { return g.embedding != nil }

// Own returns the mesh that was embedded, or else the mesh itself.
func (g *Mesh) Own() *Mesh {
	if g.embedding == nil {
		return g
	}
	return g.embedding.own
}

// Wide returns the mesh in which it was embedded, or else the mesh itself.
func (g *Mesh) Wide() *Mesh {
	if g.embedding == nil {
		return g
	}
	return g.embedding.wide
}

// WideSite returns the site of an embedded mesh for one of its own mesh, in any number of slices.
func (g *Mesh) WideSite(site int) int {
	own := g.Own()
	return site/own.Nodes*g.Nodes + g.Node(own.Cell(site%own.Nodes))
}

// OwnSite is the inverse of WideSite, and None for a node that the mesh lacks.
func (g *Mesh) OwnSite(site int) int {
	n := g.Own().Node(g.Cell(site % g.Nodes))
	if n == None {
		return None
	}
	return site/g.Nodes*g.Own().Nodes + n
}

// Gather keeps the values of an embedded mesh's own nodes. For any other mesh it returns the values.
func Gather[T any](g *Mesh, wide []T) []T {
	if !g.Embedded() || wide == nil {
		return wide
	}
	own := make([]T, len(wide)/g.Nodes*g.Own().Nodes)
	for site := range own {
		own[site] = wide[g.WideSite(site)]
	}
	return own
}

// Scatter is the transpose of Gather.
func Scatter[T any](g *Mesh, own []T) []T {
	if !g.Embedded() || own == nil {
		return own
	}
	wide := make([]T, len(own)/g.Own().Nodes*g.Nodes)
	for site, value := range own {
		wide[g.WideSite(site)] = value
	}
	return wide
}
