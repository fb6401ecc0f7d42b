package mfgkit

import (
	"slices"
	"strings"
	"unicode/utf8"

	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

const maxCovariates = 200

// Covariate adds to V an unknown multiple of a map, such as the height of the ground or
// the distance to a road. [Fit.Coefficients] reports it under the name. The map's unit and
// offset do not matter, since V also gains an unknown level. Add [Problem.UnknownCost] for
// what the maps leave unexplained; without it they are taken to explain all of V.
func (p Problem) Covariate(name string, value func(x, y float64) float64) Problem {
	return p.withCovariate("Covariate", name, p.grid().Field(value))
}

// grid is the guess's, and of several experiments that with every cell which any of them has.
func (p Problem) grid() Grid {
	if p.experiments == nil {
		return p.guess.Grid()
	}
	return Grid{mesh: p.spec.Guess.Mesh}
}

// CovariateField is [Problem.Covariate] for a field on the guess's grid that is constant
// in time, as from [Table.Field].
func (p Problem) CovariateField(name string, field Field) Problem {
	return p.withCovariate("CovariateField", name, field)
}

func (p Problem) withCovariate(setter, name string, field Field) Problem {
	if field.usable("the map"); !p.usable(setter) || !p.inherit(setter, field.err) {
		return p
	}
	earlier, covariate := p.spec.Unknowns.Covariates, unknown.Covariate{Name: name, Values: field.values}
	taken := slices.ContainsFunc(earlier, func(c unknown.Covariate) bool { return c.Name == name })
	p.require(strings.TrimSpace(name) != "" && utf8.ValidString(name) && !taken, setter, "the name %q is empty, taken or not UTF-8; give each map its own", name)
	p.require(len(earlier) < maxCovariates, setter, "the maps pass the limit of %d; use fewer", maxCovariates)
	p.require(field.mesh.SameNodes(p.spec.Guess.Mesh), setter, "the map %q lies on another grid; make it on the guess's Grid()", name)
	p.require(field.slices() == 1, setter, "the map %q changes with time; give one that all steps share", name)
	_, _, err := covariate.Standardised()
	p.inherit(setter, err)
	p.spec.Unknowns.Covariates = append(slices.Clip(earlier), covariate)
	return p.free(unknown.Covariates)
}

// Coefficients returns the coefficient of each [Problem.Covariate] by its name, in units of V
// for a unit of the map. [Fit.Findings] says why one is undetermined.
func (f *Fit) Coefficients() map[string]Estimate {
	coefficients := map[string]Estimate{}
	for j, covariate := range f.result.Space.Covariates {
		coefficients[covariate.Name] = Estimate(f.result.Posterior.Coefficient(f.result.Point, j))
	}
	return coefficients
}
