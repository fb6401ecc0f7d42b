package main

import (
	"fmt"
	"io"
	"runtime"
	"runtime/debug"

	"example.org/surrogate-mfg/mfgkit/internal/format"
)

// version prints what a report of a fault needs. Go stamps a build from a checkout with its commit.
func version(stdout io.Writer) error {
	stamp := "(devel)"
	if build, ok := debug.ReadBuildInfo(); ok && build.Main.Version != "" {
		stamp = build.Main.Version
	}
	_, err := fmt.Fprintf(stdout, "mfgkit %s, built by %s for %s/%s\nreads games up to format %d, and fits up to format %d\n",
		stamp, runtime.Version(), runtime.GOOS, runtime.GOARCH, format.GameVersion, format.FitVersion)
	return err
}
