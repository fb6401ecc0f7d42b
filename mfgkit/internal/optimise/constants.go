package optimise

// Levenberg-Marquardt. The damping multiplies the precision of the prior.
const (
	firstDamping  = 1    // doubles that precision; less would hardly shorten the step
	dampingRise   = 5    // after a rejected step, since each rejection costs an evaluation
	dampingFall   = 8    // after a good one; unlike the rise, so that the two cannot cycle
	acceptedShare = 0.05 // the least gain ratio, of the actual to the predicted decrease, that accepts a step
	goodShare     = 0.5  // the gain ratio from which the damping falls
	hopelessShare = 0.1  // of the tolerance: a step whose predicted decrease is less is not tried
)

// Adam.
const (
	momentum = 0.9  // Kingma and Ba's value
	memory   = 0.99 // shorter than their 0.999, since runs last only hundreds of steps
	epsilon  = 1e-8 // keeps a gradient of zero from dividing by zero
)

// L-BFGS.
const (
	storedSteps    = 40   // cheap beside one evaluation, and ill-conditioned fits need them
	leastProgress  = 1e-3 // of the objective, far below a standard deviation,
	patienceOfBFGS = 30   // over so many iterations, since progress comes in bursts
)

// BFGS on a few variables, which are logarithms.
const (
	maxBFGSSteps = 30 // from a poor start it takes about ten
	longestStep  = 1  // a factor of e, beyond which the curvature has changed
	backtracking = 3  // shortens a rejected step; halving wastes evaluations
)

// maxConjugateSteps ends a solve that rounding keeps from its tolerance. The worst
// conditioned steps of a fit take about a hundred.
const maxConjugateSteps = 1000
