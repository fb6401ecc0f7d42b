package floorplan

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/twpayne/go-geom"

	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// obstacleWords mark a feature as an obstacle, as a property's value or as its name.
var obstacleWords = []string{"obstacle", "wall", "pillar", "column", "barrier", "hole", "blocked"}

func (p *Plan) addGeoJSON(text string) error {
	shapes, err := table.ParseGeoJSON(text)
	if err != nil {
		return err
	}
	for _, shape := range shapes {
		if strings.HasSuffix(shape.Type, "LineString") {
			return errLine
		}
		for i := 0; strings.HasSuffix(shape.Type, "Polygon") && i < len(shape.Parts); i++ {
			if err := p.addPolygon(flatPolygon(shape.Parts[i]), marksObstacle(shape.Properties)); err != nil {
				return err
			}
		}
	}
	return nil
}

// flatPolygon drops the altitudes, which only some of the corners may have.
func flatPolygon(rings [][][]float64) *geom.Polygon {
	var corners []float64
	var ends []int
	for _, ring := range rings {
		for _, corner := range ring {
			corners = append(corners, corner[:2]...)
		}
		ends = append(ends, len(corners))
	}
	return geom.NewPolygonFlat(geom.XY, corners, ends)
}

// marksObstacle reports properties such as "kind": "obstacle", "wall": true and "walkable": false.
func marksObstacle(properties map[string]json.RawMessage) (marks bool) {
	for name, raw := range properties {
		name, value := strings.ToLower(name), strings.ToLower(table.PlainText(raw))
		if name == "walkable" && value != "" {
			return slices.Contains([]string{"false", "no", "0"}, value)
		}
		marks = marks || slices.Contains(obstacleWords, strings.TrimSuffix(value, "s")) ||
			slices.Contains(obstacleWords, name) && (value == "true" || value == "yes")
	}
	return marks
}
