package posterior

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// classifyCoefficient finds the status of a covariate's coefficient, given the blocks that
// trade against V. It is Partly if only the prior of V's process separates the two.
//
// However small beside the game's costs, its deviation counts as large if it both grows with the
// priors and approaches the coefficient itself.
func (id *identifiability) classifyCoefficient(part unknown.Part, slopes, x []float64, l *Laplace, mimicked []unknown.Key) Finding {
	j := slices.IndexFunc(slopes, func(slope float64) bool { return slope != 0 })
	sd := l.Root.SD(append(make([]float64, part.From+j), 1))
	slopes[j] = max(slopes[j], settled/max(widening/3*sd, math.Abs(x[part.From+j])/2))
	finding := id.classify(part, slopes)
	finding.With = slices.DeleteFunc(finding.With, func(key unknown.Key) bool { return key == unknown.Cost })
	switch alone := slopes[j] / math.Sqrt(id.gram.At(part.From+j, part.From+j)); {
	case finding.Status == Prior && alone <= settled:
		return Finding{Status: Combined, With: []unknown.Key{part.Key}}
	case finding.Status != Prior && mimicked != nil:
		return Finding{Status: Combined, With: mimicked}
	case finding.Status == Combined && len(finding.With) == 0:
		return Finding{Status: Partly}
	}
	return finding
}

// explainedVariance returns that of the covariates' part of V over the nodes.
func explainedVariance(at *unknown.Point) float64 {
	part := at.Space.Part(unknown.Covariates)
	if sum, ok := part.Block.(unknown.CovariateSum); ok {
		return sum.Variance(part.Of(at.X))
	}
	return 0
}

// Coefficient returns that of covariate j, in units of V for a unit of its map.
func (l *Laplace) Coefficient(at *unknown.Point, j int) Estimate {
	part := at.Space.Part(unknown.Covariates)
	scale := part.Block.(unknown.CovariateSum).Units[j]
	value := scale * part.Of(at.X)[j]
	if status, _ := l.status(at.Space.Covariates[j].Aspect()); status > Partly {
		return Estimate{value, scale, true}
	}
	return Estimate{value, l.Root.SD(unit(part.From+j, scale)), false}
}

// Collinear names the covariates whose coefficients are strongly correlated with that of covariate j.
func (l *Laplace) Collinear(at *unknown.Point, j int) (names []string) {
	const strongly = 0.5
	first, probe := at.Space.Part(unknown.Covariates).From, make([]float64, at.Space.Head())
	probe[first+j] = 1
	covariances := l.Root.Covariances(probe)[first:]
	for k, other := range at.Space.Covariates {
		if k != j && math.Abs(covariances[k]) > strongly*math.Sqrt(covariances[j])*l.Root.SD(unit(first+k, 1)) {
			names = append(names, other.Name)
		}
	}
	return names
}
