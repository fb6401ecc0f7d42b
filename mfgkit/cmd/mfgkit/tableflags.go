package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"example.org/surrogate-mfg/mfgkit"
)

const tableUsage = `      --kind values|counts|positions|tracks
                                       what the density file holds (default values)
      --bin W[,H]                      the size of the bins of counts (default a cell)
      --matrix                         the files are matrices without labels, as .npy always is
      --x, --y, --t, --value, --sd NAME    other names for the columns, or their numbers from 1
      --weight NAME, --id NAME         the column of the positions' weights; that of the walkers' ids
      --degrees                        x and y are longitude and latitude, whatever their names
      --fps N                          the times count frames, N to a unit of the game's time
      --time-origin TIME               the number, date or clock time at which the game starts
      --time-unit LENGTH               a unit of the game's time, such as 15m, 1h, day or week
      --geometry FILE                  the walkable area, as WKT or GeoJSON
      --decimal C, --delimiter C, --encoding NAME, --date-order dmy|mdy|ymd, --sheet NAME
                                       where a file leaves them in doubt`

// tableFlags say how to read the files of observations and the floor plan.
type tableFlags struct {
	keepOutliers                    bool
	density, cost, geometry         string
	kind, bin                       string
	x, y, t, value                  string
	sd, weight, id                  string
	towards                         string
	fps, timeOrigin, timeUnit       string
	decimal, delimiter, encoding    string
	dateOrder, sheet                string
	matrix, degrees, steady, inTime bool
	experiments                     []string
	noise                           float64
}

// registerLayout adds the flags that say where a table has its coordinates, and how it writes them.
func (o *tableFlags) registerLayout(flags *flag.FlagSet) {
	for name, target := range map[string]*string{
		"x": &o.x, "y": &o.y, "t": &o.t, "fps": &o.fps,
		"decimal": &o.decimal, "delimiter": &o.delimiter, "encoding": &o.encoding, "date-order": &o.dateOrder, "sheet": &o.sheet,
	} {
		flags.StringVar(target, name, "", "")
	}
}

func (o *tableFlags) register(flags *flag.FlagSet) {
	o.registerLayout(flags)
	for name, target := range map[string]*string{
		"density": &o.density, "cost": &o.cost, "geometry": &o.geometry, "bin": &o.bin, "towards": &o.towards,
		"value": &o.value, "sd": &o.sd, "weight": &o.weight, "id": &o.id, "time-origin": &o.timeOrigin, "time-unit": &o.timeUnit,
	} {
		flags.StringVar(target, name, "", "")
	}
	flags.Func("experiment", "", func(path string) error {
		o.experiments = append(o.experiments, path)
		return nil
	})
	flags.BoolVar(&o.steady, "steady", false, "")
	flags.BoolVar(&o.inTime, "in-time", false, "")
	flags.StringVar(&o.kind, "kind", "values", "")
	flags.BoolVar(&o.keepOutliers, "keep-outliers", false, "")
	flags.BoolVar(&o.matrix, "matrix", false, "")
	flags.BoolVar(&o.degrees, "degrees", false, "")
	flags.Float64Var(&o.noise, "noise", 0, "")
}

// recordings lists the files of the density: one, or one for each experiment.
func (o *tableFlags) recordings() []string {
	if o.experiments == nil {
		return []string{o.density}
	}
	return o.experiments
}

// guesses reads the start file, or without one has the data choose. It gives a game for each recording.
func (o *tableFlags) guesses(startFile string) ([]mfgkit.Game, error) {
	if o.steady && o.inTime {
		return nil, errors.New("--steady and --in-time contradict each other; give one")
	}
	var tables []mfgkit.Table
	for _, path := range o.recordings() {
		table, err := o.densityTable(path)
		switch {
		case err != nil:
			return nil, err
		case o.steady:
			table = table.Steady()
		case o.inTime:
			table = table.InTime()
		}
		tables = append(tables, table.StartFile(startFile).FloorPlan(o.geometry))
	}
	games, err := mfgkit.GuessTogether(tables...)
	for k := 0; err == nil && k < len(games); k++ {
		games[k] = o.named(games[k])
	}
	return games, err
}

// named calls a game's axes after their columns where it gives them no names.
func (o *tableFlags) named(game mfgkit.Game) mfgkit.Game {
	var names []string
	renamed := false
	for d, axis := range game.Grid().Axes() {
		column := []string{o.x, o.y}[d]
		if isName := strings.Trim(column, "0123456789") != ""; isName && axis.Name == "xy"[d:d+1] {
			axis.Name, renamed = column, true
		}
		names = append(names, axis.Name)
	}
	if !renamed {
		return game
	}
	return game.Names(names...)
}

// observed reads the files into a problem. The warnings are of use even with an error.
func (o *tableFlags) observed(guesses []mfgkit.Game, costInTime bool) (problem mfgkit.Problem, warnings []string, err error) {
	var experiments []mfgkit.Problem
	for k, path := range o.recordings() {
		table, err := o.densityTable(path)
		if err != nil {
			return problem, warnings, err
		}
		density, more, err := table.Density(guesses[k])
		if warnings = append(warnings, more...); err != nil {
			return problem, warnings, err
		}
		experiments = append(experiments, mfgkit.Infer(guesses[k]).DensityData(o.screened(density)))
	}
	if problem = experiments[0]; len(experiments) > 1 {
		problem = mfgkit.Experiments(experiments...)
	}
	if o.cost == "" {
		return problem, warnings, nil
	}
	table, err := o.table(o.cost)
	if err != nil {
		return problem, warnings, err
	}
	guess := guesses[0]
	// The table must then have times, whatever V the start file has.
	if stepwise := guess.CostInTime(func(_, _, _ float64) float64 { return 0 }); costInTime && stepwise.Err() == nil {
		guess = stepwise
	}
	costs, more, err := table.Noise(o.noise).Cost(guess)
	return problem.CostData(o.screened(costs)), slices.Concat(warnings, more), err
}

func (o *tableFlags) screened(data mfgkit.Observations) mfgkit.Observations {
	if o.keepOutliers {
		return data.KeepOutliers()
	}
	return data
}

// table applies the flags that the files of the density and of the cost share.
func (o *tableFlags) table(path string) (mfgkit.Table, error) {
	table := mfgkit.ReadTable(path).Columns(o.x, o.y, o.t, o.value).NoiseColumn(o.sd).
		TimeOrigin(o.timeOrigin).Encoding(o.encoding).DateOrder(o.dateOrder).Sheet(o.sheet)
	if o.matrix {
		table = table.Matrix()
	}
	if o.degrees {
		table = table.Degrees()
	}
	if mark, size := utf8.DecodeRuneInString(o.decimal); size > 0 {
		table = table.Decimal(mark)
	}
	if mark, size := utf8.DecodeRuneInString(strings.NewReplacer(`\t`, "\t", "tab", "\t").Replace(o.delimiter)); size > 0 {
		table = table.Delimiter(mark)
	}
	if o.fps != "" {
		fps, err := strconv.ParseFloat(o.fps, 64)
		if table = table.FrameRate(fps); err != nil || table.Err() != nil {
			return table, fmt.Errorf("--fps %q: give a positive number, such as 25", o.fps)
		}
	}
	if o.timeUnit != "" {
		named := map[string]string{"second": "1s", "minute": "1m", "hour": "1h", "day": "24h", "week": "168h", "year": "8766h"}
		unit, err := time.ParseDuration(cmp.Or(named[o.timeUnit], o.timeUnit))
		if table = table.TimeUnit(unit); err != nil || table.Err() != nil {
			return table, fmt.Errorf("--time-unit %q: give second, minute, hour, day, week or year, or a length such as 15m", o.timeUnit)
		}
	}
	return table, nil
}

func (o *tableFlags) densityTable(path string) (mfgkit.Table, error) {
	table, err := o.table(path)
	if err != nil {
		return table, err
	}
	var widths []float64
	for text := range strings.FieldsFuncSeq(o.bin, func(r rune) bool { return r == ',' }) {
		width, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if widths = append(widths, width); err != nil || o.kind != "counts" {
			return table, fmt.Errorf("--bin %q: it goes with --kind counts, and takes widths such as 10,5", o.bin)
		}
	}
	if o.towards != "" {
		east, north, _ := strings.Cut(o.towards, ",")
		x, errX := strconv.ParseFloat(strings.TrimSpace(east), 64)
		y, errY := strconv.ParseFloat(cmp.Or(strings.TrimSpace(north), "0"), 64)
		if errX != nil || errY != nil {
			return table, fmt.Errorf("--towards %q: give a direction, such as 1,0", o.towards)
		}
		table = table.Towards(x, y)
	}
	if o.cost == "" || o.kind == "values" {
		table = table.Noise(o.noise)
	}
	switch table = table.WeightColumn(o.weight).IDColumn(o.id); o.kind {
	case "values":
		return table, nil
	case "counts":
		return table.Counts(widths...), nil
	case "positions":
		return table.Positions(), nil
	case "tracks":
		return table.Tracks(), nil
	}
	return table, fmt.Errorf("--kind %q is unknown; use values, counts, positions or tracks", o.kind)
}
