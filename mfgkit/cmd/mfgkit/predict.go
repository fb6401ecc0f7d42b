package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"

	"example.org/surrogate-mfg/mfgkit"
)

func predict(args []string, stdout, stderr io.Writer) error {
	var layout tableFlags
	flags := flag.NewFlagSet("predict", flag.ContinueOnError)
	layout.registerLayout(flags)
	at := flags.String("at", "", "")
	experiment := flags.Int("experiment", 1, "")
	paths, err := parse(flags, args)
	if err != nil {
		return err
	}
	if len(paths) != 1 || *at == "" {
		return badInput{fmt.Errorf("predict needs one fit file and --at\n%s", usage)}
	}
	fit, err := loadExperiment(paths[0], *experiment)
	if err != nil {
		return err
	}
	points, err := layout.table(*at)
	if err != nil {
		return badInput{err}
	}
	warnings, err := points.WritePredictions(stdout, fit)
	if warn(log.New(stderr, "", 0), warnings); err != nil {
		return badInput{err}
	}
	return nil
}

// loadExperiment reads a converged fit, and picks one of its experiments, counted from 1.
func loadExperiment(path string, number int) (*mfgkit.Fit, error) {
	fit, err := mfgkit.LoadFit(path)
	if errors.Is(err, mfgkit.ErrNotConverged) {
		return nil, fmt.Errorf("%s: %w", path, err)
	} else if err != nil {
		return nil, badInput{err}
	}
	experiments := fit.Experiments()
	if number < 1 || number > len(experiments) {
		return nil, badInput{fmt.Errorf("--experiment %d: %s has no such experiment; give 1 to %d", number, path, len(experiments))}
	}
	return experiments[number-1], nil
}
