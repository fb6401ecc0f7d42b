// Command mfgkit solves game files, fits them to data and runs notebooks.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
)

const usage = `usage:
  mfgkit solve GAME.json [--method newton|chambolle-pock] [--continuum]
  mfgkit fit [START.json] --density FILE [--cost FILE] [--unknown LIST] [--noise SD] --out DIR
      without START.json the data choose the start, which is written to DIR/start.json
      --experiment FILE                in place of --density, and repeated: recordings that share one game
      --steady, --in-time              choose a steady game, or one in time, whatever the data show
      --towards X,Y                    of tracks, only those that head this way
      LIST: any of V, V=each-step, coupling=power|polynomial|convex|library, scale, metric, q, nu, mass, m0,
            terminal, m1, inflow, inflow=each-step, exit-cost, drift, effort, slowing, discount,
            interaction, interaction=free
      --continuum                      the data come from the world: correct for the grid's error
      --keep-outliers                  fit every value, with a plain Gaussian likelihood
      --kernel NAME                    V's prior: auto, gaussian, periodic, or matern=SMOOTHNESS
      --covariate NAME=FILE            a map of which V holds an unknown multiple; may repeat
` + tableUsage + `
  mfgkit predict FIT.json --at FILE    adds m, the mean velocity and V to each row x, y, t of a table
      --experiment K                   of which of the fit's experiments (default 1)
` + whatIfUsage + `
  mfgkit run PATH... [--seed N] [--out DIR]
  mfgkit version`

// badInput marks the errors that end the command with status 2.
type badInput struct{ error }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	status := execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) (status int) {
	var err error
	switch name := append(args, "")[0]; name {
	case "solve":
		err = solve(ctx, args[1:], stdout, stderr)
	case "fit":
		err = fit(ctx, args[1:], stderr)
	case "predict":
		err = predict(args[1:], stdout, stderr)
	case "whatif":
		err = whatIf(ctx, args[1:], stdout, stderr)
	case "run":
		err = run(ctx, args[1:], stderr)
	case "version", "--version":
		err = version(stdout)
	case "help", "-h", "--help":
		err = flag.ErrHelp
	default:
		err = badInput{fmt.Errorf("unknown command %q\n%s", name, usage)}
	}
	if errors.Is(err, flag.ErrHelp) {
		_, err = fmt.Fprintln(stdout, usage)
	}
	if err == nil {
		return 0
	}
	_, _ = fmt.Fprintln(stderr, "mfgkit:", err) // nowhere left to report a failure
	if errors.As(err, new(badInput)) {
		return 2
	}
	return 1
}

// parse reads flags that stand before or after the file names, and returns those.
func parse(flags *flag.FlagSet, args []string) (paths []string, err error) {
	flags.SetOutput(io.Discard)
	for {
		if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
			return nil, err
		} else if err != nil {
			return nil, badInput{fmt.Errorf("%w\n%s", err, usage)}
		}
		if flags.NArg() == 0 {
			return paths, nil
		}
		paths, args = append(paths, flags.Arg(0)), flags.Args()[1:]
	}
}
