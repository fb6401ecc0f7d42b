package unknown

import "example.org/surrogate-mfg/mfgkit/internal/model"

// Continuum is the block of how much of the grid's estimated error the data show.
const Continuum Key = "continuum"

// The prior deviations of the shares of those errors. Richardson's estimate, whose share is about 1,
// leaves out terms of second order, which on ordinary grids reach a few tenths of it. An obstacle's
// edge lies anywhere within half a cell.
const (
	extrapolationSpread = 0.3
	edgeSpread          = 0.29
)

// continuum changes no game, only what is observed of it: see [Point.CorrectionShares]. Its first
// entry belongs to Richardson's estimate, and any others to the edges of the obstacles.
type continuum struct{ edges int }

func newContinuum(_ *model.Game, spec Spec) (Block, error) { return continuum{spec.Edges}, nil }

func (c continuum) Size() int                                               { return 1 + c.edges }
func (c continuum) Set(*model.Game, []float64) (Derivative, error)          { return c, nil }
func (continuum) Push(*model.Game, *model.State, []float64, *model.Forcing) {}
func (continuum) Pull(*model.Game, *model.State, *model.Forcing, []float64) {}
func (continuum) Aspects(*model.Game, *model.State) []Aspect                { return nil }

// CorrectionSpread returns the derivative of the share of one of the grid's errors in its entry.
func CorrectionSpread(entry int) float64 {
	if entry == 0 {
		return extrapolationSpread
	}
	return edgeSpread
}

// CorrectionShares returns the multiples of the grid's errors whose sum corrects the density.
func (p *Point) CorrectionShares() (shares []float64) {
	for j, x := range p.Space.Part(Continuum).Of(p.X) {
		shares = append(shares, CorrectionSpread(j)*x)
	}
	shares[0]++
	return shares
}
