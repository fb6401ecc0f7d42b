package format

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// EncodeGame returns all of a game, in the oldest version that can state it. A Go
// function stands as a digest of its values. So the result always serves as a cache's
// key, and as a file only if [Game.Savable] says so.
func EncodeGame(g *model.Game) *Game {
	f := &Game{Grid: encodeGrid(g.Mesh), Cross: Cross(g.Cross)}
	if g.Scheme != model.Upwind {
		f.Scheme = Scheme(model.SchemeNames[g.Scheme])
	}
	if k := g.Interaction; k != nil && k.Length > 0 {
		f.Interaction = &Interaction{Kind: KindGaussian, Length: given(k.Length), Scale: given(k.Scale)}
	} else if k != nil {
		f.Interaction = &Interaction{Kind: KindTable, Values: k.Table, Asymmetric: k.Asymmetric}
	}
	if g.Others == nil {
		f.Population = encodePopulation(g)
	} else {
		f.Time = encodeClock(g)
		for _, population := range g.Populations() {
			f.Populations = append(f.Populations, encodePopulation(population))
		}
	}
	f.Format = Whole(needOf(f).version)
	return f
}

// Savable says why a file cannot hold the game, or returns nil.
func (f *Game) Savable() error {
	for _, member := range f.Members() {
		if slices.ContainsFunc(member.couplings(), func(c Coupling) bool { return strings.HasPrefix(c.Kind, kindFunction) }) {
			return errors.New("a file cannot hold a Custom coupling; give the game its Tabulated copy")
		}
		if member.Slowing != nil && member.Slowing.Function != "" {
			return errors.New("a file cannot hold a CustomSlowing; give the game a SlowingLaw")
		}
		if member.CostOfDensity != "" {
			return errors.New("a file cannot hold a CostOfDensity; save the game without it, and set it again after loading")
		}
	}
	return nil
}

func given(value float64) Number { return Number{value, true} }

func encodeGrid(grid *mesh.Mesh) Grid {
	f := Grid{Blocked: grid.Blocked, Exits: grid.Exits}
	for _, axis := range grid.Axes {
		f.Size, f.Origin, f.Length = append(f.Size, Whole(axis.Size)), append(f.Origin, axis.Origin), append(f.Length, axis.Length)
		f.Walls, f.Names = append(f.Walls, axis.Walls), append(f.Names, axis.Name)
	}
	if grid.Periodic() {
		f.Walls = nil
	}
	if strings.Join(f.Names, "") == "" {
		f.Names = nil
	}
	return f
}

func encodeClock(g *model.Game) *Time {
	if g.Stationary() {
		return nil
	}
	return &Time{T: given(g.Horizon()), Steps: Whole(g.Steps), Start: Number{g.Start, g.Start != 0}}
}

func encodePopulation(g *model.Game) Population {
	grid, mean := g.Mesh, g.MeanDensity()
	cells := func(nodes []float64) []float64 {
		if nodes == nil {
			return nil
		}
		return grid.Expand(nodes)
	}
	f := Population{
		Nu: given(g.Nu), Q: given(g.Kinetic.Q), V: cells(g.Cost), Time: encodeClock(g),
		Inflow: cells(g.Inflow), ExitCost: g.ExitCost, Guess: cells(g.Guess),
	}
	metric := model.Root(model.Flipped(g.Kinetic.Gram), grid.Directions)
	for i := range grid.Directions {
		f.Metric = append(f.Metric, metric.RawRowView(i))
	}
	if g.Closed() && g.ClosedMass() != 1 {
		f.Mass = given(g.Mass)
	}
	if g.Effort != nil {
		f.Effort = byCell(grid, g.Effort, 1)
	}
	if g.Drift != nil {
		f.Drift = make([]float64, grid.Cells*len(g.Drift))
		for d, component := range g.Drift {
			for n, speed := range component {
				f.Drift[grid.Cell(n)*len(g.Drift)+d] = speed
			}
		}
	}
	couplings := EncodeCouplings(g.Couplings, mean)
	if len(couplings) == 1 {
		f.Coupling = &couplings[0]
	} else {
		f.Time.Couplings = couplings
	}
	if f.Time != nil {
		f.Time.M0, f.Time.M1, f.Time.G = cells(g.Initial), cells(g.Final), cells(g.Terminal)
	}
	if g.TerminalCoupling != nil {
		f.Time.TerminalCouplings = byCell(grid, EncodeCouplings(g.TerminalCoupling, mean), Coupling{Kind: KindNone})
	}
	f.encodeGeneralTerms(g, mean)
	return f
}

// encodeGeneralTerms writes the keys of version 3.
func (f *Population) encodeGeneralTerms(g *model.Game, mean float64) {
	f.Discount, f.MaxDensity = Number{float64(g.Discount), g.Discount != 0}, Number{float64(g.MaxDensity), g.MaxDensity != 0}
	if law := g.Slowing; law != nil && law.Law != nil {
		f.Slowing = &Slowing{Function: digest(mean, func(m float64) any { return law.Law(m) })}
	} else if law != nil {
		f.Slowing = &Slowing{Density: given(law.Density), Power: given(law.Power), Sharpness: given(law.Sharpness)}
	}
	if g.Capacity != nil {
		f.Capacity = byCell(g.Mesh, g.Capacity, 1)
	}
	if g.PlaceCoupling != nil {
		f.PlaceCouplings = byCell(g.Mesh, EncodeCouplings(g.PlaceCoupling, mean), Coupling{Kind: KindNone})
	}
	if g.Attraction != nil {
		f.Attraction = &EncodeCouplings([]model.Coupling{g.Attraction.Coupling}, mean)[0]
	}
	if planned := bool(g.Planner); planned {
		f.Planner = &planned
	}
	if g.Functional != nil {
		random, uneven := rand.New(rand.NewPCG(1, 0)), make([]float64, g.Mesh.Nodes)
		f.CostOfDensity = digest(mean, func(m float64) any {
			for n := range uneven {
				uneven[n] = m * random.ExpFloat64()
			}
			return g.Functional(g.Mesh, uneven)
		})
	}
}

// byCell spreads values from the nodes to all cells, of which the others take a default.
func byCell[T any](grid *mesh.Mesh, nodes []T, elsewhere T) []T {
	cells := slices.Repeat([]T{elsewhere}, grid.Cells)
	for n, value := range nodes {
		cells[grid.Cell(n)] = value
	}
	return cells
}

// digest stands for a Go function, by its values around a mean density.
func digest(mean float64, sample func(m float64) any) string {
	hash := sha256.New()
	for share := 1e-6; share < 1e4; share *= 1.2 {
		_, _ = fmt.Fprintf(hash, "%x ", sample(share*mean)) // a hash takes all
	}
	return fmt.Sprintf("%x", hash.Sum(nil))
}

// EncodeCouplings encodes each coupling. Go functions are sampled around a mean density.
func EncodeCouplings(couplings []model.Coupling, mean float64) []Coupling {
	encoded := make([]Coupling, len(couplings))
	for i, coupling := range couplings {
		switch c := coupling.(type) {
		case model.None:
			encoded[i] = Coupling{Kind: KindNone}
		case model.Power:
			encoded[i] = Coupling{Kind: KindPower, Alpha: &c.Alpha, Scale: &c.Scale}
		case model.Log:
			encoded[i] = Coupling{Kind: KindLog, Scale: &c.Scale}
		case *model.Table:
			encoded[i] = Coupling{Kind: KindTable, M: c.Knots, Slopes: c.Curvatures, Potential: given(c.Potentials[0]), Marginal: given(c.Marginals[0])}
		default:
			encoded[i] = Coupling{Kind: kindFunction + digest(mean, func(m float64) any {
				f, slope := c.Marginal(m)
				return [3]float64{c.Potential(m), f, slope}
			})}
		}
	}
	return encoded
}
