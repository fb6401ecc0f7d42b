package mfgkit

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/inverse"
)

// String reports in words how the fit ended and what the data determine.
func (f *Fit) String() string {
	lines := []string{f.Summary().String()}
	say := func(when bool, format string, args ...any) {
		if when {
			lines = append(lines, fmt.Sprintf(format, args...))
		}
	}
	unknown, scalars, m := f.unknowns, f.Parameters(), f.solution.state.M
	say(true, "Residuals are %.3g times the noise, which for the density is %.3g.", f.Misfit(), f.result.DensityNoise)
	say(!f.result.Explained, "Warning: that is more than noise explains; check the noise level and the model.")
	say(unknown.Cost, "Prior of V: %s.", f.Kernel())
	say(unknown.Coupling.Family == inverse.PowerLaw, "alpha: %v", scalars.Alpha)
	say(unknown.Exponent, "q: %v", scalars.Q)
	say(unknown.Viscosity, "nu: %v", scalars.Nu)
	say(unknown.Coupling.Family != inverse.Known, "The data see F only for m from %.3g to %.3g, and only up to c0 + c1 m.", floats.Min(m), floats.Max(m))
	return strings.Join(lines, "\n")
}
