package narrate

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/posterior"
)

func TestRoundingKeepsItsResolution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		resolution := math.Pow(10, rapid.Float64Range(-9, 9).Draw(t, "power"))
		value := resolution * rapid.Float64Range(-1e6, 1e6).Draw(t, "multiple")
		text := Rounded(value, resolution)
		if got, err := strconv.ParseFloat(text, 64); err != nil || math.Abs(got-value) > 0.51*resolution || text == "-0" {
			t.Fatalf("%v to %v is %s", value, resolution, text)
		}
	})
}

func TestAnEstimateIsRoundedToItsDeviation(t *testing.T) {
	for want, e := range map[string]posterior.Estimate{
		"0.14 ± 0.16":                {Value: 0.14204, SD: 0.16},
		"2.0000 ± 0.0031":            {Value: 2.00001, SD: 0.00312},
		"12300 ± 1200":               {Value: 12345, SD: 1234},
		"0.00 ± 0.50":                {Value: -0.001, SD: 0.5},
		"3.14e-09 ± 2e-10":           {Value: 3.14159e-9, SD: 2e-10},
		"0.1 (taken as known)":       {Value: 0.1},
		"not determined by the data": {Value: 3, SD: 1, Undetermined: true},
	} {
		if got := Estimate(e); got != want {
			t.Errorf("%+v is %q, not %q", e, got, want)
		}
	}
}

func TestLists(t *testing.T) {
	items := []string{"a", "b", "c", "d"}
	for got, want := range map[string]string{
		listed(items[:1], 2): "a", listed(items[:3], 2): "a, b and c", listed(items, 2): "a, b and 2 others", joined(items[:3], "; "): "a; b; and c",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
