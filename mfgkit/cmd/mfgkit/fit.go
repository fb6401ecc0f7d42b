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

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/progress"
	"example.org/surrogate-mfg/mfgkit/plot"
)

type fitOptions struct {
	tableFlags
	unknown, out, kernel string
	continuum            bool
	covariates           []string
}

func fit(ctx context.Context, args []string, stderr io.Writer) error {
	var o fitOptions
	flags := flag.NewFlagSet("fit", flag.ContinueOnError)
	o.register(flags)
	flags.StringVar(&o.unknown, "unknown", "", "")
	flags.StringVar(&o.out, "out", "", "")
	flags.StringVar(&o.kernel, "kernel", "auto", "")
	flags.BoolVar(&o.continuum, "continuum", false, "")
	flags.Func("covariate", "", func(text string) error {
		o.covariates = append(o.covariates, text)
		return nil
	})
	paths, err := parse(flags, args)
	if err != nil {
		return err
	}
	if len(paths) > 1 || (o.density == "") == (o.experiments == nil) || o.out == "" {
		return badInput{fmt.Errorf("fit needs --out and either --density or --experiment, and takes at most one game file\n%s", usage)}
	}
	guesses, err := o.guesses(append(paths, "")[0])
	if err != nil {
		return badInput{err}
	}
	messages := log.New(stderr, "", 0)
	problem, err := o.problem(guesses, messages)
	if err == nil {
		err = os.MkdirAll(o.out, 0o755)
	}
	if err == nil && len(paths) == 0 {
		err = guesses[0].Save(filepath.Join(o.out, "start.json"))
	}
	if err != nil {
		return badInput{err}
	}
	report := progress.Fit(stderr)
	result, err := problem.Progress(func(p mfgkit.Progress) { report(p.Iteration, p.Misfit) }).FitContext(ctx)
	if errors.Is(err, inverse.ErrGuess) {
		return err
	} else if result == nil {
		return badInput{err}
	}
	found, certainty, assumed := result.Synopsis()
	messages.Printf("%s\n\n%s\n%s\n%s", result, found, certainty, assumed)
	for k := 1; k < len(o.experiments); k++ {
		found, _, _ = result.Experiments()[k].Synopsis()
		messages.Printf("Experiment %d, %s: %s", k+1, o.experiments[k], found)
	}
	title, _ := result.Heading()
	if o.density != "" {
		title = filepath.Base(o.density) + ": " + strings.ToLower(title[:1]) + title[1:]
	}
	page := plot.Report(result).Title(title)
	return errors.Join(err, result.Save(filepath.Join(o.out, "fit.json")), saveFields(result, filepath.Join(o.out, "fields.csv")),
		plot.Save(filepath.Join(o.out, "report.html"), page))
}

// saveFields leaves no fields of an earlier fit beside one that did not converge, which has none.
func saveFields(fit *mfgkit.Fit, path string) error {
	if fit.Summary().Converged {
		return fit.SaveFields(path)
	}
	if err := os.Remove(path); !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return nil
}

// problem takes the usual unknowns if none are named, unless covariates alone are to explain V.
// After a mistake it prints the warnings of the reading, which the fit would have told.
func (o fitOptions) problem(guesses []mfgkit.Game, messages *log.Logger) (problem mfgkit.Problem, err error) {
	problem, warnings, err := o.observed(guesses, strings.Contains(o.unknown, "V=each-step"))
	if err == nil {
		problem, err = o.addCovariates(problem, guesses[0], messages)
	}
	if err == nil {
		problem, err = o.addUnknowns(problem)
	}
	if err = cmp.Or(err, problem.Err()); err != nil {
		warn(messages, warnings)
	}
	return problem, err
}

func (o fitOptions) addUnknowns(problem mfgkit.Problem) (mfgkit.Problem, error) {
	kernel, err := kernelNamed(o.kernel)
	if err != nil {
		return problem, err
	}
	for name := range strings.FieldsFuncSeq(o.unknown, func(r rune) bool { return r == ',' }) {
		changed, known := map[string]mfgkit.Problem{
			"V": problem.UnknownCost(kernel), "V=each-step": problem.UnknownCostInTime(kernel), "metric": problem.UnknownMetric(),
			"q": problem.UnknownExponent(), "nu": problem.UnknownViscosity(),
			"scale": problem.UnknownScale(), "mass": problem.UnknownMass(), "m0": problem.UnknownInitial(),
			"terminal": problem.UnknownTerminal(), "m1": problem.UnknownFinal(),
			"inflow": problem.UnknownInflow(), "inflow=each-step": problem.UnknownInflowInTime(), "exit-cost": problem.UnknownExitCost(),
			"drift": problem.UnknownDrift(), "effort": problem.UnknownEffort(), "slowing": problem.UnknownSlowing(), "discount": problem.UnknownDiscount(),
			"interaction": problem.UnknownInteraction(), "interaction=free": problem.UnknownInteractionKernel(),
			"coupling=power":      problem.UnknownCoupling(mfgkit.PowerLaw()),
			"coupling=polynomial": problem.UnknownCoupling(mfgkit.Polynomial(8)),
			"coupling=library":    problem.UnknownCoupling(mfgkit.Library(mfgkit.StandardLibrary()...)),
			"coupling=convex":     problem.UnknownCoupling(mfgkit.AnyConvex()),
		}[strings.TrimSpace(name)]
		if problem = changed; !known {
			return problem, fmt.Errorf("--unknown %q: choose among V, V=each-step, coupling=power|polynomial|convex|library, scale, metric, q, nu, mass, m0, m1, terminal, inflow, inflow=each-step, exit-cost, drift, effort, slowing, discount, interaction and interaction=free", name)
		}
	}
	if o.continuum {
		problem = problem.Continuum()
	}
	if o.unknown == "" && o.covariates == nil {
		problem = problem.UnknownCost(kernel).UsualUnknowns()
	}
	return problem, nil
}

// kernelNamed also takes a Matérn kernel's smoothness as matern1.5 or matern32.
func kernelNamed(name string) (gp.Kernel, error) {
	name = strings.ToLower(strings.TrimSpace(name))
	kernel, known := map[string]gp.Kernel{
		"auto": gp.Auto(), "matern": gp.Auto(), "gaussian": gp.Gaussian(), "periodic": gp.Periodic(),
		"matern12": gp.Matern(0.5), "matern32": gp.Matern(1.5), "matern52": gp.Matern(2.5),
	}[name]
	if known {
		return kernel, nil
	}
	rest, isMatern := strings.CutPrefix(name, "matern")
	smoothness, err := strconv.ParseFloat(strings.TrimLeft(rest, "=-:"), 64)
	if !isMatern || err != nil {
		return kernel, fmt.Errorf("--kernel %q: choose among auto, gaussian, periodic and matern=SMOOTHNESS, such as matern=1.5", name)
	}
	return gp.Matern(smoothness), nil
}
