package ingest

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// holding returns the source with a file of that name and those contents.
func (t Source) holding(test *testing.T, name, contents string) Source {
	test.Helper()
	t.Path = filepath.Join(test.TempDir(), name)
	if err := os.WriteFile(t.Path, []byte(contents), 0o600); err != nil {
		test.Fatal(err)
	}
	return t
}

const (
	spotNames = "LABEL,ID,TRACK_ID,POSITION_X,POSITION_Y,POSITION_T,FRAME\n"
	spotUnits = "Label,Spot ID,Track ID,X,Y,T,Frame\n,,,(micron),(micron),(sec),\n"
	spots     = "ID0,0,0,0.2,2.6,1.0,2\nID1,1,0,0.8,2.6,1.5,3\n"
)

func TestATrackersExportGivesWalkersAndSeconds(t *testing.T) {
	for _, c := range []struct {
		source       Source
		text, stated string
	}{
		{Source{}, spotNames + spots, "POSITION_X  "},
		{Source{FrameRate: 2}, spotNames + spots, "POSITION_X  s"},
		{Source{}, spotNames + spotUnits + spots, "X (µm) µm s"},
		{Source{Names: [Roles]string{RoleID: "TRACK_ID"}}, spotNames + spotUnits + spots, "POSITION_X (µm) µm s"},
		{Source{}, "id,t,x,y\n,s,m,m\n0,1,0.2,2.6\n0,1.5,0.8,2.6\n", "x (m) m s"},
	} {
		c.source.Kind = observe.Tracked
		source := c.source.holding(t, "spots.csv", c.text)
		s, err := source.Survey(false)
		if err != nil {
			t.Fatal(err)
		}
		u, _, err := source.ChooseUnits(s)
		Place(u, s.Rows)
		stated := fmt.Sprint(s.AxisName(0), " ", u.LengthSymbol(), " ", u.TimeSymbol())
		if err != nil || s.Rows[1].Walker != 0 || s.Rows[1].T != 1.5 || stated != c.stated || s.Notes.Warnings() != nil || s.Notes == nil {
			t.Errorf("%q: got %v in %q, %v, %v", c.text, s.Rows, stated, s.Notes, err)
		}
	}
}

func TestDegreesUnderOtherNames(t *testing.T) {
	for text, suspect := range map[string]bool{
		"X,Y\n20.001,60.001\n20.003,60.002\n": true, "x,y\n-0.2,51.4\n0.1,51.6\n": true, "x (deg),y (deg)\n-20,10\n30,50\n": true,
		"x,y\n0.1,0.2\n0.3,0.4\n": false, "x,y\n20,60\n40,80\n": false, "x (m),y (m)\n20.1,60.1\n20.3,60.2\n": false, "x,y\n500020,60\n500021,61\n": false,
	} {
		if s, err := (Source{Kind: observe.Positioned}).holding(t, "a.csv", text).Survey(false); err != nil || s.mayBeDegrees() != suspect {
			t.Errorf("%q: suspected %v, %v", text, !suspect, err)
		}
	}
	source := Source{Kind: observe.Positioned, Degrees: true}.holding(t, "a.csv", "X,Y\n20,59.9\n20.2,60.1\n")
	s, _ := source.Survey(false)
	u, _, err := source.ChooseUnits(s)
	if ratio := u.Projection.Metres[0] / u.Projection.Metres[1]; err != nil || fmt.Sprintf("%.4f", ratio) != "0.5000" || s.AxisName(0) != "east (m)" {
		t.Errorf("got %+v, %v", u, err)
	}
	at := observe.Point{}
	if at.X, at.Y = u.Project(20.15, 60.05); fmt.Sprintf("%.9g", InFileUnits(u, at)) != "{20.15 60.05 0}" || InFileUnits(format.Units{}, at) != at {
		t.Errorf("back in degrees: %v", InFileUnits(u, at))
	}
}

func TestAnArraysKindDependsOnItsShapeAndOnTheData(t *testing.T) {
	var file bytes.Buffer
	if err := table.WriteNPY(&file, []int{3, 2, 2}, make([]float64, 12)); err != nil {
		t.Fatal(err)
	}
	for kind, rows := range map[observe.Kind]int{observe.Tracked: 6, observe.Positioned: 6, observe.Measured: 12} {
		if s, err := (Source{Kind: kind}).holding(t, "a.npy", file.String()).Survey(false); err != nil || len(s.Rows) != rows || !s.Timed || !s.Plane {
			t.Errorf("%v: got %v, %v", kind, s, err)
		}
	}
}

func TestColumnsThatWouldBeMisreadAreRefused(t *testing.T) {
	for text, advice := range map[string]string{"x1,y1,x2,y2,value\n1,2,3,4,5\n": "--x x1 --y y1", "x,y\n1,2\n": "--kind positions"} {
		if _, err := (Source{}).holding(t, "a.csv", text).Survey(false); err == nil || !strings.Contains(err.Error(), advice) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
