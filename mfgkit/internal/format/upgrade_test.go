package format

import "testing"

func TestAnOldFitGetsItsPlanAndTheKindsOfItsReadings(t *testing.T) {
	for guess, want := range map[string]Plan{
		`{"V":[0]}`: {},
		`{"nu":0.1,"V":[0],"time":{"m0":[1],"terminal_couplings":[]}}`: {PinnedEnd: true},
		`{"V":[0,0],"time":{"m0":[1],"terminal_couplings":[]}}`:        {Kind: Interpolated, PinnedEnd: true},
	} {
		var f Fit
		f.Guess, f.Choices, f.ModelSD = []byte(guess), []string{"A choice."}, []float64{1}
		f.DensityData = []Reading{{Noise: 1}, {Exposure: 1}, {Exposure: 1, Noise: 1}}
		if f.Upgrade(); f.Plan != want || f.DensityData[0].Counted() || f.DensityData[1].Kind != Count || f.DensityData[2].Kind != Headcount {
			t.Errorf("%s gives %+v and %+v", guess, f.Plan, f.DensityData)
		}
	}
}
