package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
	"example.org/surrogate-mfg/mfgkit/plot"
)

type fitOptions struct {
	density, cost, unknown, out  string
	x, y, t, value               string
	decimal, delimiter, encoding string
	noise                        float64
}

type fitOutput struct {
	Game       mfgkit.Game         `json:"game"`
	M          []float64           `json:"m"`
	DensitySD  []float64           `json:"m_sd"`
	CostSD     []float64           `json:"V_sd"`
	Parameters map[string]estimate `json:"parameters"`
	Converged  bool                `json:"converged"`
	Seconds    float64             `json:"seconds"`
}

type estimate struct {
	Value        float64 `json:"value"`
	SD           float64 `json:"sd"`
	Undetermined bool    `json:"undetermined"`
}

func fit(ctx context.Context, args []string, stderr io.Writer) error {
	o := fitOptions{x: "x", y: "y", t: "t", value: "value"}
	flags := flag.NewFlagSet("fit", flag.ContinueOnError)
	for name, target := range map[string]*string{
		"density": &o.density, "cost": &o.cost, "unknown": &o.unknown, "out": &o.out, "x": &o.x, "y": &o.y, "t": &o.t,
		"value": &o.value, "decimal": &o.decimal, "delimiter": &o.delimiter, "encoding": &o.encoding,
	} {
		flags.StringVar(target, name, *target, "")
	}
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
	if result == nil {
		return badInput{err}
	}
	messages.Print(result)
	return errors.Join(err, writeFit(o.out, result))
}

func (o fitOptions) problem(path string, messages *log.Logger) (mfgkit.Problem, error) {
	guess, err := mfgkit.LoadGame(path)
	if err != nil {
		return mfgkit.Problem{}, err
	}
	problem := mfgkit.Infer(guess)
	for name := range strings.SplitSeq(o.unknown, ",") {
		changed, known := map[string]mfgkit.Problem{
			"V": problem.UnknownCost(gp.Auto()), "metric": problem.UnknownMetric(),
			"q": problem.UnknownExponent(), "nu": problem.UnknownViscosity(),
			"coupling=power":      problem.UnknownCoupling(mfgkit.PowerLaw()),
			"coupling=polynomial": problem.UnknownCoupling(mfgkit.Polynomial(8)),
			"coupling=convex":     problem.UnknownCoupling(mfgkit.AnyConvex()),
		}[strings.TrimSpace(name)]
		if problem = changed; !known {
			return problem, fmt.Errorf("--unknown %q: choose among V, coupling=power|polynomial|convex, metric, q and nu", name)
		}
	}
	data, warnings, err := o.table(o.density).Density(guess)
	if problem = problem.DensityData(data); err == nil && o.cost != "" {
		var more []string
		data, more, err = o.table(o.cost).Cost(guess)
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
	table := mfgkit.ReadTable(path).Columns(o.x, o.y, o.t, o.value).Noise(o.noise).Encoding(o.encoding)
	if mark, size := utf8.DecodeRuneInString(o.decimal); size > 0 {
		table = table.Decimal(mark)
	}
	if mark, size := utf8.DecodeRuneInString(strings.NewReplacer(`\t`, "\t", "tab", "\t").Replace(o.delimiter)); size > 0 {
		table = table.Delimiter(mark)
	}
	return table
}

func writeFit(folder string, result *mfgkit.Fit) error {
	summary, scalars := result.Summary(), result.Parameters()
	out := fitOutput{result.Game(), result.Density().Values(), result.DensitySD().Values(), result.CostSD().Values(),
		map[string]estimate{"q": estimate(scalars.Q), "nu": estimate(scalars.Nu)}, summary.Converged, summary.Seconds}
	if scalars.Alpha.Value != 0 {
		out.Parameters["alpha"] = estimate(scalars.Alpha)
	}
	data, err := json.Marshal(out)
	if err != nil {
		return err
	}
	figures := []plot.Figure{plot.Text(result.String()), plot.Fields(result.Density()), plot.Fields(result.Cost())}
	if summary.Converged {
		figures = append(figures, plot.Fields(result.DensitySD()), plot.Fields(result.CostSD()))
	}
	figures = append(figures, plot.Matrix(result.Metric()).Title("Λ"))
	return errors.Join(atomicfile.WriteBytes(filepath.Join(folder, "fit.json"), data), plot.Save(filepath.Join(folder, "report.html"), figures...))
}
