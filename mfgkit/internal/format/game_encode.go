package format

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// EncodeGame returns all of a game, in the oldest version that can state it. A Go
// function stands as a digest of its values. So the result always serves as a cache's
// key, and as a file only if [Game.Savable] says so.
func EncodeGame(g *model.Game) *Game {
	f := &Game{Grid: encodeGrid(g.Mesh), Cross: g.Cross}
	if g.Scheme != model.Upwind {
		f.Scheme = Scheme(model.SchemeNames[g.Scheme])
	}
	if k := g.Interaction; k != nil && k.Length > 0 {
		f.Interaction = &Interaction{Kind: KindGaussian, Length: given(k.Length), Scale: given(k.Scale)}
	} else if k != nil {
		f.Interaction = &Interaction{Kind: KindTable, Values: k.Table}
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
		f.Effort = slices.Repeat([]float64{1}, grid.Cells)
		for n, effort := range g.Effort {
			f.Effort[grid.Cell(n)] = effort
		}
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
		f.Time.TerminalCouplings = slices.Repeat([]Coupling{{Kind: KindNone}}, grid.Cells)
		for n, coupling := range EncodeCouplings(g.TerminalCoupling, mean) {
			f.Time.TerminalCouplings[grid.Cell(n)] = coupling
		}
	}
	return f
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
			var samples []byte
			for share := 1e-6; share < 1e4; share *= 1.2 {
				f, slope := c.Marginal(share * mean)
				samples = fmt.Appendf(samples, "%x %x %x ", c.Potential(share*mean), f, slope)
			}
			encoded[i] = Coupling{Kind: fmt.Sprintf("%s%x", kindFunction, sha256.Sum256(samples))}
		}
	}
	return encoded
}
