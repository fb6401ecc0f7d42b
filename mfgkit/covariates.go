package mfgkit

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

const maxCovariates = 200

// Covariate adds to V an unknown multiple of a map, such as the height of the ground or
// the distance to a road. [Fit.Coefficients] reports it under the name. The map's unit and
// offset do not matter, since V also gains an unknown level. Add [Problem.UnknownCost] for
// what the maps leave unexplained; without it they are taken to explain all of V.
func (p Problem) Covariate(name string, value func(x, y float64) float64) Problem {
	return p.withCovariate("Covariate", name, p.guess.Grid().Field(value))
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
		coefficients[covariate.Name] = f.coefficient(j)
	}
	return coefficients
}

func (f *Fit) coefficient(j int) Estimate {
	part, p := f.result.Space.Part(unknown.Covariates), f.result.Posterior
	unit, aspect := part.Block.(unknown.CovariateSum).Units[j], f.result.Space.Covariates[j].Aspect()
	value := unit * part.Of(f.result.X)[j]
	if p == nil || !slices.ContainsFunc(p.Findings, func(found posterior.Finding) bool {
		return found.Aspect == aspect && found.Status <= posterior.Partly
	}) {
		return Estimate{value, unit, true}
	}
	return Estimate{value, unit * p.Root.SD(f.covariateEntry(j)), false}
}

// covariateEntry returns the derivatives of a covariate's entry in the head.
func (f *Fit) covariateEntry(j int) []float64 {
	derivatives := make([]float64, f.result.Space.Head())
	derivatives[f.result.Space.Part(unknown.Covariates).From+j] = 1
	return derivatives
}

// covariateDetail explains the finding of a coefficient. For any other it is empty.
func (f *Fit) covariateDetail(found posterior.Finding) string {
	j := slices.IndexFunc(f.result.Space.Covariates, func(c unknown.Covariate) bool { return c.Aspect() == found.Aspect })
	switch {
	case j < 0:
		return ""
	case found.Status == posterior.Determined:
		return f.coefficient(j).String()
	case found.Status == posterior.Partly:
		return fmt.Sprintf("%v, which rests on the prior of V, since the Gaussian process could take the map's shape", f.coefficient(j))
	case found.Status == posterior.Prior:
		return "the data hardly see the map"
	case slices.Contains(found.With, unknown.Covariates):
		return "the data cannot tell the map from " + strings.Join(f.collinear(j), " and ")
	}
	return "more observations of V would tell them apart"
}

// collinear names the maps whose coefficients are strongly correlated with one's, or else V's level.
func (f *Fit) collinear(j int) (names []string) {
	const strongly = 0.5
	root, first := f.result.Posterior.Root, f.result.Space.Part(unknown.Covariates).From
	covariances := root.Covariances(f.covariateEntry(j))[first:]
	for k, other := range f.result.Space.Covariates {
		if k != j && math.Abs(covariances[k]) > strongly*math.Sqrt(covariances[j])*root.SD(f.covariateEntry(k)) {
			names = append(names, other.Name)
		}
	}
	if names == nil {
		return []string{"the rest of V"}
	}
	return names
}
