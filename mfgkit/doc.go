// Package mfgkit solves potential mean field games, and recovers them from noisy
// observations of the population.
//
// Agents pay |Λa|^q/q to move with velocity a, V(x) for their place and f(m) for the crowd
// around them, and diffuse with viscosity ν. Build such a game with [Stationary] or
// [TimeDependent], and recover one with [Infer]. A [Fit] says what the data determine, and
// [Fit.WhatIf] forecasts the effect of a change.
//
// A fit starts from an initial guess of the game, "the guess", and returns the maximum a
// posteriori estimate with Laplace's approximation of the posterior. A deviation is a
// posterior standard deviation, and a band a pointwise 95% credible interval. The level of
// a field is its spatial mean, and its shape is the rest. A game in time is time-dependent,
// and a steady one is stationary.
//
// Builders are values: a setter returns a changed copy and keeps no slice of the
// caller's. The first mistake is kept, and the closing call returns it with the
// setter's name. Builders and results are safe for concurrent use.
//
// Flat arrays have time slowest (steps 1 and up), then x, then y. In one
// dimension, functions of (x, y) are called with y = 0.
package mfgkit
