package format

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// GameVersion is the newest version of a game file.
const GameVersion = 3

// Game is a game file. Arrays have a value for every cell, with time slowest, then x, then y.
type Game struct {
	Format Whole  `json:"format"`
	Scheme Scheme `json:"scheme,omitempty"`
	Grid   Grid   `json:"grid"`
	Population

	Interaction *Interaction `json:"interaction,omitempty" since:"2"`
	Populations []Population `json:"populations,omitempty" since:"2"`
	Cross       Cross        `json:"cross,omitempty" since:"2"`
	Units       Units        `json:"units,omitzero" since:"2"`
	Plan        Plan         `json:"plan,omitzero" since:"3"`
}

// Scheme is one of [model.SchemeNames], in any case. An empty one is the upwind scheme.
type Scheme string

func (s Scheme) needs() (version int, what string) {
	if s == "" || strings.EqualFold(string(s), model.SchemeNames[model.Upwind]) {
		return 1, ""
	}
	return 3, `"scheme"`
}

// Cross is the coupling between populations.
type Cross [][]float64

func (c Cross) needs() (version int, what string) {
	if model.Cross(c).Symmetric() {
		return 1, ""
	}
	return 3, `a "cross" that is not symmetric`
}

// Grid is the domain.
type Grid struct {
	Size    []Whole   `json:"size"`
	Origin  []float64 `json:"origin,omitempty"`
	Length  []float64 `json:"length,omitempty"`
	Walls   []bool    `json:"walls,omitempty"`
	Names   []string  `json:"names,omitempty"`
	Blocked []bool    `json:"blocked,omitempty"`

	Exits []bool `json:"exits,omitempty" since:"2"`
}

// Population holds the keys that each population may override.
type Population struct {
	Nu       Number      `json:"nu,omitzero"`
	Q        Number      `json:"q,omitzero"`
	Metric   [][]float64 `json:"metric,omitempty"`
	Coupling *Coupling   `json:"coupling,omitempty"`
	V        []float64   `json:"V,omitempty"`
	Time     *Time       `json:"time,omitempty"`

	Mass     Number    `json:"mass,omitzero" since:"2"`
	Inflow   []float64 `json:"inflow,omitempty" since:"2"`
	ExitCost []float64 `json:"exit_cost,omitempty" since:"2"`
	Drift    []float64 `json:"drift,omitempty" since:"2"` // a cell's components stand together
	Effort   []float64 `json:"effort,omitempty" since:"2"`
	Guess    []float64 `json:"guess,omitempty" since:"2"`

	Slowing        *Slowing   `json:"slowing,omitempty" since:"3"`
	Discount       Number     `json:"discount,omitzero" since:"3"`
	Capacity       []float64  `json:"capacity,omitempty" since:"3"`
	PlaceCouplings []Coupling `json:"place_couplings,omitempty" since:"3"` // one a cell, added to the coupling
	Attraction     *Coupling  `json:"attraction,omitempty" since:"3"`
	MaxDensity     Number     `json:"max_density,omitzero" since:"3"`
	Planner        *bool      `json:"planner,omitempty" since:"3"`
	CostOfDensity  string     `json:"cost_of_density,omitempty" since:"3"` // the digest of a Go function
}

// Slowing is the law by which a crowd slows its members.
type Slowing struct {
	Density   Number `json:"density,omitzero"`
	Power     Number `json:"power,omitzero"`
	Sharpness Number `json:"sharpness,omitzero"`
	Function  string `json:"function,omitempty"` // the digest of a Go function, in their place
}

// Time holds what only a game in time has.
type Time struct {
	T         Number     `json:"T,omitzero"`
	Steps     Whole      `json:"steps,omitzero"`
	M0        []float64  `json:"m0,omitempty"`
	G         []float64  `json:"g,omitempty"`
	Couplings []Coupling `json:"couplings,omitempty"` // one a step, in place of the game's

	Start             Number     `json:"start,omitzero" since:"2"`
	M1                []float64  `json:"m1,omitempty" since:"2"`
	TerminalCouplings []Coupling `json:"terminal_couplings,omitempty" since:"2"` // one a cell
}

// The kinds of coupling and of interaction.
const (
	KindPower    = "power"
	KindLog      = "log"
	KindTable    = "table"
	KindNone     = "none"
	KindGaussian = "gaussian"

	// kindFunction starts the kind of a Go function, which ends in a digest of its values.
	// No file holds one.
	kindFunction = "function "
)

// Coupling is a congestion cost.
type Coupling struct {
	Kind  string   `json:"kind"`
	Alpha *float64 `json:"alpha,omitempty"`
	Scale *float64 `json:"scale,omitempty"`

	// A table has f' at each knot, and F and f at the first.
	M         []float64 `json:"m,omitempty"`
	Slopes    []float64 `json:"slopes,omitempty"`
	Potential Number    `json:"potential,omitzero"`
	Marginal  Number    `json:"marginal,omitzero"`
}

// Is reports whether the coupling is of a kind, in whatever case that is written.
func (c Coupling) Is(kind string) bool { return strings.EqualFold(c.Kind, kind) }

// Falls reports whether the scale is negative, which makes the coupling an attraction.
func (c Coupling) Falls() bool { return c.Scale != nil && *c.Scale < 0 }

func (c Coupling) needs() (version int, what string) {
	if c.Falls() {
		return 3, "a coupling with a negative scale, which is not convex,"
	}
	if c.Is(KindNone) {
		return 2, `a coupling of the kind "none"`
	}
	return 1, ""
}

// Interaction is a non-local cost.
type Interaction struct {
	Kind   string    `json:"kind"`
	Length Number    `json:"length,omitzero"`
	Scale  Number    `json:"scale,omitzero"`
	Values []float64 `json:"values,omitempty"` // of a table, by displacement

	Asymmetric bool `json:"asymmetric,omitempty" since:"3"` // says that the table is not even; a reader sees that itself
}

// DecodeGame reads a game file of any version.
func DecodeGame(data []byte) (*Game, error) {
	if isFit, err := Identify(data, GameVersion); err != nil {
		return nil, err
	} else if isFit {
		return nil, errors.New(`this is a fit; read it with LoadFit, or save its "game" as a file of its own`)
	}
	f := new(Game)
	if err := decodeStrictly(data, f); err != nil {
		return nil, fmt.Errorf("cannot read the game: %w", err)
	}
	if need := needOf(f); int(f.Format) < need.version {
		return nil, fmt.Errorf(`%s needs "format": %d`, need.what, need.version)
	}
	return f, nil
}

func (p Population) couplings() (all []Coupling) {
	if p.Coupling != nil {
		all = append(all, *p.Coupling)
	}
	if all = append(all, p.PlaceCouplings...); p.Attraction != nil {
		all = append(all, *p.Attraction)
	}
	if p.Time != nil {
		all = slices.Concat(all, p.Time.Couplings, p.Time.TerminalCouplings)
	}
	return all
}

// Members returns each population with the keys that it inherits.
func (f *Game) Members() []Population {
	if f.Populations == nil {
		return []Population{f.Population}
	}
	members := make([]Population, len(f.Populations))
	for i, own := range f.Populations {
		members[i] = own.over(f.Population)
	}
	return members
}

func (p Population) over(base Population) Population {
	clock, baseClock := *cmp.Or(p.Time, new(Time)), *cmp.Or(base.Time, new(Time))
	if p.Coupling != nil || clock.Couplings != nil { // a coupling of either form overrides both
		base.Coupling, baseClock.Couplings = nil, nil
	}
	if base.Time != nil {
		clock = inherit(clock, baseClock)
		p.Time = &clock
	}
	return inherit(p, base)
}

// inherit returns a struct whose absent fields are those of another.
func inherit[T any](own, base T) T {
	to, from := reflect.ValueOf(&own).Elem(), reflect.ValueOf(base)
	for i := range to.NumField() {
		if to.Field(i).IsZero() {
			to.Field(i).Set(from.Field(i))
		}
	}
	return own
}
