// Package floorplan reads a walkable area from WKT or GeoJSON.
package floorplan

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/twpayne/go-geom"
	"github.com/twpayne/go-geom/encoding/wkt"
	"github.com/twpayne/go-geom/xy"
	"github.com/twpayne/go-geom/xy/location"

	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// A Plan is a union of polygons, less their holes and the obstacles. It is safe for concurrent use.
type Plan struct {
	Min, Max [2]float64 // the corners of the box round it
	Notes    note.List

	polygons, obstacles []*geom.Polygon
}

// Read reads a file of polygons, which may be packed by gzip.
func Read(path string) (*Plan, error) {
	data, err := table.ReadFile(path)
	var plan *Plan
	if err == nil {
		plan, err = parse(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	plan.Notes = plan.Notes.From(path)
	return plan, nil
}

// spatialReference is what PostGIS writes before WKT.
var spatialReference = regexp.MustCompile(`^(?i)SRID=\d+;`)

func parse(data []byte) (plan *Plan, err error) {
	if data, err = table.DecodeText(data); err != nil {
		return nil, err
	}
	text := spatialReference.ReplaceAllString(strings.TrimSpace(string(data)), "")
	defer func() {
		if recover() != nil { // go-geom panics on some malformed coordinates
			plan, err = nil, errors.New("the geometry is malformed; export it again")
		}
	}()
	plan = &Plan{Min: [2]float64{math.Inf(1), math.Inf(1)}, Max: [2]float64{math.Inf(-1), math.Inf(-1)}}
	if strings.HasPrefix(text, "{") {
		err = plan.addGeoJSON(text)
	} else {
		err = plan.addWKT(text)
	}
	if err != nil {
		return nil, err
	}
	if !(plan.Min[0] < plan.Max[0] && plan.Min[1] < plan.Max[1]) {
		return nil, errors.New("the geometry has no area; give the walkable area as polygons")
	}
	plan.Notes.Add(len(plan.obstacles) > 0, note.New("obstacles", note.Info, "the properties of %d of the polygons mark them as obstacles", len(plan.obstacles)))
	if inner := plan.firstEnclosed(); inner != nil {
		plan.Notes.Add(true, note.New("enclosed_polygon", note.Warning, "the polygon with the corner %v lies inside another, and is walkable like it", inner.FlatCoords()[:2]).
			Advise(`if it is an obstacle, make it a hole of the other, or in GeoJSON give it the property "kind": "obstacle"`))
	}
	return plan, nil
}

// firstEnclosed returns a polygon that adds nothing to a larger one, and so may be meant as an obstacle.
func (p *Plan) firstEnclosed() *geom.Polygon {
	for _, inner := range p.polygons {
		box := inner.Bounds()
		for _, outer := range p.polygons {
			around := outer.Bounds()
			if !around.OverlapsPoint(geom.XY, geom.Coord{box.Min(0), box.Min(1)}) || !around.OverlapsPoint(geom.XY, geom.Coord{box.Max(0), box.Max(1)}) {
				continue
			}
			leaves := slices.ContainsFunc(inner.LinearRing(0).Coords(), func(corner geom.Coord) bool { return !holds(outer, corner[0], corner[1]) })
			if centre := xy.PolygonsCentroid(inner); !leaves && holds(outer, centre[0], centre[1]) && !slices.Equal(inner.FlatCoords(), outer.FlatCoords()) {
				return inner
			}
		}
	}
	return nil
}

func (p *Plan) addWKT(text string) error {
	shape, err := wkt.Unmarshal(text)
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "\n") // the rest quotes the file
		return fmt.Errorf("this is neither GeoJSON nor WKT such as POLYGON ((0 0, 4 0, 4 3, 0 0)): %.200s", cause)
	}
	return p.add(shape)
}

// errLine refuses a line, since it may be a wall, which it would be wrong to drop in silence.
var errLine = errors.New("the geometry has a line; give only the walkable area, as polygons with a hole for each wall")

func (p *Plan) add(shapes ...geom.T) (err error) {
	for _, shape := range shapes {
		switch shape := shape.(type) {
		case *geom.Polygon:
			err = p.addPolygon(shape, false)
		case *geom.MultiPolygon:
			for i := 0; i < shape.NumPolygons() && err == nil; i++ {
				err = p.addPolygon(shape.Polygon(i), false)
			}
		case *geom.GeometryCollection:
			err = p.add(shape.Geoms()...)
		case *geom.LineString, *geom.MultiLineString:
			err = errLine
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *Plan) addPolygon(polygon *geom.Polygon, isObstacle bool) error {
	number := len(p.polygons) + len(p.obstacles) + 1
	if polygon.Empty() {
		return nil
	}
	for i := range polygon.NumLinearRings() {
		corners := polygon.LinearRing(i).Coords()
		if len(corners) < 4 || !slices.Equal(corners[0][:2], corners[len(corners)-1][:2]) {
			return fmt.Errorf("ring %d of polygon %d is not closed; give at least three corners, and then the first again", i+1, number)
		}
		for _, corner := range corners {
			if !(math.Abs(corner[0])+math.Abs(corner[1]) < 1e100) {
				return fmt.Errorf("polygon %d has the corner %v; give finite coordinates", number, corner)
			}
			for d := 0; d < len(p.Min) && !isObstacle; d++ {
				p.Min[d], p.Max[d] = min(p.Min[d], corner[d]), max(p.Max[d], corner[d])
			}
		}
	}
	if isObstacle {
		p.obstacles = append(p.obstacles, polygon)
	} else {
		p.polygons = append(p.polygons, polygon)
	}
	return nil
}

// Contains reports whether a point is walkable.
func (p *Plan) Contains(x, y float64) bool {
	within := func(polygon *geom.Polygon) bool { return holds(polygon, x, y) }
	return slices.ContainsFunc(p.polygons, within) && !slices.ContainsFunc(p.obstacles, within)
}

// holds counts a polygon's outline as inside it, and a hole's as outside.
func holds(polygon *geom.Polygon, x, y float64) bool {
	for i := range polygon.NumLinearRings() {
		inRing := xy.LocatePointInRing(polygon.Layout(), geom.Coord{x, y}, polygon.LinearRing(i).FlatCoords()) != location.Exterior
		if isOutline := i == 0; inRing != isOutline {
			return false
		}
	}
	return true
}
