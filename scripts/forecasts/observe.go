package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit"
)

type field = func(x, y float64) float64

// An instance is a world with its parameters drawn.
type instance struct {
	game  mfgkit.Game
	nu    float64
	toll  field
	times []float64 // at which the forecast is scored
	plan  string    // a floor plan as WKT, or empty
	// watch writes what is seen of the truth as CSV, and says how to read it.
	watch watcher
	*rand.Rand
	others []instance // further recordings of the place, which are fitted with it as experiments
}

// A stage is a solved world.
type stage struct {
	instance
	*mfgkit.Solution
	axes           []mfgkit.Axis
	blocked, exits []bool
}

// recorded solves the world, and writes what is seen of it to a file.
func (w instance) recorded(path string) (*stage, mfgkit.Table) {
	grid := w.game.Grid()
	s, text := &stage{w, mfgkit.Must(w.game.Solve()), grid.Axes(), grid.Blocked(), grid.ExitCells()}, new(strings.Builder)
	read := w.watch(s, text)
	check(os.WriteFile(path+".csv", []byte(text.String()), 0o600))
	table := read(mfgkit.ReadTable(path + ".csv"))
	if w.plan != "" {
		check(os.WriteFile(path+".wkt", []byte(w.plan), 0o600))
		table = table.FloorPlan(path + ".wkt")
	}
	return s, table
}

func (w instance) observed(folder string) trial {
	s, table := w.recorded(filepath.Join(folder, "data"))
	t := trial{tables: []mfgkit.Table{table}, nu: w.nu, toll: func(*mfgkit.Fit) field { return w.toll }}
	for k, other := range w.others {
		_, table = other.recorded(filepath.Join(folder, fmt.Sprint("other-", k)))
		t.tables = append(t.tables, table)
	}
	before, after := s.Density(), mfgkit.Must(w.game.AddCost(w.toll).Solve()).Density()
	for _, time := range w.times {
		for range 500 {
			at := s.within(w.IntN(s.cells()), time)
			if m, err := before.At(at); err == nil {
				t.points, t.change = append(t.points, at), append(t.change, mfgkit.Must(after.At(at))-m)
				t.density, t.cost = append(t.density, max(m, 0)), append(t.cost, mfgkit.Must(s.Cost().At(at)))
			}
		}
	}
	return t
}

func (s *stage) columns() int { return len(s.axes[len(s.axes)-1].Nodes) }

func (s *stage) cells() int {
	if len(s.axes) == 1 {
		return s.columns()
	}
	return len(s.axes[0].Nodes) * s.columns()
}

// within draws a point in a cell.
func (s *stage) within(cell int, time float64) mfgkit.Point {
	along := func(axis mfgkit.Axis, i int) float64 {
		return axis.Origin + (float64(i)+s.Float64())*axis.Length/float64(len(axis.Nodes))
	}
	if len(s.axes) == 1 {
		return mfgkit.Point{X: along(s.axes[0], cell), T: time}
	}
	return mfgkit.Point{X: along(s.axes[0], cell/s.columns()), Y: along(s.axes[1], cell%s.columns()), T: time}
}

// cellOf is the inverse of within, and -1 beyond the walls.
func (s *stage) cellOf(at mfgkit.Point) (cell int) {
	for d, axis := range s.axes {
		i := int(math.Floor(([2]float64{at.X, at.Y}[d] - axis.Origin) / axis.Length * float64(len(axis.Nodes))))
		if i < 0 || i >= len(axis.Nodes) {
			return -1
		}
		cell = cell*len(axis.Nodes) + i
	}
	return cell
}

// crowd returns the density at a time, by cell.
func (s *stage) crowd(time float64) []float64 {
	density := s.Density()
	return s.game.Grid().Field(func(x, y float64) float64 { return max(mfgkit.Must(density.At(mfgkit.Point{X: x, Y: y, T: time})), 0) }).Values()
}

func (s *stage) header(text *strings.Builder, before, after string) {
	text.WriteString(before + "t," + []string{"x", "x,y"}[len(s.axes)-1] + after + "\n")
}

func (s *stage) row(text *strings.Builder, before string, at mfgkit.Point, after string) {
	if fmt.Fprintf(text, "%s%.6g,%.5g", before, at.T, at.X); len(s.axes) == 2 {
		fmt.Fprintf(text, ",%.5g", at.Y)
	}
	text.WriteString(after + "\n")
}

type watcher = func(*stage, *strings.Builder) func(mfgkit.Table) mfgkit.Table

// positions draws so many individuals anew at each time.
func positions(count int, times ...float64) watcher {
	return func(s *stage, text *strings.Builder) func(mfgkit.Table) mfgkit.Table {
		s.header(text, "", "")
		for _, time := range times {
			cells := distuv.NewCategorical(s.crowd(time), s.Rand)
			for range count {
				s.row(text, "", s.within(int(cells.Rand()), time), "")
			}
		}
		return mfgkit.Table.Positions
	}
}

// counts sums about so many individuals on a line, in bins of a few cells.
func counts(count float64, cells int, times ...float64) watcher {
	return func(s *stage, text *strings.Builder) func(mfgkit.Table) mfgkit.Table {
		s.header(text, "", ",value")
		for _, time := range times {
			crowd, width := s.crowd(time), s.axes[0].Length/float64(s.cells()/cells)
			for bin, part := range slices.Collect(slices.Chunk(crowd, cells)) {
				heads := distuv.Poisson{Lambda: count*floats.Sum(part)/floats.Sum(crowd) + 1e-12, Src: s.Rand}.Rand()
				s.row(text, "", mfgkit.Point{X: s.axes[0].Origin + (float64(bin)+0.5)*width, T: time}, fmt.Sprint(",", heads))
			}
		}
		return func(t mfgkit.Table) mfgkit.Table { return t.Counts() }
	}
}

// values reads the density at so many random places at each time, with noise.
func values(count int, noise float64, times ...float64) watcher {
	return func(s *stage, text *strings.Builder) func(mfgkit.Table) mfgkit.Table {
		s.header(text, "", ",value")
		for _, time := range times {
			for range count {
				at := s.within(s.IntN(s.cells()), time)
				s.row(text, "", at, fmt.Sprintf(",%.5g", mfgkit.Must(s.Density().At(at))+noise*s.NormFloat64()))
			}
		}
		return func(t mfgkit.Table) mfgkit.Table { return t }
	}
}

// tracks follows each member of the crowd by the Euler-Maruyama method, from the time 0 on. In a steady
// game they go on entering at the rates of a field, which is nil otherwise.
func tracks(duration, frame float64, inflow field) watcher {
	return func(s *stage, text *strings.Builder) func(mfgkit.Table) mfgkit.Table {
		s.header(text, "id,", "")
		var velocity [][]float64
		for _, component := range s.Velocity() {
			velocity = append(velocity, component.Values())
		}
		volume, id := s.axes[0].Length/float64(s.cells()), 0
		if len(s.axes) == 2 {
			volume *= s.axes[1].Length
		}
		release := func(density []float64, span float64) {
			cells := distuv.NewCategorical(density, s.Rand)
			for range int(math.Round(floats.Sum(density) * volume * max(span, 1))) {
				id++
				s.walk(text, id, s.within(int(cells.Rand()), span*s.Float64()), velocity, duration, frame)
			}
		}
		if release(s.crowd(0), 0); inflow != nil {
			release(s.game.Grid().Field(inflow).Values(), duration)
		}
		return mfgkit.Table.Tracks
	}
}

// walk writes the rows of one walker. A move into a wall is not made.
func (s *stage) walk(text *strings.Builder, id int, at mfgkit.Point, velocity [][]float64, duration, frame float64) {
	const substeps = 40
	dt, steps := frame/substeps, len(velocity[0])/s.cells()
	for tick := int(math.Ceil(at.T / dt)); float64(tick)*dt < duration+dt/2; tick++ {
		if at.T = float64(tick) * dt; tick%substeps == 0 {
			s.row(text, fmt.Sprint(id, ","), at, "")
		}
		site, next := min(max(int(math.Round(at.T/duration*float64(steps)))-1, 0), steps-1)*s.cells()+s.cellOf(at), at
		for d, along := range []*float64{&next.X, &next.Y}[:len(s.axes)] {
			*along += velocity[d][site]*dt + math.Sqrt(2*s.nu*dt)*s.NormFloat64()
		}
		switch cell := s.cellOf(next); {
		case cell < 0 || s.blocked != nil && s.blocked[cell]:
		case s.exits != nil && s.exits[cell]:
			return
		default:
			at = next
		}
	}
}
