package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"unicode/utf8"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/plot"
)

type fitOptions struct {
	density, cost, unknown, out  string
	kind, bin                    string
	x, y, t, value, sd           string
	decimal, delimiter, encoding string
	matrix                       bool
	noise                        float64
}

func fit(ctx context.Context, args []string, stderr io.Writer) error {
	o := fitOptions{kind: "values", sd: "sd"}
	flags := flag.NewFlagSet("fit", flag.ContinueOnError)
	for name, target := range map[string]*string{
		"density": &o.density, "cost": &o.cost, "unknown": &o.unknown, "out": &o.out, "x": &o.x, "y": &o.y, "t": &o.t,
		"value": &o.value, "sd": &o.sd, "kind": &o.kind, "bin": &o.bin, "decimal": &o.decimal, "delimiter": &o.delimiter, "encoding": &o.encoding,
	} {
		flags.StringVar(target, name, *target, "")
	}
	flags.BoolVar(&o.matrix, "matrix", false, "")
	flags.Float64Var(&o.noise, "noise", 0, "")
	paths, err := parse(flags, args)
	if err != nil {
		return err
	}
	if len(paths) != 1 || o.density == "" || o.unknown == "" || o.out == "" {
		return badInput{fmt.Errorf("fit needs one game file, --density, --unknown and --out\n%s", usage)}
	}
	messages := log.New(stderr, "", 0)
	problem, err := o.problem(paths[0], messages)
	if err == nil {
		err = os.MkdirAll(o.out, 0o755)
	}
	if err != nil {
		return badInput{err}
	}
	result, err := problem.FitContext(ctx)
	if errors.Is(err, inverse.ErrGuess) {
		return err
	} else if result == nil {
		return badInput{err}
	}
	messages.Print(result)
	return errors.Join(err, result.Save(filepath.Join(o.out, "fit.json")), plot.Save(filepath.Join(o.out, "report.html"), plot.Report(result)))
}

func (o fitOptions) problem(path string, messages *log.Logger) (mfgkit.Problem, error) {
	guess, err := mfgkit.LoadGame(path)
	if err != nil {
		return mfgkit.Problem{}, err
	}
	problem := mfgkit.Infer(o.named(guess))
	for name := range strings.SplitSeq(o.unknown, ",") {
		changed, known := map[string]mfgkit.Problem{
			"V": problem.UnknownCost(gp.Auto()), "V=each-step": problem.UnknownCostInTime(gp.Auto()), "metric": problem.UnknownMetric(),
			"q": problem.UnknownExponent(), "nu": problem.UnknownViscosity(),
			"coupling=power":      problem.UnknownCoupling(mfgkit.PowerLaw()),
			"coupling=polynomial": problem.UnknownCoupling(mfgkit.Polynomial(8)),
			"coupling=library":    problem.UnknownCoupling(mfgkit.Library(mfgkit.StandardLibrary()...)),
			"coupling=convex":     problem.UnknownCoupling(mfgkit.AnyConvex()),
		}[strings.TrimSpace(name)]
		if problem = changed; !known {
			return problem, fmt.Errorf("--unknown %q: choose among V, V=each-step, coupling=power|polynomial|convex|library, metric, q and nu", name)
		}
	}
	density, err := o.densityTable()
	if err != nil {
		return problem, err
	}
	data, warnings, err := density.Density(guess)
	if problem = problem.DensityData(data); err == nil && o.cost != "" {
		var more []string
		data, more, err = o.table(o.cost).Noise(o.noise).Cost(guess)
		problem, warnings = problem.CostData(data), append(warnings, more...)
	}
	for _, warning := range warnings {
		messages.Print("warning: ", warning)
	}
	if err != nil {
		return problem, err
	}
	return problem, problem.Err()
}

func (o fitOptions) table(path string) mfgkit.Table {
	table := mfgkit.ReadTable(path).Columns(o.x, o.y, o.t, o.value).NoiseColumn(o.sd).Encoding(o.encoding)
	if o.matrix {
		table = table.Matrix()
	}
	if mark, size := utf8.DecodeRuneInString(o.decimal); size > 0 {
		table = table.Decimal(mark)
	}
	if mark, size := utf8.DecodeRuneInString(strings.NewReplacer(`\t`, "\t", "tab", "\t").Replace(o.delimiter)); size > 0 {
		table = table.Delimiter(mark)
	}
	return table
}

func (o fitOptions) densityTable() (mfgkit.Table, error) {
	table := o.table(o.density)
	var widths []float64
	for text := range strings.FieldsFuncSeq(o.bin, func(r rune) bool { return r == ',' }) {
		width, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if widths = append(widths, width); err != nil || o.kind != "counts" {
			return table, fmt.Errorf("--bin %q: it goes with --kind counts, and takes widths such as 10,5", o.bin)
		}
	}
	if o.cost == "" || o.kind == "values" {
		table = table.Noise(o.noise)
	}
	table, known := map[string]mfgkit.Table{"values": table, "counts": table.Counts(widths...), "positions": table.Positions()}[o.kind]
	if !known {
		return table, fmt.Errorf("--kind %q is unknown; use values, counts or positions", o.kind)
	}
	return table, nil
}

// named calls the axes after their columns, where the game file gives them no names.
func (o fitOptions) named(game mfgkit.Game) mfgkit.Game {
	var names []string
	for d, axis := range game.Grid().Axes() {
		if names = append(names, axis.Name); axis.Name == "xy"[d:d+1] {
			names[d] = cmp.Or([]string{o.x, o.y}[d], axis.Name)
		}
	}
	if o.x == "" && o.y == "" {
		return game
	}
	return game.Names(names...)
}
