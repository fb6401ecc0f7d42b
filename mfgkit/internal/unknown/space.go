package unknown

import (
	"fmt"
	"maps"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
)

// Spec says which parts of a game are unknown, and in what form.
type Spec struct {
	Free          []Key
	Coupling      CouplingModel
	Expansion     *Expansion // of a coupling that is no power law
	CostInTime    bool
	TimeWeight    float64 // in the order of V's modes; see [spectral.Domain]
	Edges         int     // the number of errors that [Continuum] allows for in the edges of obstacles
	InflowInTime  bool
	Covariates    []Covariate
	Series        map[Key]Series  // of each process
	Hurried       bool            // the fit is to take seconds, so it skips tests that would take longer
	MostModes     int             // if positive, a process with so many modes grows no further
	MostAmplitude float64         // if positive, the largest that tuning may give a process, over its plausible one
	Sheets        spectral.Sheets // that keep V's process out of the obstacles
	Revealed      []Key           // blocks that the data tell from V, though a density alone could not
	// Distinguished counts the populations that the data tell apart, if there are several.
	Distinguished int
	// Experiments says that the populations are recordings of one game, which share all its blocks.
	Experiments bool
	// Generous says that the guess was made from the data. Its ν and F's scale are then only orders of
	// magnitude, and the means of exponential priors, under which any smaller value is as plausible.
	Generous bool

	viewed *int // the population whose own blocks answer to the plain keys; see [Point.As]
}

// Mimicked is [Kind.Mimicked] for the data in hand.
func (s Spec) Mimicked(key Key) bool {
	return KindOf(key).Mimicked && !s.revealed(key)
}

// Rival is [Kind.Rival] for the data in hand.
func (s Spec) Rival(key Key) bool { return KindOf(key).Rival && !s.revealed(key) }

func (s Spec) revealed(key Key) bool {
	return slices.Contains(s.Revealed, key) || s.Experiments && slices.Contains(s.Revealed, key.Plain()) || s.beyondCost(key)
}

// Series is the form of a Gaussian process.
type Series struct {
	Open  spectral.Kernel // with zeros where the data are to choose
	Modes []spectral.Mode // if nil, the slowest Count, or FirstModes
	Count int
	Fixed bool // the modes do not grow
	// Tail counts the last modes, which are too many for dense algebra. Only V has any.
	Tail int
}

// Has reports whether a block is unknown.
func (s Spec) Has(key Key) bool { return slices.Contains(s.Free, s.resolve(key)) }

// With returns a copy in which a block is unknown.
func (s Spec) With(key Key) Spec {
	s.Free = append(s.Without(key).Free, key)
	return s
}

// Without returns a copy in which a block is known.
func (s Spec) Without(key Key) Spec {
	s.Free = slices.DeleteFunc(slices.Clone(s.Free), func(other Key) bool { return other == key })
	return s
}

// WithSeries returns a copy in which a process has another form.
func (s Spec) WithSeries(key Key, series Series) Spec {
	all := map[Key]Series{}
	maps.Copy(all, s.Series)
	all[key], s.Series = series, all
	return s
}

// Part is a block with its place in a vector.
type Part struct {
	Kind
	Block
	From, To int
}

// Of returns the part's entries of a vector.
func (p Part) Of(x []float64) []float64 { return x[p.From:p.To] }

// InCost reports whether the part adds to V.
func (p Part) InCost() bool { return p.Key.Plain() == Cost || p.Key == Covariates }

// Space is the games about a guess in which some blocks vary. It never changes.
type Space struct {
	Guess *model.Game
	Spec
	Parts []Part
}

// NewSpace lays out the blocks. It checks what a damaged file could get wrong.
func NewSpace(guess *model.Game, spec Spec) (*Space, error) {
	s := &Space{Guess: guess, Spec: spec}
	for _, kind := range kinds {
		for _, key := range spec.Keys(kind.Key) {
			if err := s.add(kind, key); err != nil {
				return nil, err
			}
		}
	}
	if len(s.Parts) != len(spec.Free) {
		return nil, fmt.Errorf("the unknowns %q are not among %q, once each", spec.Free, Keys())
	}
	return s, nil
}

// add appends a block of a kind, for the population that its key names.
func (s *Space) add(kind Kind, key Key) error {
	_, population := key.Split()
	if population != model.Everybody && (s.Guess.Others == nil || population > len(s.Guess.Others) || kind.Joint) {
		return fmt.Errorf("the unknown %q belongs to no population", key)
	}
	if err := kind.refusal(s.Guess); err != nil {
		return err
	}
	guess := *s.Guess.Populations()[max(population, 0)]
	guess.Mesh = guess.Mesh.Wide()
	block, err := kind.build(&guess, s.WithSeries(kind.Key, s.Series[key]))
	if err == nil {
		kind.Key, kind.Mimicked = key, s.Mimicked(key)
		s.Parts = append(s.Parts, Part{kind, block, s.Size(), s.Size() + block.Size()})
	}
	return err
}

// WithTail returns the space in which V has so many modes, the new ones all in its tail.
func (s *Space) WithTail(count int) (*Space, error) {
	series, basis := s.Series[Cost], s.Basis(Cost)
	series.Modes = basis.Slowest(count)
	series.Tail += len(series.Modes) - len(basis.Modes)
	return NewSpace(s.Guess, s.WithSeries(Cost, series))
}

// Size is the length of a vector.
func (s *Space) Size() int {
	if len(s.Parts) == 0 {
		return 0
	}
	return s.Parts[len(s.Parts)-1].To
}

// Head is the number of entries before V's tail.
func (s *Space) Head() int { return s.Size() - s.Series[Cost].Tail }

// Part returns a block with its place, which is empty if the block is known.
func (s *Space) Part(key Key) Part {
	key = s.resolve(key)
	for _, part := range s.Parts {
		if part.Key == key {
			return part
		}
	}
	return Part{}
}

// Basis returns that of a process, or nil.
func (s *Space) Basis(key Key) *spectral.Basis {
	if process, ok := s.Part(key).Block.(Process); ok {
		return process.Basis()
	}
	return nil
}

// OpenKernels reports whether the data are to choose some part of a process's kernel.
func (s *Space) OpenKernels() bool {
	return slices.ContainsFunc(s.Parts, func(part Part) bool {
		k := s.Series[part.Key].Open
		stated := k.Amplitude > 0 && k.Lengths[0] > 0 && (k.Family != spectral.Matern || k.Smoothness > 0) && (!s.CostInTime || k.Lengths[spectral.Time] > 0)
		return s.Basis(part.Key) != nil && !stated
	})
}

// Embed returns a vector of another space as one of this. Entries that are new are zero.
func (s *Space) Embed(other *Space, x []float64) []float64 {
	embedded := make([]float64, s.Size())
	for _, part := range s.Parts {
		copy(part.Of(embedded), other.Part(part.Key).Of(x))
	}
	return embedded
}

// Point is a vector with its game, and once that is solved its equilibrium.
type Point struct {
	Space *Space
	X     []float64
	Game  *model.Game
	State *model.State

	derivatives []map[Key]Derivative // of the parts that change each population; a joint one is the first's
}

// Place returns the point at x, still without a state.
func (s *Space) Place(x []float64) (*Point, error) {
	games := s.Guess.Populations()
	at := &Point{Space: s, X: x}
	for p, guess := range games {
		game, derivatives := *guess, map[Key]Derivative{}
		for _, part := range s.Parts {
			if !part.Changes(p) || (part.Joint && p > 0) {
				continue
			}
			var err error
			if derivatives[part.Key], err = part.Set(&game, part.Of(x)); err != nil {
				return nil, err
			}
		}
		games[p], at.derivatives = &game, append(at.derivatives, derivatives)
	}
	if at.Game = games[0]; len(games) > 1 {
		at.Game.Others = games[1:]
	}
	return at, nil
}

// Derivative returns that of a block in the first population that it changes, or nil if the
// block is known.
func (p *Point) Derivative(key Key) Derivative {
	key = p.Space.resolve(key)
	for _, derivatives := range p.derivatives {
		if derivative := derivatives[key]; derivative != nil {
			return derivative
		}
	}
	return nil
}

// Push is [Derivative.Push] for a whole vector, at the point's state.
func (p *Point) Push(dx []float64, f *model.Forcing) {
	p.each(p.State, f, func(part Part, d Derivative, g *model.Game, s *model.State, f *model.Forcing) {
		if slices.ContainsFunc(part.Of(dx), func(entry float64) bool { return entry != 0 }) {
			d.Push(g, s, part.Of(dx), f)
		}
	})
}

// Pull is [Derivative.Pull] for a whole vector.
func (p *Point) Pull(s *model.State, f *model.Forcing, gradient []float64) {
	p.each(s, f, func(part Part, d Derivative, g *model.Game, s *model.State, f *model.Forcing) {
		d.Pull(g, s, f, part.Of(gradient))
	})
}

// each visits every part with each population that it changes.
func (p *Point) each(s *model.State, f *model.Forcing, visit func(Part, Derivative, *model.Game, *model.State, *model.Forcing)) {
	states, forcings := s.Populations(), f.Populations()
	for population, g := range p.Game.Populations() {
		for _, part := range p.Space.Parts {
			if derivative := p.derivatives[population][part.Key]; derivative != nil {
				visit(part, derivative, g, states[population], forcings[population])
			}
		}
	}
}
