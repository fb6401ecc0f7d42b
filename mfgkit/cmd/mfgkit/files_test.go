package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
)

// columnsOf reads CSV as another program would.
func columnsOf(t *testing.T, text string) map[string][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	columns := map[string][]string{}
	for _, row := range rows[1:] {
		for c, cell := range row {
			columns[rows[0][c]] = append(columns[rows[0][c]], cell)
		}
	}
	return columns
}

func agree(a, b []string) bool {
	return len(a) > 0 && slices.EqualFunc(a, b, func(a, b string) bool {
		x, _ := strconv.ParseFloat(a, 64)
		y, _ := strconv.ParseFloat(b, 64)
		return math.Abs(x-y) <= 1e-6*math.Abs(x)
	})
}

// A plaza of 4 by 3 cells of 10 m, whose second cell is an obstacle, over two steps of an hour.
const plaza = `{"format": 2, "nu": 50, "coupling": {"kind": "log"},
	"grid": {"size": [4, 3], "origin": [-20, -15], "length": [40, 30], "walls": [true, true],
		"blocked": [false, true, false, false, false, false, false, false, false, false, false, false]},
	"time": {"T": 2, "steps": 2, "m0": [0.001, 0, 0.002, 0.001, 0.001, 0.001, 0.001, 0.001, 0.001, 0.001, 0.001, 0.001]},
	"units": {"projection": {"centre": [13.4, 52.5], "metres_per_degree": [100000, 100000]}, "clock": {"kind": "dates", "zero": 1714557600, "unit": 3600}}}`

func TestWhatIsWrittenReadsBackInTheUnitsOfTheData(t *testing.T) {
	t.Chdir(t.TempDir())
	data := "east,north,when,value\n"
	for i := range 12 {
		data += fmt.Sprintf("%.5f,%.5f,2024-05-01 %d:00,%g\n", 13.39995+1e-4*float64(i%3), 52.4999+2e-4*float64(i/3%2), 11+i/6, 1e-3+2e-5*float64(i%3))
	}
	for name, text := range map[string]string{
		"start.json": plaza, "data.csv": data, "toll.csv": "x,y,value\n13.3998,52.4998,0\n13.4002,52.4998,1\n13.3998,52.5002,0\n13.4002,52.5002,1\n",
		"at.csv": "site,east,north,when,id\nB,,52.5,2024-05-01 11:00,007\n\"=A, 1\",13.4,52.5,2024-05-01 11:00,8\n",
	} {
		mfgkit.Must(0, os.WriteFile(name, []byte(text), 0o600))
	}
	command := commandOf(t)
	command(0, "", "fit", "start.json", "--density", "data.csv", "--x", "east", "--y", "north", "--t", "when", "--unknown", "V", "--noise", "1e-5", "--out", "fit")
	command(0, "", "whatif", "fit/fit.json", "--toll", "toll.csv", "--samples", "2", "--out", "tolled")
	fit := mfgkit.Must(mfgkit.LoadFit("fit/fit.json"))
	mfgkit.Must(0, fit.Density().Save("m.csv"))

	for path, header := range map[string]string{"fit/fields.csv": "x,y,t,m,m_sd,u,V,V_sd,vx,vy\n", "tolled/fields.csv": "x,y,t,m,m_sd,u,V,V_sd,vx,vy,change,change_sd\n"} {
		text := string(mfgkit.Must(os.ReadFile(path)))
		if c := columnsOf(t, text); !strings.HasPrefix(text, header) || len(c["x"]) != 24 || c["t"][23] != "2024-05-01 12:00:00" ||
			!agree(c["x"][:1], []string{"13.39985"}) || c["m"][1]+c["u"][1]+c["vx"][1] != "" || c["V"][2] == "" {
			t.Errorf("%s is\n%s", path, text)
		}
	}
	for path, given := range map[string]string{"fit/fields.csv": "input_m", "m.csv": "value"} {
		printed := command(0, "", "predict", "fit/fit.json", "--at", path)
		mfgkit.Must(0, os.WriteFile("printed.csv", []byte(printed), 0o600))
		first, again := columnsOf(t, printed), columnsOf(t, command(0, "", "predict", "fit/fit.json", "--at", "printed.csv"))
		if !agree(first["m"], first[given]) || !agree(first["m"], again["m"]) {
			t.Errorf("at %s it predicts\n%s", path, printed)
		}
	}

	printed := command(0, "1 of 2 rows lack a coordinate", "predict", "fit/fit.json", "--at", "at.csv")
	if c := columnsOf(t, printed); !strings.HasPrefix(printed, "x,y,t,m,m_sd,vx,vy,V,V_sd,site,east,north,when,id\n") ||
		c["m"][0] != "" || c["V_sd"][1] == "" || c["id"][0] != "007" || c["site"][1] != "'=A, 1" {
		t.Errorf("it predicts\n%s", printed)
	}
}

func TestVersion(t *testing.T) {
	if got := commandOf(t)(0, "", "version"); !strings.HasPrefix(got, "mfgkit ") || !strings.Contains(got, "games up to format") {
		t.Error(got)
	}
}
