package narrate

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/diagnose"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/gaussian"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// madeUp returns the synopsis of a steady crowd with two peaks, whose ν is unknown.
func madeUp(t *testing.T) Synopsis {
	space := testkit.OK(unknown.NewSpace(games.Plain(false, 0, 0.1, 10), unknown.Spec{}.With(unknown.Viscosity)))(t)
	at, density := testkit.OK(space.Place([]float64{0}))(t), []float64{0.5, 0.5, 3.2, 0.5, 0.5, 0.5, 0.5, 2.8, 0.5, 0.5}
	at.State = &model.State{M: density}
	laplace := &posterior.Laplace{Root: gaussian.Root{Matrix: dense.New(1, 1)}, Findings: []posterior.Finding{{Aspect: unknown.Viscosity}}}
	laplace.Root.Set(0, 0, 0.02)
	sd := floats.ScaleTo(make([]float64, 10), 0.05/1.96, density)
	fit := diagnose.Fit{Result: &inverse.Result{Point: at, Posterior: laplace}, Record: &format.Record{Summary: format.Summary{Converged: true}}}
	return Synopsis{Fit: Fit{Fit: fit}, Density: density, DensitySD: sd, Crowds: []Crowd{{Name: "the crowd", Game: at.Game, Density: density, SD: sd}}}
}

func TestTheThreeSentences(t *testing.T) {
	found, certainty, assumed := madeUp(t).Sentences()
	for got, want := range map[string]string{
		found:     "The crowd is densest near x = 0.2 at 3.2 times its mean density, with a second peak near 0.7; the randomness of motion ν is about 0.1.",
		certainty: "The density is typically known to within 5% where the crowd is (95% band); the data determine the randomness of motion.",
		assumed:   "The fit assumes a steady crowd in which everybody weighs the same costs, and it takes as given the cost of each place, the strength of crowding (scale = 1), the law of crowding (m^1) and 4 others, which it could not test.",
	} {
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}

func TestTheGravestWarningGoesBySeverityAndSource(t *testing.T) {
	of := func(key note.Key, severity note.Severity) note.Note {
		return note.New(key, severity, "%s", key).Advise("advice")
	}
	for want, c := range map[string]struct{ ofData, ofFit note.Severity }{
		"data (the gravest of 2 warnings)": {note.Grave, note.Grave},
		"fit (the gravest of 2 warnings)":  {note.Warning, note.Warning},
	} {
		s := madeUp(t)
		s.Record.Notes = note.List{of("data", c.ofData)}
		if s.Warnings = (note.List{of("data", c.ofData), of("fit", c.ofFit)}); s.gravestWarning() != want {
			t.Errorf("got %q, want %q", s.gravestWarning(), want)
		}
	}
}

func TestAFindingGivesANumberOnlyAsFarAsTheDataDo(t *testing.T) {
	for status, want := range map[posterior.Status]string{
		posterior.Determined: "0.1000 ± 0.0020", posterior.Partly: "the data only bound it from above, at about 0.1", posterior.Prior: "",
	} {
		s := madeUp(t)
		s.Posterior.Findings[0].Status = status
		if found := s.Findings()[0]; found.Subject != "ν" || found.Detail != want {
			t.Errorf("got %+v, want %q", found, want)
		}
	}
}

func TestEveryKindOfUnknownHasAPlainName(t *testing.T) {
	for _, kind := range unknown.Kinds() {
		if kind.Key != unknown.Continuum && rankOf(kind.Key.Of(1)) < 0 {
			t.Errorf("%s has none", kind.Key)
		}
	}
}
