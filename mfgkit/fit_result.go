package mfgkit

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Fit is a recovered game with its equilibrium and, if it converged, its posterior. Of several
// populations it describes the whole crowd, and [Fit.Populations] gives each on its own. Where a
// getter has no error to return, it describes the first.
type Fit struct {
	record   *format.Record // all that it adds to its guess
	result   *inverse.Result
	guess    Game
	game     Game
	solution *Solution
	whole    *Fit      // that it is one population of, or nil
	joint    *jointFit // that it is one experiment of, or nil
}

// newFit builds a fresh fit and a loaded one alike, so that they cannot differ.
func newFit(guess Game, record *format.Record) (*Fit, error) {
	start, err := guess.discretise("Fit")
	if err != nil {
		return nil, err
	}
	guess.plan = record.Plan
	f := &Fit{record: record, guess: guess}
	if f.result, err = inverse.Decode(start, record); err != nil {
		return nil, err
	}
	if count, want := len(record.ModelSD), start.Sites()+start.Mesh.Nodes; count != 0 && count != want {
		return nil, fmt.Errorf("m_model_sd has %d values where %d belong", count, want)
	}
	f.game = f.public(f.result.Game)
	f.solution = &Solution{units: guess.units, game: f.result.Game, state: f.result.State, summary: f.Summary(), described: f.Described()}
	return f, f.Summary().err()
}

// public returns a game of the fit's space as a builder.
func (f *Fit) public(discrete *model.Game) Game {
	game := f.guess
	if !f.Described() { // it is a game like any other now
		game.plan = format.Plan{}
	}
	game.spec, game.q, game.gram = *discrete, discrete.Kinetic.Q, model.Flipped(discrete.Kinetic.Gram)
	if discrete.Stationary() && discrete.Others == nil && !discrete.Convex() {
		game.spec.Guess = f.result.State.M // so that it is solved for the equilibrium that was fitted
	}
	return game
}

// Game returns the recovered game.
func (f *Fit) Game() Game { return f.entire().game }

// Solution returns the equilibrium of the recovered game.
func (f *Fit) Solution() *Solution { return f.solution }

// Density returns the recovered m. After [Problem.Continuum] it is corrected for the grid's
// error, as that of [Fit.Solution] is not.
func (f *Fit) Density() Field {
	return f.scaled(f.solution.Density().corrected(f.result.Correction), 1).Named("recovered m")
}

// Cost returns the recovered V. A fit that is [Fit.Described] has none.
func (f *Fit) Cost() Field {
	if err := f.noGame("Cost"); err != nil {
		return Field{firstError: firstError{err}}
	}
	return f.solution.Cost().Named("recovered V")
}

// Coupling returns the recovered congestion; if each step has its own, the first.
func (f *Fit) Coupling() Coupling { return f.Couplings()[0] }

// Couplings returns one coupling, or one for each step.
func (f *Fit) Couplings() []Coupling {
	couplings := make([]Coupling, len(f.game.spec.Couplings))
	for k, curve := range f.game.spec.Couplings {
		couplings[k] = Coupling{curve: curve}
	}
	return couplings
}

// LibraryWeights returns the weight of each function of a [Library], step by step if
// each step has its own. For other models it returns nil.
func (f *Fit) LibraryWeights() (weights []float64) {
	if e := f.result.Space.Expansion; e != nil {
		for x := range slices.Chunk(f.result.Space.Part(unknown.Coupling).Of(f.result.X), len(e.Terms)) {
			weights = append(weights, e.Weights(x)...)
		}
	}
	return weights
}

// Metric returns the symmetric Λ of the recovered ΛᵀΛ.
func (f *Fit) Metric() *mat.Dense { return model.Root(f.game.gram, f.game.spec.Mesh.Directions) }

// CouplingError compares the recovered f with a reference, up to the constant
// that no data determine: it is the standard deviation of their difference over
// that of the reference, at 50 even points between the 2% and 98% quantiles of
// a density.
func (f *Fit) CouplingError(reference Coupling, density Field) (float64, error) {
	if density.curveOf("CouplingError", reference); !density.usable("CouplingError") {
		return 0, density.err
	}
	sorted, recovered := slices.Sorted(slices.Values(density.values)), f.Coupling()
	want := floats.Span(make([]float64, 50), stat.Quantile(0.02, stat.LinInterp, sorted, nil), stat.Quantile(0.98, stat.LinInterp, sorted, nil))
	miss := make([]float64, len(want))
	for i, m := range want {
		want[i], miss[i] = reference.Marginal(m), recovered.Marginal(m)-reference.Marginal(m)
	}
	share := stat.StdDev(miss, nil) / stat.StdDev(want, nil)
	if !density.require(finite(share), "CouplingError", "the reference does not vary over this density") {
		return 0, density.err
	}
	return share, nil
}

// Kernel describes the prior of V with its chosen hyper-parameters. It is empty if V is known.
func (f *Fit) Kernel() string { return f.told().Kernel() }

// Snapshot is the density after an iteration of a fit or of a solver.
type Snapshot struct {
	Iteration int
	Density   Field
}

// History returns the density at up to 64 evenly spaced iterations, from the first to the
// last.
func (f *Fit) History() []Snapshot {
	var history []Snapshot
	for _, s := range f.result.History {
		history = append(history, Snapshot{s.Iteration, f.solution.field("m", s.Density)})
	}
	return history
}

// Summary says why the fit stopped. A cached or loaded fit keeps its first run's.
func (f *Fit) Summary() Summary {
	s := f.record.Summary
	return newSummary(cmp.Or(Termination(s.Termination), plainTermination(s.Converged, s.Interrupted)), s.Reason, s.Iterations, s.Seconds)
}

// Seed returns the seed of the fit's problem.
func (f *Fit) Seed() uint64 { return f.record.Settings.Seed }
