package main

import (
	"context"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"

	"example.org/surrogate-mfg/mfgkit"
)

type solveOutput struct {
	M          []float64 `json:"m"`
	U          []float64 `json:"u"`
	W          []float64 `json:"w"`
	Lambda     float64   `json:"lambda"`
	Converged  bool      `json:"converged"`
	Iterations int       `json:"iterations"`
	Seconds    float64   `json:"seconds"`
}

func solve(ctx context.Context, args []string, stdout io.Writer) error {
	flags := flag.NewFlagSet("solve", flag.ContinueOnError)
	method := flags.String("method", "newton", "")
	paths, err := parse(flags, args)
	solver, known := map[string]mfgkit.Solver{"newton": mfgkit.Newton(), "chambolle-pock": mfgkit.ChambollePock(0)}[*method]
	switch {
	case err != nil:
		return err
	case len(paths) != 1:
		return badInput{fmt.Errorf("solve takes one game file, not %d\n%s", len(paths), usage)}
	case !known:
		return badInput{fmt.Errorf("--method %q is unknown; use newton or chambolle-pock", *method)}
	}
	game, err := mfgkit.LoadGame(paths[0])
	if err != nil {
		return badInput{err}
	}
	solution, err := game.Solver(solver).SolveContext(ctx)
	if solution == nil {
		return badInput{err}
	}
	summary, flux := solution.Summary(), solution.Flux()
	out := solveOutput{solution.Density().Values(), solution.Value().Values(), nil, solution.Lambda(), summary.Converged, summary.Iterations, summary.Seconds}
	out.W = make([]float64, len(out.M)*len(flux))
	for c, component := range flux {
		for i, w := range component.Values() {
			out.W[i*len(flux)+c] = w
		}
	}
	return errors.Join(err, json.NewEncoder(stdout).Encode(out))
}
