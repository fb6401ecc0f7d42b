// Package fault keeps the first mistake that a chain of checks finds in a user's input.
package fault

import "fmt"

// First holds the first mistake, or nil.
type First struct{ Err error }

// Require records a mistake about a subject, such as a setter or a file, unless the condition
// holds. It reports whether there has been none so far.
func (f *First) Require(ok bool, subject, format string, args ...any) bool {
	if !ok && f.Err == nil {
		f.Err = fmt.Errorf("%s: %w", subject, fmt.Errorf(format, args...))
	}
	return f.Err == nil
}

// Inherit is Require for an error, which may be nil.
func (f *First) Inherit(subject string, err error) bool {
	return f.Require(err == nil, subject, "%w", err)
}
