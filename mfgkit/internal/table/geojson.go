package table

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// A Shape is one geometry of a GeoJSON file, with the properties of its feature.
type Shape struct {
	Type       string // such as Point or MultiPolygon; empty for a feature without a geometry
	Properties map[string]json.RawMessage
	// Parts holds polygons, each of rings, each of positions. Lines are the rings of one
	// polygon, and points the positions of one ring. A position has two numbers or more.
	Parts [][][][]float64
}

// geoObject is any object of GeoJSON: a collection, a feature or a geometry.
type geoObject struct {
	Type        string
	Features    []geoObject
	Geometries  []geoObject
	Geometry    *geoObject
	Coordinates json.RawMessage
	Properties  map[string]json.RawMessage
}

// nesting is how deep each type of geometry has its positions.
var nesting = map[string]int{"Point": 0, "MultiPoint": 1, "LineString": 1, "MultiLineString": 2, "Polygon": 2, "MultiPolygon": 3}

// ParseGeoJSON returns the geometries of one or more GeoJSON objects.
func ParseGeoJSON(text string) (shapes []Shape, err error) {
	for decoder := json.NewDecoder(strings.NewReader(text)); ; {
		var object geoObject
		err := decoder.Decode(&object)
		switch {
		case errors.Is(err, io.EOF):
			return shapes, nil
		case object.Type == "" && (err == nil || errors.As(err, new(*json.UnmarshalTypeError))):
			return nil, errors.New("this is JSON, and of JSON only GeoJSON is read; save a table as CSV, with a row for each observation")
		case err == nil:
			shapes, err = object.appendShapes(shapes, nil)
		}
		if err != nil {
			return nil, fmt.Errorf("this is not valid GeoJSON (%w); export it again", err)
		}
	}
}

func (o geoObject) appendShapes(shapes []Shape, properties map[string]json.RawMessage) (_ []Shape, err error) {
	switch o.Type {
	case "Feature":
		if o.Geometry == nil {
			return append(shapes, Shape{Properties: o.Properties}), nil
		}
		return o.Geometry.appendShapes(shapes, o.Properties)
	case "FeatureCollection", "GeometryCollection":
		for _, member := range slices.Concat(o.Features, o.Geometries) {
			if shapes, err = member.appendShapes(shapes, properties); err != nil {
				return nil, err
			}
		}
		return shapes, nil
	}
	depth, known := nesting[o.Type]
	if !known {
		return nil, fmt.Errorf("the type %s is unknown", excerpt(o.Type))
	}
	shape := Shape{Type: o.Type, Properties: properties}
	if strings.Trim(string(o.Coordinates), "[] \n\t") == "" { // an empty geometry
		return append(shapes, shape), nil
	}
	nested := strings.Repeat("[", 3-depth) + string(o.Coordinates) + strings.Repeat("]", 3-depth)
	if json.Unmarshal([]byte(nested), &shape.Parts) != nil || slices.ContainsFunc(shape.positions(), func(p []float64) bool { return len(p) < 2 }) {
		return nil, fmt.Errorf("the coordinates %s do not suit a %s", excerpt(string(o.Coordinates)), o.Type)
	}
	return append(shapes, shape), nil
}

func (s Shape) positions() [][]float64 { return slices.Concat(slices.Concat(s.Parts...)...) }

// PlainText is a JSON string without its quotes, a number as it was written, or nothing for null.
func PlainText(value json.RawMessage) (text string) {
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return text
}
