package table

import (
	"fmt"
	"testing"
)

func TestTheSurestNameWins(t *testing.T) {
	want := []Column{{Name: "t", Synonyms: []string{"time", "frame id"}}, {Name: "id", Kind: Label, Optional: true, MayBeMissing: true}}
	for text, expected := range map[string]string{
		"time,T,t\n1,2,3\n":                     "t  [[3] []]",
		"time,T\n1,2\n":                         "T  [[2] []]",
		"time,t/s\n1,2\n":                       "t/s s [[2] []]",
		"Frame_ID,Time (ms)\n1,2\n":             "Time (ms) ms [[2] []]",
		"FrameId,ID\n1,b\n2,a\n3,NA\n4,b\n":     "FrameId  [[1 2 3 4] [0 1 NaN 0]]",
		"id,id,time_of_birth,frame-id\n7,8,9,1": "frame-id  [[1] [0]]",
	} {
		got, err := parseColumns([]byte(text), want, Options{})
		if err != nil || fmt.Sprint(got.Headings[0].Name, " ", got.Headings[0].Unit, " ", got.Columns) != expected {
			t.Errorf("%q: got %v, %v; want %s", text, got, err, expected)
		}
	}
}

var thirdAndSecond = []Column{{Name: "3"}, {Name: "2"}}

// numbered maps a file to its third and second columns, and their lines.
var numbered = map[string]string{
	"7\t3\t2\n8\t5\t6\n":                             "[[2 6] [3 5]] [1 2]",
	"7,3,2\n8,5,6\n":                                 "[[2 6] [3 5]] [1 2]",
	"7;3,5;2;\n8;5;6;\n":                             "[[2 6] [3.5 5]] [1 2]",
	"7 3,5 2 # note\n8 5,5 6\n":                      "[[2 6] [3.5 5.5]] [1 2]",
	"ann,3,2\nbob,5,6\n":                             "[[2 6] [3 5]] [1 2]",
	"2024-03-01 08:00,3,2\n2024-03-01 09:00,5,6\n":   "[[2 6] [3 5]] [1 2]",
	"7,NA,2\n8,5,6\n":                                "[[6] [5]] [2]",
	"A title\n\nid,east,north\n7,3,2\n":              "[[2] [3]] [4]",
	"# made by a camera, in the rain\n7 3 2\n":       "[[2] [3]] [2]",
	"0,1,2,3\n5,6,7,8\n":                             "[[8] [7]] [2]",
	"name,1,2,3\nann,6,7,8\n":                        "[[8] [7]] [2]",
	"\"7\",\"3\",\"2\"\r\n\"8\",\"5\",\"6\"\r\n\r\n": "[[2 6] [3 5]] [1 2]",
}

func TestColumnsAreFoundByNumber(t *testing.T) {
	for text, want := range numbered {
		if got, err := parseColumns([]byte(text), thirdAndSecond, Options{}); err != nil || fmt.Sprint(got.Columns, got.Lines) != want {
			t.Errorf("%q: got %v, %v; want %s", text, got, err, want)
		}
	}
	got, err := parseColumns([]byte("x,1990,2000\n1,2,3\n"), []Column{{Name: "1"}, {Name: "2000"}, {Name: "x"}}, Options{})
	if err != nil || fmt.Sprint(got.Columns) != "[[1] [3] [1]]" {
		t.Errorf("names beside numbers: got %v, %v", got, err)
	}
	for text, part := range map[string]string{"1 2\n3 2\n4 5\n": "at least 3 cells", "7 3 2x\n8 5 6\n": `line 1: column "3": "2x"`, "7 3 2\n8 5\n": "line 2: 2 cells"} {
		_, err := parseColumns([]byte(text), thirdAndSecond, Options{})
		wantError(t, err, part)
	}
	_, err = parseColumns([]byte("7 3 2\n"), []Column{{Name: "3"}, {Name: "y"}}, Options{})
	wantError(t, err, `should name "y"`, "number")
}

func TestIdsThatRepeatWin(t *testing.T) {
	want := []Column{{Name: "x"}, {Name: "id", Synonyms: []string{"track id"}, Kind: Label}}
	for text, name := range map[string]string{"ID,TRACK_ID,x\n1,7,0\n2,7,0\n": "TRACK_ID", "ID,TRACK_ID,x\n1,7,0\n1,7,0\n": "ID", "ID,TRACK_ID,x\n1,7,0\n2,8,0\n": "ID"} {
		if got, err := parseColumns([]byte(text), want, Options{}); err != nil || got.Headings[1].Name != name || got.Notes.Has("row_numbers") != (name != "ID") {
			t.Errorf("%q: got %v, %v; want %s", text, got, err, name)
		}
	}
}

func TestStatedUnitsAreKept(t *testing.T) {
	for _, text := range []string{"x,t\nµm,s\n", "x [microns],t (Seconds)\n", "x_um,t/sec\n", "x,t\nX,T\n(micron),(sec)\n"} {
		got, err := parseColumns([]byte(text+"1,2\n"), []Column{{Name: "x"}, {Name: "t"}}, Options{})
		if err != nil || got.Headings[0].Unit != "µm" || got.Headings[1].Unit != "s" || got.Notes.Warnings() != nil {
			t.Errorf("%q: got %v, %v", text, got, err)
		}
	}
}

func TestEveryRowCanBeKept(t *testing.T) {
	got, err := parseColumns([]byte("site,x,y,note\nB,,,\nTotal,1,2,\"a, b\"\n,,,\n\nC,3,NA,007\n"), xy, Options{KeepRows: true})
	if err != nil || fmt.Sprintf("%v %q %q", got.Columns, got.Text[0].Cells, got.Text[3].Cells) != `[[NaN 1 NaN 3] [NaN 2 NaN NaN]] ["B" "Total" "" "C"] ["" "a, b" "" "007"]` {
		t.Errorf("got %v, %v", got, err)
	}
}
