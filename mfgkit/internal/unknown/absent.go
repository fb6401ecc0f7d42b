package unknown

import "example.org/surrogate-mfg/mfgkit/internal/model"

// An onset stands in a score test for the block of a term that the game lacks. Its one entry is a
// small amount of the term, and only its derivative at zero is used.
type onset struct {
	// marginal and logEffort give the changes at a site, of which either may be nil.
	marginal, logEffort func(s *model.State, site int) float64
}

func (onset) Size() int { return 1 }

func (o onset) Set(*model.Game, []float64) (Derivative, error) { return o, nil }

func (o onset) Push(g *model.Game, s *model.State, dx []float64, f *model.Forcing) {
	g.EachSite(func(i, _, _ int) {
		if o.marginal != nil {
			f.Marginal[i] += dx[0] * o.marginal(s, i)
		} else {
			pushLogEffort(g, s, i, dx[0]*o.logEffort(s, i), f)
		}
	})
}

func (o onset) Pull(g *model.Game, s *model.State, f *model.Forcing, gradient []float64) {
	for i, weight := range f.Marginal {
		if o.marginal != nil {
			gradient[0] += weight * o.marginal(s, i)
		} else {
			gradient[0] += pullLogEffort(g, s, i, f)
		}
	}
}

func (onset) Aspects(*model.Game, *model.State) []Aspect { return nil }

// Absent lists the kinds whose term the game lacks, and whose onset a score test can try.
func (p *Point) Absent() (keys []Key) {
	for _, kind := range kinds {
		if kind.Absence != "" && kind.refusal(p.Game) == nil && p.Game.Others == nil && !p.Game.Motionless() && !kind.held(p.Space, p.Game) {
			keys = append(keys, kind.Key)
		}
	}
	return keys
}

// IsOnset reports whether the part stands for a term that the game lacks, which can only grow.
func (p Part) IsOnset() bool {
	_, ok := p.Block.(onset)
	return ok
}
