package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// Interaction is the non-local cost K*m, the integral of K(x - y) m(y) over y, which a
// population pays for its own density. K takes no notice of obstacles.
type Interaction struct {
	// A Gaussian is Scale exp(-|x-y|²/2 Length²), summed over the images on a periodic axis.
	// Any other kernel has Length 0.
	Length, Scale float64
	// Table is K at the nodes of [mesh.Displacements].
	Table []float64
	// Asymmetric says that K(-x) differs from K(x). Otherwise the odd part of the table is ignored.
	Asymmetric bool

	convolution *mesh.Convolution
}

// NewInteraction returns the interaction with a table for these axes.
func NewInteraction(axes []mesh.Axis, table []float64) *Interaction {
	return &Interaction{Table: table, convolution: mesh.NewConvolution(axes, table)}
}

// NewGaussian returns a Gaussian interaction on these axes.
func NewGaussian(axes []mesh.Axis, length, scale float64) *Interaction {
	k := NewInteraction(axes, mesh.Tabulate(axes, func(dx, dy float64) float64 {
		value := scale
		for d, axis := range axes {
			value *= bell(axis, [2]float64{dx, dy}[d], length)
		}
		return value
	}))
	k.Length, k.Scale = length, scale
	return k
}

// bell is a Gaussian of one displacement, with its images if the axis is periodic.
func bell(axis mesh.Axis, gap, length float64) float64 {
	// Beyond this many lengths a Gaussian is below rounding error, and one that is wider than
	// two periods has a constant sum.
	const reach = 9
	images := 0.0
	if !axis.Walls {
		if length > 2*axis.Length {
			return math.Sqrt(2*math.Pi) * length / axis.Length
		}
		images = math.Ceil(reach * length / axis.Length)
	}
	sum := 0.0
	for image := -images; image <= images; image++ {
		s := (gap + image*axis.Length) / length
		sum += math.Exp(-s * s / 2)
	}
	return sum
}

// Equal reports whether two interactions, which may be nil, are the same.
func (k *Interaction) Equal(other *Interaction) bool {
	return k == other || (k != nil && other != nil && slices.Equal(k.Table, other.Table))
}

// Key names the term.
func (*Interaction) Key() string { return "interaction" }

func (k *Interaction) present() bool { return k != nil }

func (k *Interaction) costScale(g *Game) float64 {
	return g.MeanDensity() * k.strength(g)
}

func (k *Interaction) move(t *transfer) {
	from, to := t.from.Mesh, t.to.Mesh
	switch {
	case from.SameAxes(to):
		t.to.Interaction = k
	case k.Length > 0:
		t.to.Interaction = NewGaussian(to.Axes, k.Length, k.Scale)
	default:
		t.to.Interaction = NewInteraction(to.Axes, mesh.Tabulate(to.Axes, mesh.Interpolant(from.Axes, k.Table)))
		t.to.Interaction.Asymmetric = k.Asymmetric
	}
}

// spectrum bounds how K acts on the changes that a game's density can make.
func (k *Interaction) spectrum(g *Game) []float64 {
	if g.Mesh.Exits == nil { // the mass is given, so K's mean has no effect
		return k.convolution.Spectrum()[1:]
	}
	return k.convolution.Spectrum()
}

func (k *Interaction) strength(g *Game) float64 {
	if k == nil {
		return 0
	}
	strength := floats.Norm(k.spectrum(g), math.Inf(1))
	if k.Asymmetric {
		strength += k.convolution.OddNorm()
	}
	return strength
}

func (k *Interaction) leastEigenvalue(g *Game) float64 {
	if k == nil || (k.Length > 0 && k.Scale >= 0) {
		return 0
	}
	return slices.Min(k.spectrum(g))
}

// Cost returns K*m, for any number of slices.
func (k *Interaction) Cost(grid *mesh.Mesh, m []float64) []float64 {
	cost := make([]float64, len(m))
	k.add(grid, cost, m, 1, 1)
	return cost
}

// add adds multiples of the even and the odd part of K*m to a cost, for any number of slices.
func (k *Interaction) add(grid *mesh.Mesh, cost, m []float64, even, odd float64) {
	nodes := grid.Nodes
	if !k.Asymmetric {
		odd = 0
	}
	parallel.For(len(m)/nodes, 1+2048/nodes, func(lo, hi int) {
		k.convolution.AddParts(grid, cost[lo*nodes:hi*nodes], m[lo*nodes:hi*nodes], even, odd)
	})
}
