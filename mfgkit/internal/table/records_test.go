package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"
)

var trackColumns = []Column{
	{Name: "x", Synonyms: []string{"lon"}}, {Name: "y", Synonyms: []string{"lat"}},
	{Name: "t", Synonyms: []string{"time", "frame"}, Kind: Time, Optional: true}, {Name: "id", Synonyms: []string{"track"}, Kind: Label, Optional: true},
}

// npz packs arrays, each after its name.
func npz(namesAndArrays ...string) string {
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for i := 0; i < len(namesAndArrays); i += 2 {
		member, _ := archive.Create(namesAndArrays[i] + ".npy")
		_, _ = member.Write([]byte(namesAndArrays[i+1]))
	}
	_ = archive.Close()
	return data.String()
}

func npyOf(shape []int, values ...float64) string {
	var data bytes.Buffer
	if err := WriteNPY(&data, shape, values); err != nil {
		panic(err)
	}
	return data.String()
}

var twoWalkers = npyOf([]int{2, 2, 2}, 1, 2, 3, 4, nan, nan, 5, 6)

// pointFiles maps a file to the name of its x, and its columns.
var pointFiles = map[string]string{
	`<?xml version="1.0" encoding="ISO-8859-1"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="9" lon="9"/>
	<trk><trkseg><trkpt lat="2" lon="1"><ele>7</ele><time>1970-01-01T00:00:05Z</time></trkpt></trkseg>
	<trkseg><trkpt lat="4" lon="3"><time>1970-01-01T00:00:06Z</time></trkpt></trkseg></trk>
	<trk><trkseg><trkpt lat="6" lon="5"><time>1970-01-01T01:00:07+01:00</time></trkpt></trkseg></trk></gpx>`: "lon [[1 3 5] [2 4 6] [5 6 7] [0 0 1]]",
	`<gpx><wpt lat="2.125" lon="1"/></gpx>`: "lon [[1] [2.125] [] []]",
	`{"type": "FeatureCollection", "features": [
	{"type": "Feature", "properties": {"id": "a,\nb", "t": 5, "x": 99, "tags": [1]}, "geometry": {"type": "Point", "coordinates": [1, 2, 30]}},
	{"type": "Feature", "properties": {"id": "c", "t": 6}, "geometry": null},
	{"type": "Feature", "properties": {"t": 7, "id": "a, b"}, "geometry": {"type": "MultiPoint", "coordinates": [[3, 4]]}}]}`: "lon [[1 3] [2 4] [5 7] [0 0]]",
	`{"type": "Feature", "properties": {"times": [5, 6]}, "geometry": {"type": "LineString", "coordinates": [[1, 2], [3, 4]]}}`: "lon [[1 3] [2 4] [5 6] [0 0]]",
	`{"type": "Point", "coordinates": [500, 2]}` + "\n" + `{"type": "Point", "coordinates": [3, 4]}`:                            "x [[500 3] [2 4] [] []]",
	twoWalkers: "x [[1 3 5] [2 4 6] [0 0 1] [0 1 1]]",
	npz("paths", twoWalkers, "times", npyOf([]int{2}, 0.5, 1), "seed", npyFile("<i1", "False", "", "7")): "x [[1 3 5] [2 4 6] [0.5 0.5 1] [0 1 1]]",
	npz("y", npyOf([]int{2}, 2, 4), "x", npyOf([]int{2}, 1, 3)):                                          "x [[1 3] [2 4] [] []]",
	npz("points", npyOf([]int{2, 2}, 1, 2, 3, 4)):                                                        "x [[1 3] [2 4] [] []]",
}

func TestFilesOfPoints(t *testing.T) {
	for text, want := range pointFiles {
		got, err := ReadColumns(saved(t, []byte(text)), trackColumns, Options{})
		if err != nil || fmt.Sprint(got.Headings[0].Name, " ", got.Columns) != want || got.Lines[0] != 1 {
			t.Errorf("%q: got %v, %v; want %s", text, got, err, want)
		}
	}
}

var otherShapes = map[string]string{
	"0 2 0.205 2.643\n0 3 0.788 2.643\n": "4 columns with no header; give each column's number, as in --id 1 --t 2 --x 3 --y 4",
	"# a note\n0.2\t2.6\n":               "as in --x 1 --y 2,",
	"scorer,n,n,n,n\nbodyparts,nose,nose,tail,tail\ncoords,x,y,x,y\n0,1,2,3,4\n": "table of poses, with x and y for each of 2",
	"bin1,bin2,bin3,bin4\n2,5,3,13\n":                                            `wide table, with a column for each place, time or walker ("bin1" to "bin4")`,
	"site,1990,2000,2010,2020\nA,2,5,3,13\n":                                     "wide table",
	"east,north\n1,2\n":                                                          "as in --x NAME",
	"SQLite format 3\x00":                                                        "SQLite database",
	`<?xml version="1.0"?><kml></kml>`:                                           "begins with <kml>",
	`<gpx><trk><trkseg><trkpt lat="1"`:                                           "cut short",
	`[{"x": 1, "y": 2}]`:                                                         "of JSON only GeoJSON",
	`{"type": "Point", "coordinates": [1]}`:                                      "do not suit a Point",
	`{"type": "Polygon", "coordinates": [[[0,0],[4,0],[4,3],[0,0]]]}`:            "--geometry",
	npz("a", twoWalkers, "b", twoWalkers):                                        "name one with Sheet",
	npz("a", twoWalkers, "t", npyOf([]int{3}, 1, 2, 3)):                          "a row for each time",
	npz("m", npyOf([]int{1, 4}, 1, 2, 3, 4)):                                     "--matrix",
}

func TestARefusalSaysWhatTheFileLooksLike(t *testing.T) {
	for text, part := range otherShapes {
		_, err := parseColumns([]byte(text), trackColumns, Options{})
		if wantError(t, err, part); strings.Contains(fmt.Sprint(err), "--delimiter") {
			t.Errorf("%q: no delimiter would help: %v", text, err)
		}
	}
}

func FuzzRecords(f *testing.F) {
	for _, files := range []map[string]string{pointFiles, otherShapes} {
		for text := range files {
			f.Add([]byte(text))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if got, err := parseColumns(data, trackColumns, Options{}); err == nil && len(got.Columns[0]) != len(got.Lines) {
			t.Errorf("got %v", got)
		}
	})
}
