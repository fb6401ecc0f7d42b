package mfgkit

import (
	"fmt"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/diagnose"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/narrate"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// told returns the fit as the checks and the narration read it.
func (f *Fit) told() narrate.Fit {
	return narrate.Fit{Fit: diagnose.Fit{Result: f.result, Record: f.record, Units: f.guess.units}}
}

// Synopsis tells the fit in three plain sentences, in the units of its data: what was found, how
// sure that is, and what was assumed. If the search did not converge or the fit has a warning, the
// first sentence opens by saying so, and the second begins with "Warning:" and the gravest one.
func (f *Fit) Synopsis() (found, certainty, assumed string) {
	s := narrate.Synopsis{
		Fit: f.told(), Termination: string(f.Summary().Termination), Warnings: f.notes().Warnings(), Density: f.Density().values, DensitySD: f.DensitySD().values,
	}
	for _, fit := range f.Populations() {
		s.Crowds = append(s.Crowds, fit.crowd())
	}
	return s.Sentences()
}

func (f *Fit) crowd() narrate.Crowd {
	crowd := narrate.Crowd{
		Name: "the crowd", Game: f.result.Game, Density: f.Density().values, SD: f.DensitySD().values, Initial: f.Initial().values, Carrier: f.solution.Density().values,
	}
	if f.population() != model.Everybody {
		crowd.Name = fmt.Sprint("population ", f.population())
	}
	for _, component := range f.solution.passingFlux() {
		crowd.Flux = append(crowd.Flux, component.values)
	}
	for _, door := range f.Doors() {
		crowd.Doors = append(crowd.Doors, narrate.Door{X: door.Place.X, Y: door.Place.Y, Flow: door.Flow, Share: door.Share})
	}
	return crowd
}

// DescribeTime writes a time of the fit's game as its data would, for example as a date, with
// digits enough to tell its steps apart.
func (f *Fit) DescribeTime(t float64) string { return f.told().Moment(t) }

// String reports in words how the fit ended, what the data determine, what was taken as
// known, and any warnings.
func (f *Fit) String() string {
	lines := append(f.Choices(), f.Summary().String(), f.told().Noise())
	for _, fit := range f.Populations() {
		if kernel := fit.Kernel(); kernel != "" {
			lines = append(lines, fmt.Sprintf("Prior of %s: %s.", observe.FieldName("V", fit.population()), kernel))
		}
	}
	for _, finding := range f.Findings() {
		lines = append(lines, finding.String())
	}
	subjects := map[Verdict][]string{}
	for _, a := range f.Assumptions() {
		subjects[a.Verdict] = append(subjects[a.Verdict], a.Subject)
	}
	for _, verdict := range []Verdict{Consistent, Untested, Overshadowed, Rejected} {
		if subjects[verdict] != nil {
			lines = append(lines, fmt.Sprintf("Taken as known, and %s: %s.", verdict, strings.Join(subjects[verdict], "; ")))
		}
	}
	for _, warning := range f.Warnings() {
		lines = append(lines, "Warning: "+warning+".")
	}
	return strings.Join(lines, "\n")
}
