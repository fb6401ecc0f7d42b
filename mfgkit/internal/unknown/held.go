package unknown

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Held is a part of a game that a fit takes as known.
type Held struct {
	Key     Key
	Subject string // its name in a sentence, with its value if it has one
	Value   string // that value alone, such as "ν = 0.1" or "log m"
	// Call and Flag free it, as in [Kind]. They are empty if nothing does.
	Call, Flag string
}

// Held lists what the point takes as known: the blocks that it does not free, and the terms that
// no block stands for. Of several populations it lists only the joint blocks; see [Point.As].
func (p *Point) Held() (held []Held) {
	for _, kind := range kinds {
		switch {
		case kind.held == nil || kind.Joint != (p.Game.Others != nil):
		case kind.Key == Coupling: // a power law that is free still has its form
			held = append(held, p.heldCoupling(kind)...)
		case !p.Space.Has(kind.Key) && kind.held(p.Space, p.Game):
			subject, value := p.valued(kind)
			held = append(held, Held{kind.Key, subject, value, kind.Call, kind.Flag})
		}
	}
	for _, term := range p.Game.Terms() {
		if key, words := Unfreed(term); words != "" && p.Game.Others == nil {
			held = append(held, Held{Key: key, Subject: words})
		}
	}
	rank := map[Key]int{Cost: -3, Coupling: -2, Scale: -1} // the costs come first
	slices.SortStableFunc(held, func(a, b Held) int { return cmp.Compare(rank[a.Key], rank[b.Key]) })
	return held
}

// Unfreed returns the key and the name under which a fit lists a term as known, if no block
// stands for it. Otherwise they are empty.
func Unfreed(term model.Term) (key Key, words string) {
	given, ok := term.(model.Given)
	if !ok {
		return "", ""
	}
	return Key(strings.TrimPrefix(term.Key(), "time.")), given.Words()
}

// valued names a kind, with the value of the scalar that has its key.
func (p *Point) valued(kind Kind) (subject, value string) {
	if kind.Key == Kernel {
		return KindOf(Interaction).Symbol, ""
	}
	for _, scalar := range p.Scalars() {
		if scalar.Aspect == kind.Key && (scalar.Value != 0 || kind.Key == Viscosity) {
			short := kind.Symbol
			if utf8.RuneCountInString(short) > 1 {
				short = scalar.Name
			}
			return fmt.Sprintf("%s = %.4g", kind.Symbol, scalar.Value), fmt.Sprintf("%s = %.4g", short, scalar.Value)
		}
	}
	return kind.Symbol, ""
}

func (p *Point) heldCoupling(kind Kind) []Held {
	held := Held{Coupling, "F's form", "", kind.Call, kind.Flag}
	switch curve := p.Game.Coupling(0).(type) {
	case model.None:
		if p.Game.PlaceCoupling != nil {
			return nil
		}
		return []Held{{Key: Coupling, Subject: "no congestion", Value: "none"}}
	case model.Log:
		held.Value = "log m"
	case model.Power:
		if held.Value = fmt.Sprintf("m^%.4g", curve.Alpha); p.Space.Has(Coupling) {
			held.Value = "a power law"
		}
	}
	if p.Space.Expansion != nil {
		return nil
	}
	if held.Value != "" {
		held.Subject += " (" + held.Value + ")"
	}
	return []Held{held}
}
