package mfgkit

import (
	"os"
	"testing"
)

// skipUnlessSlow leaves a test of several seconds to CI, which sets the variable.
func skipUnlessSlow(t *testing.T) {
	t.Helper()
	if os.Getenv("MFGKIT_SLOW_TESTS") == "" {
		t.Skip("set MFGKIT_SLOW_TESTS=1 to run it")
	}
}
