package mfgkit

import (
	"errors"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/fault"
)

// ErrNotConverged is wrapped by the error that comes with an unfinished result.
// Every other error means that there is no result.
var ErrNotConverged = errors.New("not converged")

// Must returns the value, or panics with the error. It suits notebook cells.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// firstError keeps the first error of a builder.
type firstError struct{ err error }

// Err returns the first mistake made in building the value, or nil.
func (m firstError) Err() error { return m.err }

func (m *firstError) require(ok bool, setter, format string, args ...any) bool {
	first := fault.First{Err: m.err}
	first.Require(ok, setter, format, args...)
	m.err = first.Err
	return m.err == nil
}

func (m *firstError) inherit(setter string, err error) bool {
	return m.require(err == nil, setter, "%w", err)
}

func (m *firstError) requireFinite(setter string, values []float64) bool {
	if i := slices.IndexFunc(values, func(v float64) bool { return !finite(v) }); i >= 0 {
		m.require(false, setter, "value %d is %v; give finite numbers", i, values[i])
	}
	return m.err == nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func positive(v float64) bool { return v > 0 && finite(v) }
