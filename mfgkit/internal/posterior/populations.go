package posterior

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// DensityLayers lists whose densities have deviations, in their order.
func DensityLayers(g *model.Game) []int {
	layers := []int{model.Everybody}
	for p := 0; g.Others != nil && p <= len(g.Others); p++ {
		layers = append(layers, p)
	}
	return layers
}

// WithSum lays out a field over the sites of all populations in those layers.
func WithSum(g *model.Game, field []float64) []float64 {
	if g.Others == nil {
		return field
	}
	sum := make([]float64, g.Sites())
	for own := range slices.Chunk(field, g.Sites()) {
		floats.Add(sum, own)
	}
	return append(sum, field...)
}

// layer returns one of so many equal parts of some values.
func layer(values []float64, index, count int) []float64 {
	return values[index*len(values)/count : (index+1)*len(values)/count]
}

// As returns the posterior as one population of a game sees it: with its deviations, its own
// findings under their plain keys, and the shared ones that those do not replace.
func (l *Laplace) As(g *model.Game, population int) *Laplace {
	if l == nil {
		return nil
	}
	view, count := *l, 1+len(g.Others)
	view.DensitySD = layer(l.DensitySD, 1+population, 1+count)
	view.CostSD, view.CostShapeSD = layer(l.CostSD, population, count), layer(l.CostShapeSD, population, count)
	view.Findings = nil
	for _, found := range l.Findings {
		aspect, owner := found.Aspect.Split()
		taken := slices.ContainsFunc(view.Findings, func(own Finding) bool { return own.Aspect == aspect })
		if found.Aspect = aspect; owner == population || (owner == model.Everybody && !taken) {
			view.Findings = append(view.Findings, found)
		}
	}
	return &view
}

// Gathered returns one population's posterior with its fields on the own nodes of its mesh.
func (l *Laplace) Gathered(grid *mesh.Mesh) *Laplace {
	if l == nil {
		return nil
	}
	own := *l
	own.DensitySD, own.CostSD, own.CostShapeSD, own.Feature = mesh.Gather(grid, l.DensitySD), mesh.Gather(grid, l.CostSD), mesh.Gather(grid, l.CostShapeSD), nil
	if l.Feature != nil && grid.OwnSite(l.Feature.Site) != mesh.None {
		own.Feature = &Feature{grid.OwnSite(l.Feature.Site), l.Feature.Sigma}
	}
	return &own
}

// plainKeys lists the kinds of some blocks, once each.
func plainKeys(keys []unknown.Key) (plain []unknown.Key) {
	for _, key := range keys {
		if !slices.Contains(plain, key.Plain()) {
			plain = append(plain, key.Plain())
		}
	}
	return plain
}
