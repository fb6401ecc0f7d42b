package model

import "slices"

// Forcing is what a small change of a game adds to its equations, at a fixed state.
// Its transpose has the same form: the derivative of some function in each entry. There,
// a nil part is zero.
type Forcing struct {
	Marginal []float64  // the cost of being at each site, V + f(m) + ℓ(a) + νΔu
	Effort   []Vec      // the gradient of ℓ at each site
	Source   []float64  // mass per volume and time that the Fokker-Planck equation gains
	Mass     float64    // of a stationary population
	Nu       float64    // the change of ν itself, which an observed flux holds
	Carried  []Vec      // likewise m times that of the outward drift; nil until a block needs it
	Others   []*Forcing // of the further populations

	// The upwind scheme folds these into the parts above, and the heat kernel takes them as they are.
	// A nil one is zero.
	Initial, Final, Terminal []float64  // by node
	Prices                   []float64  // of the exits, by cell
	Gram                     [2]float64 // the logarithm of Λ² along each axis
}

// Start returns the part, by node, that a change of m0 enters, and the factor with which it does.
func (f *Forcing) Start(g *Game) (part []float64, factor float64) {
	if g.Scheme == Upwind {
		return f.Source[:g.Mesh.Nodes], 1 / g.Dt
	}
	if f.Initial == nil {
		f.Initial = make([]float64, g.Mesh.Nodes)
	}
	return f.Initial, 1
}

// End is Start for a change of the terminal cost.
func (f *Forcing) End(g *Game) (part []float64, factor float64) {
	if g.Scheme == Upwind && f.Marginal != nil {
		return f.Marginal[g.Sites()-g.Mesh.Nodes:], 1 / g.Dt
	}
	if f.Terminal == nil {
		f.Terminal = make([]float64, g.Mesh.Nodes)
	}
	return f.Terminal, 1
}

// NewForcing returns a forcing of zeros.
func NewForcing(sites int) *Forcing {
	return &Forcing{Marginal: make([]float64, sites), Effort: make([]Vec, sites), Source: make([]float64, sites)}
}

// Clear sets every entry to zero.
func (f *Forcing) Clear() {
	clear(f.Marginal)
	clear(f.Effort)
	clear(f.Source)
	clear(f.Carried)
	f.Mass, f.Nu, f.Initial, f.Final, f.Terminal, f.Prices, f.Gram = 0, 0, nil, nil, nil, nil, [2]float64{}
	for _, other := range f.Others {
		other.Clear()
	}
}

// IsZero reports whether one population's forcing changes nothing.
func (f *Forcing) IsZero() bool {
	return f.Mass == 0 && f.Nu == 0 && f.Gram == [2]float64{} && isZero(f.Marginal, f.Source, f.Initial, f.Final, f.Terminal, f.Prices) && isZero(f.Effort, f.Carried)
}

func isZero[T comparable](lists ...[]T) bool {
	var zero T
	for _, list := range lists {
		if slices.ContainsFunc(list, func(entry T) bool { return entry != zero }) {
			return false
		}
	}
	return true
}
