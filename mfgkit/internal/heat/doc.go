// Package heat solves games in time with a quadratic cost of motion by the heat-kernel scheme,
// which has no numerical diffusion, and differentiates their solutions.
//
// The noise moves an agent by the Gaussian kernel K of variance 2ν dt. At the end of step k it pays
// a charge c_k: the marginal running cost times the step's trapezoidal weight, and at the last step
// the terminal cost too. With the temperature ε = 2νΛ², Hopf and Cole's transform gives its best
// policy in closed form:
//
//	u_k = c_k - ε log K exp(-u_(k+1)/ε),     P_k(x, y) ∝ K(x, y) exp(-u_(k+1)(y)/ε).
//
// So charges give a Markov chain, the chain gives densities, and an equilibrium is a fixed point
// of the charges. Sinkhorn's sweeps find it, and Newton's method where they are slow.
//
// A step moves along one axis and then the other, each with its own temperature and only within
// the free runs of its lines, in an order that alternates as in Strang's splitting. Exits are
// absorbing states. Fields run over the cells of the mesh, step after step; only a [model.State]
// runs over sites. Its U is u_k, the cost of arriving, of which [Equilibrium.Value] makes the value
// function. Its A is the velocity -∇u/Λ², by central differences.
//
// The scheme is that of Benamou, Carlier, Di Marino and Nenna, "An entropy minimization approach
// to second-order variational mean-field games" (2019).
package heat
