package mfgkit

import "slices"

// Noting has the fit keep warnings, such as those of [Table.Density], so that its
// [Fit.Warnings], its synopsis, its file and its report tell of them too.
func (p Problem) Noting(warnings ...string) Problem {
	p.warnings = append(slices.Clip(p.warnings), warnings...)
	return p
}
