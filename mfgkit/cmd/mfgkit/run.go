package main

import (
	"context"
	"flag"
	"io"
	"log"

	"example.org/surrogate-mfg/mfgkit/internal/notebook"
)

func run(ctx context.Context, args []string, stderr io.Writer) error {
	flags := flag.NewFlagSet("run", flag.ContinueOnError)
	seed, out := flags.Uint64("seed", 1, ""), flags.String("out", "out", "")
	paths, err := parse(flags, args)
	if err != nil {
		return err
	}
	batch, err := notebook.Open(paths, *out)
	if err != nil {
		return badInput{err}
	}
	progress := log.New(stderr, "", 0)
	progress.Print("writing to ", *out)
	return batch.Run(ctx, *seed, func(path string) { progress.Print("running ", path) })
}
