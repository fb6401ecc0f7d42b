package narrate

import (
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
)

func TestAForecastClaimsOnlyWhatItsBandSupports(t *testing.T) {
	s, change := madeUp(t), []float64{0, 0, -1.04, 0, 0, 0.52, 0.52, 0, 0, 0}
	spread := func(share float64) []float64 {
		return floats.MulTo(make([]float64, 10), change, floats.ScaleTo(make([]float64, 10), share, change))
	}
	f := Forecast{Fit: s.Fit, Changed: s.Game, Before: s.Density, Change: change, ChangeSD: spread(0.1), Outcomes: []Outcome{
		{Name: "the sure one", Unit: "m", Before: posterior.Estimate{Value: 2}, Change: posterior.Estimate{Value: 0.512, SD: 0.1}},
		{Name: "the unsure one", Before: posterior.Estimate{Value: 2}, Change: posterior.Estimate{Value: 0.5, SD: 0.3}},
	}}
	found, certainty, _ := f.Sentences()
	if found != "The density falls most near x = 0.2, from 3.2 to 2.2, and rises most near 0.5, from 0.5 to 1.02; the sure one goes from 2 to 2.5 m." ||
		certainty != "The change is known to within 18% of its size (95% band), and 100% of it has a sure sign." {
		t.Errorf("got %s\n%s", found, certainty)
	}
	f.ChangeSD, f.Warnings = spread(2), 2
	if _, certainty, _ = f.Sentences(); !strings.HasPrefix(certainty, "The data do not settle") || !strings.Contains(certainty, "and 0%") || !strings.Contains(certainty, "2 warnings") {
		t.Errorf("got %s", certainty)
	}
	f.Change = make([]float64, 10)
	if found, certainty, _ = f.Sentences(); found != "Nothing changes beyond rounding." || !strings.HasPrefix(certainty, "Other games") {
		t.Errorf("got %s\n%s", found, certainty)
	}
}

func TestUnitsAndHeadCountsFollowTheData(t *testing.T) {
	s := madeUp(t)
	s.Game.Mesh.Axes[0].Name = "x (km)"
	s.Record.DensityData = []format.Reading{{Kind: format.Headcount, Value: 1000}, {Kind: format.Headcount, Value: 234}}
	s.Units.Clock = format.Clock{Kind: "dates", Unit: 24 * 60 * 60}
	if u := s.UnitNames(); u.Density != "share per km" || u.Speed != "km per day" || u.Cost != "(km/day)²" || u.Clock != "t (days from 1970-01-01)" {
		t.Errorf("got %+v", u)
	}
	census := s.Fit
	census.Record = &format.Record{DensityData: []format.Reading{{Kind: format.Census, Value: 3}, {Kind: format.Census, Value: 4, T: 1}}}
	if count := census.HeadCount(s.Density); !strings.HasPrefix(count, "Fitted to 2 counts of 7 heads in all at 2 times") {
		t.Error(count)
	}
	if count := s.HeadCount(s.Density); !strings.HasPrefix(count, "Fitted to 1,234 positions; densities are shares") {
		t.Error(count)
	}
	s.Record.Tracks, s.Units = &format.Tracks{Walkers: 12, Rows: 3000}, format.Units{FrameRate: 25}
	if count := s.HeadCount(s.Density); count != "Fitted to the tracks of 12 walkers, in 3,000 rows; the mean number present is 1." || s.UnitNames().Flow != "walkers per s" {
		t.Error(count, s.UnitNames())
	}
}
