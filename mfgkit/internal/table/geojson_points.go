package table

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// geoJSONRecords gives the columns lon and lat, or x and y if they cannot be degrees, and one
// for each property. A line is a track.
func geoJSONRecords(text string) (*records, error) {
	shapes, err := ParseGeoJSON(text)
	if err != nil {
		return nil, err
	}
	r, polygons := &records{names: []string{"lon", "lat"}}, 0
	projected := false
	for number, shape := range shapes {
		if strings.HasSuffix(shape.Type, "Polygon") {
			polygons++
			continue
		}
		positions := shape.positions()
		times := timesAlong(shape.Properties, len(positions))
		for i := range max(len(positions), 1) { // a feature without a place is a row with missing values
			if err := r.add(); err != nil {
				return nil, err
			}
			r.setProperties(shape.Properties)
			if len(positions) > 0 {
				r.set("lon", formatNumber(positions[i][0]))
				r.set("lat", formatNumber(positions[i][1]))
				projected = projected || math.Abs(positions[i][0]) > 360 || math.Abs(positions[i][1]) > 90
			}
			if strings.HasSuffix(shape.Type, "LineString") {
				r.set("track", strconv.Itoa(number+1))
			}
			if len(times) > 0 {
				r.set("time", PlainText(times[i]))
			}
		}
	}
	if r.rows == nil {
		return nil, errors.New("the GeoJSON has no points; if its polygons are the walkable area, give it to FloorPlan (--geometry)")
	}
	if projected {
		r.names[0], r.names[1] = "x", "y"
	}
	r.notes.Add(polygons > 0, note.New("polygons", note.Mild, "skipped %s", plural(polygons, "polygon")).
		Advise("give the walkable area to FloorPlan (--geometry)"))
	return r, nil
}

func (r *records) setProperties(properties map[string]json.RawMessage) {
	for _, name := range slices.Sorted(maps.Keys(properties)) {
		value := properties[name]
		if bytes.IndexAny(value, "[{") == 0 {
			continue
		}
		if name = strings.Join(strings.Fields(name), " "); slices.Contains([]string{"x", "y", "lon", "lat"}, strings.ToLower(name)) {
			name = "properties." + name // the geometry says where a point is
		}
		r.set(name, PlainText(value))
	}
}

// timesAlong returns a time for each of so many points, from the properties in which converters
// of GPX keep them, or nil.
func timesAlong(properties map[string]json.RawMessage, points int) []json.RawMessage {
	for _, name := range []string{"coordTimes", "times", "timestamps"} {
		var times []json.RawMessage
		var parts [][]json.RawMessage
		if json.Unmarshal(properties[name], &parts) == nil {
			times = slices.Concat(parts...)
		} else if json.Unmarshal(properties[name], &times) != nil {
			continue
		}
		if len(times) == points {
			return times
		}
	}
	return nil
}
