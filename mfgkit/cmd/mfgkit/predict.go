package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"strings"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/table"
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
	predictions, warnings, err := points.Predict(fit)
	for _, warning := range warnings {
		log.New(stderr, "", 0).Print("warning: ", warning)
	}
	if err != nil {
		return badInput{err}
	}
	return writePredictions(stdout, fit, predictions, false)
}

// writePredictions leaves out the coordinates that the fit lacks.
func writePredictions(out io.Writer, fit *mfgkit.Fit, predictions []mfgkit.Prediction, changed bool) error {
	var header []string
	var columns [][]float64
	plane, timed := fit.Game().Grid().Dimensions() == 2, fit.Density().Times() != nil
	for c, name := range []string{"x", "y", "t", "m", "m_sd", "vx", "vy", "change", "change_sd"} {
		if (name == "y" || name == "vy") && !plane || name == "t" && !timed || strings.HasPrefix(name, "change") && !changed {
			continue
		}
		column := make([]float64, len(predictions))
		for i, p := range predictions {
			column[i] = [...]float64{p.Point.X, p.Point.Y, p.Point.T, p.Density, p.DensitySD, p.Velocity[0], p.Velocity[1], p.Change, p.ChangeSD}[c]
		}
		header, columns = append(header, name), append(columns, column)
	}
	return table.WriteCSV(out, header, columns)
}
