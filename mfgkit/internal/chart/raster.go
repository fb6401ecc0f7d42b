package chart

import "math"

// A Raster is a value at each node of an even grid, x slowest. NaN marks a
// blocked node, and Blank one that is left unpainted.
type Raster struct {
	X, Y   Nodes
	Values []float64
}

// Blank is the value of a node of which nothing is known.
var Blank = math.Inf(-1)

// Nodes are evenly spaced positions, each the centre of a cell.
type Nodes struct {
	First float64 `json:"first"`
	Step  float64 `json:"step"`
	Count int     `json:"count"`
}

func (n Nodes) at(index float64) float64 { return n.First + index*n.Step }

// Edges are the outer sides of the first and the last cell.
func (n Nodes) Edges() (low, high float64) { return n.at(-0.5), n.at(float64(n.Count) - 0.5) }

// Positions lists the nodes.
func (n Nodes) Positions() []float64 {
	positions := make([]float64, n.Count)
	for i := range positions {
		positions[i] = n.at(float64(i))
	}
	return positions
}

// Nearest is the index of the node closest to a position.
func (n Nodes) Nearest(position float64) int {
	return int(clamp(math.Round((position-n.First)/n.Step), 0, float64(n.Count-1)))
}

// merged covers the same stretch with at most limit cells.
func (n Nodes) merged(limit int) Nodes {
	group := (n.Count + limit - 1) / limit
	return Nodes{First: n.at(float64(group-1) / 2), Step: n.Step * float64(group), Count: (n.Count + group - 1) / group}
}

// thinned averages blocks of nodes until no side exceeds limit. A block with
// a blocked node is blocked, so that thin walls stay visible.
func (r *Raster) thinned(limit int) *Raster {
	if max(r.X.Count, r.Y.Count) <= limit {
		return r
	}
	thin := &Raster{X: r.X.merged(limit), Y: r.Y.merged(limit)}
	thin.Values = make([]float64, thin.X.Count*thin.Y.Count)
	counts := make([]float64, len(thin.Values))
	for i := range r.X.Count {
		row := thin.X.Nearest(r.X.at(float64(i))) * thin.Y.Count
		for j := range r.Y.Count {
			k := row + thin.Y.Nearest(r.Y.at(float64(j)))
			if value := r.Values[i*r.Y.Count+j]; value != Blank {
				thin.Values[k] += value
				counts[k]++
			}
		}
	}
	for k := range counts {
		if thin.Values[k] /= counts[k]; counts[k] == 0 {
			thin.Values[k] = Blank
		}
	}
	return thin
}

type point struct{ x, y float64 }

// contour traces a level by marching squares. Cells that touch a blocked node
// are left out.
func (r *Raster) contour(level float64) [][]point {
	// An edge is named by its two nodes. Each segment keeps the high side on
	// its left, so an edge begins at most one segment and ends at most one.
	type edge [2]int
	next, entered := map[edge]edge{}, map[edge]bool{}
	var starts []edge
	ny := r.Y.Count
	for i := range r.X.Count - 1 {
		for j := range ny - 1 {
			k := i*ny + j
			corners := [4]int{k, k + ny, k + ny + 1, k + 1}
			high := func(c int) bool { return r.Values[corners[c%4]] > level }
			side := func(c int) edge {
				a, b := corners[c%4], corners[(c+1)%4]
				return edge{min(a, b), max(a, b)}
			}
			mean := (r.Values[k] + r.Values[k+1] + r.Values[k+ny] + r.Values[k+ny+1]) / 4
			turn := 3
			if mean > level { // at a saddle, the centre says which corners join
				turn = 1
			}
			for c := 0; c < 4 && drawable(mean); c++ {
				if !high(c) || high(c+1) {
					continue
				}
				end := c + turn
				for high(end) || !high(end+1) {
					end += turn
				}
				next[side(c)], entered[side(end)] = side(end), true
				starts = append(starts, side(c))
			}
		}
	}
	crossing := func(e edge) point {
		t := (level - r.Values[e[0]]) / (r.Values[e[1]] - r.Values[e[0]])
		between := func(a, b int) float64 { return float64(a) + t*float64(b-a) }
		return point{r.X.at(between(e[0]/ny, e[1]/ny)), r.Y.at(between(e[0]%ny, e[1]%ny))}
	}
	var lines [][]point
	for _, loops := range []bool{false, true} { // open lines first, from their ends
		for _, e := range starts {
			if _, unused := next[e]; !unused || entered[e] != loops {
				continue
			}
			line := []point{crossing(e)}
			for to, ok := next[e]; ok; to, ok = next[e] {
				delete(next, e)
				line, e = append(line, crossing(to)), to
			}
			lines = append(lines, line)
		}
	}
	return lines
}
