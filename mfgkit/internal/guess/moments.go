package guess

import (
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/ingest"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// moments are the weighted sums of some rows' places, about a first place.
type moments struct {
	origin, sums [2]float64
	squares      [2][2]float64
	weight       float64
}

func (m *moments) add(at ingest.Row, weight float64) {
	if m.weight == 0 {
		m.origin = [2]float64{at.X, at.Y}
	}
	m.weight += weight
	for a := range 2 {
		m.sums[a] += weight * (at.Along(a) - m.origin[a])
		for b := range 2 {
			m.squares[a][b] += weight * (at.Along(a) - m.origin[a]) * (at.Along(b) - m.origin[b])
		}
	}
}

func (m moments) mean(a int) float64 { return m.origin[a] + m.sums[a]/m.weight }

func (m moments) covariance(a, b int) float64 {
	return m.squares[a][b]/m.weight - m.sums[a]*m.sums[b]/(m.weight*m.weight)
}

// weightOf is a row's share of the crowd. It is positive, so that a time when nobody was seen has moments too.
func (s *survey) weightOf(at ingest.Row) float64 { return max(s.source.Weight(at), 0) + 1e-100 }

func (s *survey) momentsOf(rows []ingest.Row) (m moments) {
	for _, at := range rows {
		m.add(at, s.weightOf(at))
	}
	return m
}

// bell returns the shape of the normal density with these moments, blurred by a cell.
func (m moments) bell(grid *mesh.Mesh) []float64 {
	const faintest = 200 // in e-folds
	xx, yy, xy := m.covariance(0, 0), m.covariance(1, 1), m.covariance(0, 1)
	xx, yy = xx+math.Pow(grid.Axes[0].Spacing(), 2)/12, yy+math.Pow(grid.Axes[len(grid.Axes)-1].Spacing(), 2)/12
	shape := make([]float64, grid.Nodes)
	for n := range shape {
		x, y := grid.Position(n)
		x, y = x-m.mean(0), y-m.mean(1)
		shape[n] = math.Exp(-min((yy*x*x-2*xy*x*y+xx*y*y)/(xx*yy-xy*xy)/2, faintest))
	}
	return shape
}

// spread is the size of a crowd that moves, as root mean squares along one axis.
type spread struct {
	width  float64    // about its middle at each time
	detour float64    // about the straight way from its first middle to its last
	way    [2]float64 // from the first to the last
}

// lure returns the terminal cost under which a free crowd travels that way.
func (crowd spread) lure(g *model.Game) []float64 {
	terminal := make([]float64, g.Mesh.Nodes)
	for n := range terminal {
		x, y := g.Mesh.Position(n)
		terminal[n] = -(crowd.way[0]*(x-g.Mesh.Axes[0].Origin) + crowd.way[1]*(y-g.Mesh.Axes[len(g.Mesh.Axes)-1].Origin)) / g.Horizon()
	}
	return terminal
}

// spreadOf measures it at so many steps, in all tables together.
func (s *survey) spreadOf(start, span float64, steps int) (crowd spread) {
	total := 0.0
	for _, rows := range s.tables {
		all := make([]moments, steps+1)
		for _, at := range rows {
			all[min(max(int(math.Round((at.T-start)/span*float64(steps))), 0), steps)].add(at, s.weightOf(at))
		}
		first, last := steps, 0
		for k, m := range all {
			if m.weight > 0 {
				first, last = min(first, k), max(last, k)
			}
		}
		for axis := range crowd.way {
			crowd.way[axis] += (all[last].mean(axis) - all[first].mean(axis)) / float64(len(s.tables))
		}
		for k, m := range all {
			for axis := 0; m.weight > 0 && axis < s.dimensions; axis++ {
				share := float64(k-first) / float64(max(last-first, 1))
				aside := m.mean(axis) - (1-share)*all[first].mean(axis) - share*all[last].mean(axis)
				crowd.width += m.weight * m.covariance(axis, axis)
				crowd.detour += m.weight * (m.covariance(axis, axis) + aside*aside)
				total += m.weight
			}
		}
	}
	return spread{math.Sqrt(max(crowd.width, 0) / total), math.Sqrt(max(crowd.detour, 0) / total), crowd.way}
}
