package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/plot"
)

const whatIfUsage = `  mfgkit whatif FIT.json CHANGES [--at FILE] [--out DIR]
      --toll FILE                      a table with x, y and value, which is interpolated and added to V
      --inflow RATE, --mass N          the total that enters in a unit of time; the size of the population
      --close X,Y                      closes the door nearest to that point; may repeat
      --experiment K                   which of the fit's experiments to change (default 1)
      --keep-end                       the last density stays as fitted; by default the terminal cost does
      --samples N, --seed N            of the posterior, for the bands (default 40, and the fit's seed)
      --at FILE                        prints predict's columns, and change and change_sd
      --out DIR                        writes report.html and fields.csv`

type whatIfOptions struct {
	changeFlags
	at, out             string
	keepEnd             bool
	samples, experiment int
	seed                *uint64
}

func whatIf(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	o, path, err := parseWhatIf(args)
	if err != nil {
		return err
	}
	fit, err := loadExperiment(path, o.experiment)
	if err != nil {
		return err
	}
	messages := log.New(stderr, "", 0)
	scenario, title, err := o.scenario(fit, messages)
	if err != nil {
		return badInput{err}
	}
	forecast, unsolved := scenario.SolveContext(ctx)
	if forecast == nil && !errors.Is(unsolved, mfgkit.ErrNotConverged) {
		return badInput{unsolved}
	} else if forecast == nil {
		return unsolved
	}
	warn(messages, slices.Concat(fit.Warnings(), forecast.Warnings()))
	if o.at == "" && o.out == "" {
		messages = log.New(stdout, "", 0) // the sentences are then the result
	}
	found, certainty, assumed := forecast.Synopsis()
	messages.Printf("%s\n%s\n%s\n%s", title, found, certainty, assumed)
	for _, outcome := range forecast.Outcomes() {
		messages.Print(outcome)
	}
	return errors.Join(o.print(forecast, stdout, messages), o.save(forecast, title), unsolved)
}

func parseWhatIf(args []string) (o whatIfOptions, path string, err error) {
	flags := flag.NewFlagSet("whatif", flag.ContinueOnError)
	o.register(flags)
	flags.StringVar(&o.at, "at", "", "")
	flags.StringVar(&o.out, "out", "", "")
	flags.BoolVar(&o.keepEnd, "keep-end", false, "")
	flags.IntVar(&o.samples, "samples", 40, "")
	flags.IntVar(&o.experiment, "experiment", 1, "")
	seed := flags.Uint64("seed", 0, "")
	paths, err := parse(flags, args)
	if err != nil {
		return o, "", err
	}
	flags.Visit(func(f *flag.Flag) {
		if f.Name == "seed" {
			o.seed = seed
		}
	})
	if len(paths) != 1 || !o.changesAnything() {
		return o, "", badInput{fmt.Errorf("whatif needs one fit file, and at least one of --toll, --inflow, --mass and --close\n%s", whatIfUsage)}
	}
	return o, paths[0], nil
}

// scenario also returns the question that it asks.
func (o whatIfOptions) scenario(fit *mfgkit.Fit, messages *log.Logger) (scenario mfgkit.Scenario, title string, err error) {
	if err := fit.WhatIf(changes{}.apply).Err(); err != nil { // before any change is found wrong for such a fit
		return scenario, "", err
	}
	asked, err := o.changes(fit, messages)
	if err != nil {
		return scenario, "", err
	}
	scenario = fit.WhatIf(asked.apply).Samples(o.samples)
	if o.keepEnd {
		scenario = scenario.KeepEnd()
	}
	if o.seed != nil {
		scenario = scenario.Seed(*o.seed)
	}
	return scenario, asked.question(), scenario.Err()
}

func warn(messages *log.Logger, warnings []string) {
	for _, warning := range warnings {
		messages.Print("warning: ", warning)
	}
}

// print writes the forecast at the points of --at.
func (o whatIfOptions) print(forecast *mfgkit.Forecast, stdout io.Writer, messages *log.Logger) error {
	if o.at == "" {
		return nil
	}
	points, err := o.layout.table(o.at)
	if err != nil {
		return badInput{err}
	}
	warnings, err := points.WriteForecast(stdout, forecast)
	if warn(messages, warnings); err != nil {
		return badInput{err}
	}
	return nil
}

// save writes the files of --out.
func (o whatIfOptions) save(forecast *mfgkit.Forecast, title string) error {
	if o.out == "" {
		return nil
	}
	if err := os.MkdirAll(o.out, 0o755); err != nil {
		return badInput{err}
	}
	return errors.Join(forecast.SaveFields(filepath.Join(o.out, "fields.csv")), plot.Save(filepath.Join(o.out, "report.html"), plot.ForecastReport(forecast).Title(title)))
}
