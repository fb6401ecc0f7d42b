package ingest

import (
	"cmp"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/fault"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// WrongMass is the key of the warning that values do not suit the game's mass. It is void if that is unknown.
const WrongMass note.Key = "wrong_mass"

// Result is what was read of a file.
type Result struct {
	observe.Data
	Units format.Units // the game's, and then what the file adds to them
	Notes note.List    // also after an error
}

// reader turns a file into observations of a field.
type reader struct {
	Source
	fault.First
	ofCost bool
	// longSteps keeps the densities before the first step, of which the heat kernel would lose many.
	longSteps bool
	shape     observe.Layout
	timed     observe.Layout // the shape with the game's times, which that of a constant V lacks
	units     format.Units
	notes     note.List
}

func (t Source) reader(g *model.Game, u format.Units) *reader {
	return &reader{Source: t, longSteps: g.Scheme == model.HeatKernel, shape: observe.DensityLayout(g), timed: observe.DensityLayout(g), units: u}
}

// Field reads the file as observations of a field that is laid out as a game's density.
func (t Source) Field(g *model.Game, u format.Units) (Result, error) { return t.reader(g, u).read() }

// Density is Field for m itself.
func (t Source) Density(g *model.Game, u format.Units) (Result, error) {
	read, err := t.Field(g, u)
	if err == nil && read.Kind == observe.Measured {
		average, mean := observe.MeanValue([]observe.Data{read.Data}, !g.Stationary()), g.MeanDensity()
		read.Notes.Add(average > 3*mean || average < mean/3, note.New(WrongMass, note.Warning, "the values average %.3g, and the game's density %.3g", average, mean).
			Advise("unless the mass is unknown (UnknownMass, or --unknown mass), scale them to the game's, or read them as counts").From(t.Path))
	}
	return read, err
}

// Cost is Field for V. Its values need times only if V changes with time.
func (t Source) Cost(g *model.Game, u format.Units) (Result, error) {
	r := t.reader(g, u)
	r.shape, r.ofCost = observe.CostLayout(g, false), true
	return r.read()
}

// Rows returns those of the file that lie within a game's walls, in its coordinates.
func (t Source) Rows(g *model.Game, u format.Units) ([]Row, format.Units, error) {
	r := t.reader(g, u)
	rows := r.withinWalls(r.placed().Rows)
	return rows, r.units, r.Err
}

func (r *reader) note(applies bool, n note.Note) { r.notes.Add(applies, n.From(r.Path)) }

func (r *reader) refuse(at Row, format string, args ...any) {
	r.Require(false, r.Path+", "+at.String(), format, args...)
}

func (r *reader) read() (Result, error) {
	s := r.placed()
	rows := r.withinWalls(s.Rows)
	if r.Kind == observe.Tracked {
		r.screenTracks(rows)
	} else {
		rows = r.screen(rows)
	}
	if !r.Require(len(rows) > 0, r.Path, "no row is left to fit; check the coordinates against the game's grid and times") {
		return Result{Notes: r.notes}, r.Err
	}
	if r.Kind != observe.Tracked {
		r.checkIndependence(rows, cmp.Or(s.Headings[RoleID].Name, r.Names[RoleID]))
		r.checkSteps(rows)
	}
	data := r.Data(rows)
	r.Inherit(r.Path, data.Check())
	return Result{data, r.units, r.notes}, r.Err
}

// placed returns the file's rows in the game's coordinates.
func (r *reader) placed() Survey {
	axes := r.shape.Mesh.Axes
	r.Matrix = r.isMatrix()
	r.Require(len(r.Bin) == 0 || len(r.Bin) == len(axes), "Counts", "got %d widths; give one for each of the %d axes", len(r.Bin), len(axes))
	r.Require(r.Kind == observe.Measured || r.Noise == 0, "Noise", "counts and positions have Poisson's noise; state none")
	r.Require(r.Kind.Individual() && !r.Matrix || r.Names[RoleWeight]+r.Names[RoleID] == "", r.Path,
		"weights and ids go with columns of positions; call Positions (--kind positions), and not Matrix")
	if r.Kind == observe.Counted && len(r.Bin) == 0 && r.units.Bin[0] > 0 {
		r.Bin = slices.Clone(r.units.Bin[:len(axes)])
	}
	r.Require(r.Kind != observe.Tracked || !r.Matrix && r.Names[RoleWeight] == "", r.Path, "tracks need a table with a column of ids, and take no weights")
	var s Survey
	switch {
	case r.Err != nil:
	case r.Matrix:
		s = Survey{Rows: r.matrixRows(), Timed: r.Kind.Individual() && r.shape.Dt > 0, FrameRate: r.FrameRate}
	default:
		s = r.columns()
	}
	switch {
	case r.Err != nil || !s.Timed || len(s.Rows) == 0:
		Place(format.Units{Projection: r.units.Projection}, s.Rows)
	case r.Kind == observe.Tracked && r.timed.Dt == 0:
		r.placeSteadyTimes(s)
	default:
		r.placeTimes(s)
	}
	return s
}

// columns surveys the columns that the game calls for.
func (r *reader) columns() Survey {
	need := needsOf(r.shape)
	thins := r.Stride > 1 && r.timed.Dt == 0 && r.Kind == observe.Positioned
	if r.shape.Dt == 0 && r.timed.Dt > 0 || thins {
		need.time = optional
	}
	need.ofCost = r.ofCost
	s, err := r.survey(need)
	if r.Err, r.notes = err, s.Notes; thins && s.Timed {
		s.Rows, s.Timed = Thinned(s.Rows, r.Stride), false
		for i := range s.Rows {
			s.Rows[i].T = 0
		}
	}
	if !r.ofCost {
		r.units.Columns = s.columns()
	}
	latitude, inDegrees := s.latitude()
	r.note(!inDegrees && !r.ofCost && !r.units.Projects() && s.mayBeDegrees(),
		note.New("maybe_degrees", note.Warning, "x and y are taken for lengths, but look like longitude and latitude").
			Advise("if they are, set Degrees (--degrees), and they are projected to metres"))
	r.note(inDegrees && !r.units.Projects() && math.Abs(latitude) > 10, // nearer the equator they differ by under 2%
		note.New("unprojected", note.Warning, "the coordinates are degrees, which the game takes for equal lengths, but at a latitude of %.0f° a degree of longitude "+
			"is %.2f of one of latitude", latitude, math.Cos(latitude*math.Pi/180)).Advise("project the data and the grid to metres, or fit with no start file"))
	return s
}

// Data returns rows as observations. In tracks, each row without an id is a walker who was seen once.
func (t Source) Data(rows []Row) observe.Data {
	d := observe.Data{Kind: t.Kind, Regions: make([]observe.Region, len(rows))}
	for i, at := range rows {
		if d.Regions[i] = at.Region(); t.Kind == observe.Counted && len(t.Bin) > 0 {
			d.Regions[i] = at.Around(t.Bin[0], t.Bin[len(t.Bin)-1])
		}
		switch {
		case t.Kind == observe.Tracked && at.Walker == Nobody:
			d.Walkers = append(d.Walkers, -1-i)
		case t.Kind == observe.Tracked:
			d.Walkers = append(d.Walkers, at.Walker)
		case t.Kind == observe.Positioned && t.Names[RoleWeight] != "":
			d.Weights = append(d.Weights, at.Value)
		case t.Kind == observe.Positioned:
		case at.SD > 0:
			d.Values, d.Noise = append(d.Values, at.Value), append(d.Noise, at.SD)
		default:
			d.Values, d.Noise = append(d.Values, at.Value), append(d.Noise, t.Noise)
		}
		if at.Number > 0 && t.Kind != observe.Tracked {
			d.Lines = append(d.Lines, at.Number)
		}
	}
	return d
}
