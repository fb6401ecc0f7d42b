// Package format states the files that users keep. Its structs are frozen: a later
// version may add to them, and never changes what a key means, so that one reader serves
// every version. They say nothing of whether the values make a sound game.
//
// The manual describes game files, and the keys of a saved fit that are meant for other
// programs. A fit is rebuilt from these further keys:
//
//   - guess is the initial guess, as a game file.
//   - settings has the unknowns, the optimiser, the limits, the weights, inf_sup and the seed.
//     Its unknowns.covariates has the maps, and unknowns.own the unknowns of single
//     populations, under keys such as "V@1".
//   - summary says how the fit ended.
//   - density_data, cost_data and motion_data have a [Reading] for each observation. The
//     place of a gate is its middle.
//   - tracks counts the walkers and the rows from which the tracked readings were summed.
//   - result is a [Result].
//
// In the result:
//
//   - x has the unknowns relative to the guess: F's terms, log(q - 1), log ν, the lower
//     triangle of log ΛᵀΛ about centre, and V's coefficients. The unknowns of single
//     populations come before the shared one of their kind.
//   - expansion has F's tabulated terms, and kernel V's prior.
//   - modes has V's Fourier modes. Each is a product over x, y and t of
//     √2 cos(2π·cycles·s + phase), where s is the share of the side, or of 1 for no cycles.
//     The number of V's further modes is tail.
//   - sheets has up to three lists of weights at the nodes. With k of them, mode j is
//     multiplied by list j mod (k + 1), counted from 1, or by none for 0.
//   - processes has the modes and the kernel of each other unknown field, correction the
//     grid's, and checks the score tests.
//   - state is the equilibrium, and history the density at some iterations.
//   - density and cost have each observation's prediction, noise and leverage. Those of
//     motion_data follow the density's.
//   - posterior has root, the rows of an R with RᵀR the covariance of x, and tail, the
//     deviations of V's further modes. MCMC refuses an older file that lacks its prior and held.
package format
