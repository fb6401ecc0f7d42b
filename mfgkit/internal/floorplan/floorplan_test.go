package floorplan

import (
	"strings"
	"testing"
)

const (
	rings   = `[[[0,0],[4,0],[4,3],[0,3],[0,0]], [[1,1],[2,1],[2,2],[1,2],[1,1]]]`
	polygon = `{"type": "Polygon", "coordinates": ` + rings + `}`
)

// rooms all describe a room of 4 by 3 with a pillar.
var rooms = []string{
	"POLYGON ((0 0, 4 0, 4 3, 0 3, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1))",
	"\uFEFFSRID=25832;polygon z((0 0 9,0 3 9,4 3 9,4 0 9,0 0 9),\r\n(1 1 9,2 1 9,2 2 9,1 2 9,1 1 9))\r\n",
	"MULTIPOLYGON (((0 0, 2.7 0, 2.7 3, 0 3, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1)), ((2.7 0, 4 0, 4 3, 2.7 3, 2.7 0)))",
	"GEOMETRYCOLLECTION (POINT (9 9), POLYGON EMPTY, POLYGON ((0 0, 4 0, 4 3, 0 3, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1)))",
	polygon,
	`{"type": "Polygon", "coordinates": [[[0,0,5],[4,0,5],[4,3],[0,3,5,7],[0,0,5]], [[1,1],[2,1],[2,2],[1,2],[1,1]]]}`,
	withPillar(`"kind": "obstacle"`), withPillar(`"indoor": "Column"`), withPillar(`"wall": true`), withPillar(`"walkable": false`),
	`{"type": "Feature", "properties": null, "geometry": ` + polygon + `}`,
	`{"type": "FeatureCollection", "features": [{"type": "Feature", "geometry": null}, {"type": "Feature", "geometry": {"type": "MultiPolygon", "coordinates": [` + rings + `]}}]}`,
}

// withPillar draws the room and its pillar as two features.
func withPillar(properties string) string {
	return `{"type": "FeatureCollection", "features": [
		{"type": "Feature", "properties": {"kind": "room"}, "geometry": {"type": "Polygon", "coordinates": [[[0,0],[4,0],[4,3],[0,3],[0,0]]]}},
		{"type": "Feature", "properties": {` + properties + `}, "geometry": {"type": "Polygon", "coordinates": [[[1,1],[2,1],[2,2],[1,2],[1,1]]]}}]}`
}

func TestAnEnclosedPolygonIsNamed(t *testing.T) {
	for text, warns := range map[string]bool{
		withPillar(`"name": "Säule"`):                                                                        true,
		"MULTIPOLYGON (((0 0, 4 0, 4 3, 0 3, 0 0)), ((0 1, 2 1, 2 2, 0 2, 0 1)))":                            true,
		"MULTIPOLYGON (((0 0, 4 0, 4 3, 0 3, 0 0)), ((3 1, 5 1, 5 2, 3 2, 3 1)))":                            false,
		"MULTIPOLYGON (((0 0, 4 0, 4 3, 0 3, 0 0), (1 1, 2 1, 2 2, 1 2, 1 1)), ((1 1, 2 1, 2 2, 1 2, 1 1)))": false,
	} {
		if plan, err := parse([]byte(text)); err != nil || !plan.Contains(1.5, 1.5) || plan.Notes.Has("enclosed_polygon") != warns {
			t.Errorf("%s: got %v, %v", text, plan, err)
		}
	}
}

// draw shows the blocked nodes of a lattice of 5 by 3, with a word for each x.
func draw(p *Plan) (picture string) {
	for i, blocked := range p.Blocked([]float64{0.5, 1.5, 2.5, 3.5, 4.5}, []float64{0.5, 1.5, 2.5}) {
		if picture += map[bool]string{true: "#", false: "."}[blocked]; i%3 == 2 {
			picture += " "
		}
	}
	return strings.TrimSpace(picture)
}

func TestEveryFormGivesTheSameRoom(t *testing.T) {
	for _, text := range rooms {
		plan, err := parse([]byte(text))
		if err != nil {
			t.Errorf("%s: %v", text, err)
		} else if got := draw(plan); got != "... .#. ... ... ###" || plan.Notes.Warnings() != nil || plan.Min != [2]float64{} || plan.Max != [2]float64{4, 3} {
			t.Errorf("%s: got %s from %v to %v", text, got, plan.Min, plan.Max)
		}
	}
}

func TestAThinWallBlocksTheNearerNodes(t *testing.T) {
	for hole, want := range map[string]string{
		"2.1 0, 2.12 0, 2.12 2, 2.1 2, 2.1 0":   "... ... ##. ... ...",
		"0 0.8, 3 0.8, 3 0.81, 0 0.81, 0 0.8":   "#.. #.. #.. ... ...",
		"1.4 0, 2.45 0, 2.45 1, 1.4 1, 1.4 0":   "... #.. ... ... ...",
		"0.2 0, 0.21 0, 3.21 3, 3.2 3, 0.2 0.0": "#.. .#. ..# ... ...",
	} {
		plan, err := parse([]byte("POLYGON ((0 0, 5 0, 5 3, 0 3, 0 0), (" + hole + "))"))
		if err != nil || draw(plan) != want {
			t.Errorf("%s: got %s, %v; want %s", hole, draw(plan), err, want)
		}
	}
}

var faults = map[string]string{
	"":                              "neither GeoJSON nor WKT",
	"POLYGON ((0 0, 4 0, 4 3":       "neither GeoJSON nor WKT",
	"LINESTRING (0 0, 1 1)":         "has a line",
	"POINT (1 2)":                   "no area",
	`{"type": "Polygon"`:            "not valid GeoJSON",
	`{"type": "Circle"}`:            "not valid GeoJSON",
	`{"type": "FeatureCollection"}`: "no area",
	`{"type": "Polygon", "coordinates": [[[0,0],[4,0],[4,3],[0,3]]]}`:     "not closed",
	`{"type": "Polygon", "coordinates": [[[0,0],[1e300,0],[4,3],[0,0]]]}`: "finite",
}

func TestFaultsAreExplained(t *testing.T) {
	for text, want := range faults {
		if _, err := parse([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v; want %s", text, err, want)
		}
	}
}

func FuzzPlan(f *testing.F) {
	for _, text := range rooms {
		f.Add([]byte(text))
	}
	for text := range faults {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if plan, err := parse(data); err == nil && (len(draw(plan)) != 19 || plan.Contains(2*plan.Max[0]-plan.Min[0], plan.Max[1])) {
			t.Errorf("a point past %v is walkable", plan.Max)
		}
	})
}
