package inverse

// Annealing. The noise of the density's data is first inflated until the guess's residuals are a few
// deviations, and then lowered in stages. That avoids the local minima of precise data.
const (
	annealedMiss  = 3 // the guess's residuals, in units of the first noise
	annealingRate = 5 // a larger fall of the noise leaves the basin of the last stage
)

// Tolerances on the Gauss-Newton decrement, the predicted decrease of the objective. It is the
// squared distance to the optimum in posterior standard deviations.
const (
	annealingTolerance = 2    // the next stage moves the optimum anyway
	noiseTolerance     = 0.1  // enough for residuals to tell the noise
	finalTolerance     = 0.02 // a seventh of a deviation
	// The objective is not differentiable where an upwind direction changes, so the decrement may stay
	// positive at the optimum. One of up to two standard deviations counts as convergence.
	kinkTolerance = 4
	// A first-order method has converged if Gauss-Newton finds less than one deviation to go.
	firstOrderTolerance = 1
)

// Budgets.
const (
	maxIterations  = 300 // the hardest fits that converge take about a hundred
	maxNoiseRounds = 20  // each lowers the noise up to fivefold, or halves its error
	maxReweighings = 3   // a design effect may never settle, and the bands of tracks do not rest on it
	maxTuneRounds  = 8   // a kernel and the fit settle in two, or with a tail in four
	maxGridRounds  = 20  // each cuts the error of the correction about tenfold
	maxEscapes     = 3   // from a kink, in one descent
	maxCorrections = 4   // second-order corrections of one step; if more are needed, the step is too long
)

// The changes below which a hyper-parameter has converged.
const (
	settledNoise      = 0.03 // relative; its own error is larger below 500 observations
	settledDensity    = 1e-4 // relative; the grid's error, itself a few hundredths, moves in proportion
	settledCorrection = 1    // the shift of all predictions together, in deviations
	settledKernel     = 0.5  // of the log evidence, far below a clear lead
)

// The trust region.
const (
	longestMove = 1    // of a nonlinear unknown's logarithm: no linearisation holds over a factor of e
	valleyWidth = 0.1  // the relative change of the density up to which a step gets second-order corrections
	absurdMiss  = 1e30 // times the noise, beyond which squares overflow
	// stronglySkew is the condition number of ΛᵀΛ, with the units of each axis divided out,
	// from which some directions of motion are nearly free.
	stronglySkew = 10
)
