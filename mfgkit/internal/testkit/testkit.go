// Package testkit holds what the tests of several packages share.
package testkit

import (
	"flag"
	"log"
	"os"
	"testing"

	_ "pgregory.net/rapid" // registers the flags set below
)

// Main runs a package's tests with a fixed seed for the property tests, so that
// a failure repeats. The command line can still override it with -rapid.seed.
func Main(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			log.Fatal(err)
		}
	}
	os.Exit(m.Run())
}
