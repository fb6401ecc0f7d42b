// Package mfgkit solves potential mean field games, and recovers them from noisy
// observations of the population.
//
// Agents pay |Λa|^q/q to move with velocity a, V(x) for their place and f(m) for
// the crowd around them, and are shaken with viscosity ν. Build such a game with
// [Stationary] or [TimeDependent], and recover one with [Infer]. A [Fit] says what
// the data determine, and [Fit.WhatIf] forecasts the effect of a change.
//
// Builders are values: a setter returns a changed copy and keeps no slice of the
// caller's. The first mistake is kept, and the closing call returns it with the
// setter's name. Builders and results are safe for concurrent use.
//
// Flat arrays have time slowest (steps 1 and up), then x, then y. In one
// dimension, functions of (x, y) are called with y = 0.
package mfgkit

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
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

// Seed returns the seed that "mfgkit run --seed" passes to a notebook in the
// environment variable MFGKIT_SEED, or 1 if that holds no whole number.
func Seed() uint64 {
	if seed, err := strconv.ParseUint(os.Getenv("MFGKIT_SEED"), 10, 64); err == nil {
		return seed
	}
	return 1
}

// mistake keeps the first error of a builder.
type mistake struct{ err error }

// Err returns the first mistake made in building the value, or nil.
func (m mistake) Err() error { return m.err }

func (m *mistake) require(ok bool, setter, format string, args ...any) bool {
	if !ok && m.err == nil {
		m.err = fmt.Errorf("%s: %w", setter, fmt.Errorf(format, args...))
	}
	return m.err == nil
}

func (m *mistake) inherit(setter string, err error) bool {
	return m.require(err == nil, setter, "%w", err)
}

func (m *mistake) requireFinite(setter string, values []float64) bool {
	if i := slices.IndexFunc(values, func(v float64) bool { return !finite(v) }); i >= 0 {
		m.require(false, setter, "value %d is %v; give finite numbers", i, values[i])
	}
	return m.err == nil
}

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func positive(v float64) bool { return v > 0 && finite(v) }
