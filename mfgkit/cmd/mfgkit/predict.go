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
	paths, err := parse(flags, args)
	if err != nil {
		return err
	}
	if len(paths) != 1 || *at == "" {
		return badInput{fmt.Errorf("predict needs one fit file and --at\n%s", usage)}
	}
	fit, err := mfgkit.LoadFit(paths[0])
	if errors.Is(err, mfgkit.ErrNotConverged) {
		return fmt.Errorf("%s: %w", paths[0], err)
	} else if err != nil {
		return badInput{err}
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
