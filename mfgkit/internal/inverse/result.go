package inverse

import (
	"context"
	"errors"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Result is the best game found. With the problem's guess and unknowns it is all
// that a fit consists of.
type Result struct {
	Outcome   model.Outcome   `json:"-"`
	X         []float64       `json:"x"`
	Centre    model.Mat       `json:"centre"` // ΛᵀΛ at x = 0, in the paper's signs
	Expansion *Expansion      `json:"expansion"`
	Modes     []spectral.Mode `json:"modes"`
	Kernel    spectral.Kernel `json:"kernel"`
	State     *model.State    `json:"state"`
	Misfit    float64         `json:"misfit"`    // root mean square residual, in units of the noise
	Explained bool            `json:"explained"` // noise accounts for the residuals
	Density   Predictions     `json:"density"`
	Cost      Predictions     `json:"cost"`
	History   []Snapshot      `json:"history"`
	Posterior *Posterior      `json:"posterior"` // nil unless the fit converged
}

// Predictions are what a fit makes of each observation.
type Predictions struct {
	Values      []float64 `json:"values"`
	Noise       []float64 `json:"noise"`                 // as a Datum's SD
	Leverages   []float64 `json:"leverages"`             // nil without a posterior
	Understated float64   `json:"understated,omitempty"` // if positive, the noise seems so many times the stated one
}

// Snapshot is the density after an iteration.
type Snapshot struct {
	Iteration int       `json:"iteration"`
	Density   []float64 `json:"m"`
}

// history keeps evenly spaced snapshots, and the latest, in bounded memory.
type history struct {
	snapshots     []Snapshot
	count, halved int
}

func (h *history) add(m []float64) {
	if len(h.snapshots) >= min(max(1<<20/len(m), 8), 64) {
		h.halved++
	}
	h.snapshots = slices.DeleteFunc(h.snapshots, func(s Snapshot) bool { return s.Iteration%(1<<h.halved) != 0 })
	h.snapshots, h.count = append(h.snapshots, Snapshot{h.count, slices.Clone(m)}), h.count+1
}

func (d *data) predictions(c comparison) Predictions {
	p := Predictions{Values: c.predicted}
	for _, datum := range d.list {
		p.Noise = append(p.Noise, datum.SD)
	}
	return p
}

// finish describes the current point, with its posterior unless the search failed.
func (s *search) finish(ctx context.Context, failure error) *Result {
	r := &Result{
		X: s.at.x, Centre: model.Flipped(s.Guess.Kinetic.Gram), Expansion: s.Expansion, Kernel: s.kernel, State: s.at.state,
		Misfit: s.rms(), Density: s.density.predictions(s.at.density), Cost: s.cost.predictions(s.at.cost), History: s.history.snapshots,
		Explained: Plausible(s.at.density.squares+s.at.cost.squares, s.observations()),
	}
	if s.Basis != nil {
		r.Modes = s.Basis.Modes
	}
	if failure == nil {
		failure = s.addPosterior(r)
	}
	r.Outcome = model.Outcome{Converged: failure == nil, Iterations: max(s.history.count-1, 0), Reason: "converged: no step improves the fit"}
	if failure != nil && ctx.Err() != nil {
		r.Outcome.Reason = "interrupted; this is the best fit so far"
	} else if failure != nil {
		r.Outcome.Reason = failure.Error()
	}
	return r
}

// Space returns the map from vectors to games in which the result lies. It also
// checks that the result, which may come from a file, suits the guess.
func (r *Result) Space(guess *model.Game, unknowns Unknowns) (*Space, error) {
	centred := *guess
	var err error
	if centred.Kinetic, err = model.NewKinetic(guess.Kinetic.Q, r.Centre, guess.Mesh.Directions); err != nil {
		return nil, err
	}
	s := &Space{Guess: &centred, Unknowns: unknowns, Expansion: r.Expansion}
	if len(r.Modes) > 4*maxModes || unknowns.Cost != (len(r.Modes) > 0) {
		return nil, errMismatch
	}
	if unknowns.Cost {
		s.Basis = spectral.NewBasis(s.Domain(), r.Modes)
	}
	if !s.sound() || !r.fits(s) {
		return nil, errMismatch
	}
	return s, nil
}

var errMismatch = errors.New("its parts do not fit together")

func (s *Space) sound() bool {
	e, family := s.Expansion, s.Unknowns.Coupling.Family
	if e == nil {
		return family == Known || family == PowerLaw && !slices.ContainsFunc(s.Guess.Couplings, func(c model.Coupling) bool {
			_, isPower := c.(model.Power)
			return !isPower
		})
	}
	count := len(e.Terms)
	return family > PowerLaw && len(e.Knots) > 0 && count > 0 && len(e.Start) == count && len(e.Scales) == count && len(e.Units) <= count &&
		!slices.ContainsFunc(e.Terms, func(t Term) bool { return len(t.Curvatures) != len(e.Knots) })
}

func (r *Result) fits(s *Space) bool {
	sites := s.Guess.Sites()
	ok := len(r.X) == s.size() && r.State != nil && len(r.State.M) == sites && len(r.State.A) == sites && len(r.State.U) == sites &&
		!slices.ContainsFunc(r.History, func(h Snapshot) bool { return len(h.Density) != sites })
	for _, p := range []Predictions{r.Density, r.Cost} {
		ok = ok && len(p.Noise) == len(p.Values) && (len(p.Leverages) == 0 || len(p.Leverages) == len(p.Values))
	}
	if p := r.Posterior; p != nil {
		costs := s.Guess.Mesh.Nodes * max(s.Domain().Steps, 1)
		ok = ok && len(p.Root) == len(r.X) && len(p.DensitySD) == sites && len(p.CostSD) == costs && len(p.CostShapeSD) == costs &&
			(!p.Follows || s.Unknowns.Cost && s.Unknowns.Coupling.Family != Known && costs == sites)
		for _, row := range p.Root {
			ok = ok && len(row) <= len(r.X)
		}
		for _, finding := range p.Findings {
			ok = ok && uint(finding.Status) <= uint(Prior) && uint(finding.Aspect) <= uint(CostLevel) &&
				!slices.ContainsFunc(finding.With, func(b Block) bool { return b < 0 || b >= Blocks })
		}
	}
	return ok
}
