package diagnose

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/inverse"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/posterior"
	"example.org/surrogate-mfg/mfgkit/internal/testkit"
	"example.org/surrogate-mfg/mfgkit/internal/testkit/games"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// madeUp returns a fit of an even crowd on a ring, whose 200 predictions of 1 miss by so many times the noise.
func madeUp(t *testing.T, steps int, miss func(i int) float64) Fit {
	const count, noise = 200, 0.01
	at := testkit.OK(testkit.OK(unknown.NewSpace(games.Plain(false, steps, 0.1, 20), unknown.Spec{}))(t).Place(nil))(t)
	at.State = &model.State{M: slices.Repeat([]float64{1}, at.Game.Sites())}
	record := &format.Record{Result: new(format.Result), Summary: format.Summary{Converged: true}}
	record.Result.Density = format.Predictions{Values: slices.Repeat([]float64{1}, count), Noise: slices.Repeat([]float64{noise}, count)}
	for i := range count {
		record.DensityData = append(record.DensityData, format.Reading{X: float64(i) / count, T: at.Game.Dt * float64(1+i%max(steps, 1)), Value: 1 + noise*miss(i), Noise: noise, Line: i + 2})
	}
	return Fit{&inverse.Result{Point: at}, record, format.Units{}}
}

func expectKeys(t *testing.T, what string, f Fit, want ...note.Key) {
	t.Helper()
	var got []note.Key
	for _, n := range f.Warnings() {
		got = append(got, n.Key)
	}
	if !slices.Equal(got, want) {
		t.Errorf("%s give %v, not %v", what, f.Warnings(), want)
	}
}

func TestResidualsAreJudgedBySizeAndPattern(t *testing.T) {
	normals := testkit.Normals(1, 200)
	times := func(factor float64) func(int) float64 { return func(i int) float64 { return factor * normals[i] } }
	expectKeys(t, "clean data", madeUp(t, 0, times(1)))
	expectKeys(t, "twice the noise", madeUp(t, 0, times(2)), "large_residuals")
	expectKeys(t, "a fifth of the noise", madeUp(t, 0, times(0.2)), "small_residuals")
	expectKeys(t, "smooth misses", madeUp(t, 0, func(i int) float64 { return 1.4 * math.Sin(float64(i)/10) }), "correlated_residuals")

	spiked := madeUp(t, 0, times(1))
	spiked.Record.DensityData[7].Value, spiked.Record.Result.Density.Outliers = 99, []int{7}
	if expectKeys(t, "outliers", spiked, "outliers"); !strings.Contains(spiked.Warnings()[0].String(), "(line 9)") {
		t.Error(spiked.Warnings())
	}
}

func TestALeftOutObservationIsMissedByMoreThanItsResidual(t *testing.T) {
	f := madeUp(t, 0, func(int) float64 { return 1 })
	f.Record.Result.Density.Leverages = slices.Repeat([]float64{0.75}, 200)
	if got := MainData(f.Record).LeaveOneOutError(); math.Abs(got-0.04) > 1e-12 {
		t.Errorf("got %v, want 0.01 / (1 - 0.75)", got)
	}
}

func TestATotalThatChangesInAClosedGameIsGrave(t *testing.T) {
	growing := madeUp(t, 2, func(i int) float64 { return float64(20*(i%2) - 10) })
	if gravest := growing.Warnings().Gravest(); gravest.Key != "total_changes" || !strings.Contains(gravest.String(), "grows from about 0.9 at t = 0.5 to 1.1 at t = 1") {
		t.Error(growing.Warnings())
	}
	for later, falls := range map[float64]bool{10: false, 9.8: false, 5: true} {
		counted := madeUp(t, 2, func(int) float64 { return 0 })
		for i := range counted.Record.DensityData {
			r := &counted.Record.DensityData[i]
			r.Kind, r.Value, r.Exposure = format.Count, []float64{10, later}[i%2], 1
		}
		if counted.Warnings().Has("head_count_falls") != falls {
			t.Errorf("counts of 10 and then %v give %v", later, counted.Warnings())
		}
	}
}

func TestTracksAreJudgedInBlocks(t *testing.T) {
	for slow, want := range map[float64][]note.Key{1: nil, 3: {"tracks_missed"}} {
		f := madeUp(t, 0, func(int) float64 { return 0 })
		for i := range f.Record.DensityData {
			r, fitted := &f.Record.DensityData[i], f.Record.Result.Density
			if r.Kind, r.Value, r.Tracked, fitted.Values[i], fitted.Noise[i] = format.Count, 10, true, 10, 1; i < 25 {
				r.Value *= slow
			}
		}
		expectKeys(t, fmt.Sprint("walkers who linger ", slow, " times as long"), f, want...)
	}
}

func TestOneWarningNamesTheRejectionsWithTheClearestFirst(t *testing.T) {
	f := madeUp(t, 0, func(i int) float64 { return float64(2*(i%2) - 1) })
	f.Checks = []posterior.Check{
		{Key: unknown.Viscosity, Verdict: posterior.Rejected, Sigma: 4}, {Key: unknown.Mass, Verdict: posterior.Rejected, Sigma: 9}, {Key: unknown.Scale, Verdict: posterior.Overshadowed, Sigma: 3},
	}
	expectKeys(t, "two rejections", f, Rejected)
	text := f.Warnings()[0].String()
	if mass, nu := strings.Index(text, "UnknownMass"), strings.Index(text, "UnknownViscosity"); mass < 0 || nu < mass || strings.Contains(text, "UnknownScale") {
		t.Error(text)
	}
}

func TestPricesFromTracksRestOnTheDoorsPlaces(t *testing.T) {
	f, prices := madeUp(t, 0, func(int) float64 { return 0 }), posterior.Finding{Aspect: unknown.ExitCost}
	if f.Reliances(prices) != nil {
		t.Error("readings of the density leave a door's place open")
	}
	f.Record.Tracks = &format.Tracks{Step: 0.5}
	if got := f.Reliances(prices); len(got) != 1 || got[0].Key != DoorPlaces || f.Widening().DoorReach != 0.5 || f.Reliances(posterior.Finding{Aspect: unknown.Inflow}) != nil {
		t.Errorf("got %v", got)
	}
}
