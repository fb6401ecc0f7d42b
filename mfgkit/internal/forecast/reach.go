package forecast

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
)

// The keys of the notes on a forecast that leaves what the data showed.
const (
	Denser       note.Key = "forecast_denser"
	Thinner      note.Key = "forecast_thinner"
	UnseenPlaces note.Key = "forecast_unseen_places"
)

const (
	// outermost is the share of the fitted crowd that tells too little of its densities and places.
	outermost = 0.01
	// muchOfTheCrowd is the share of the forecast crowd that must lie beyond the rest for a warning.
	muchOfTheCrowd = 0.05
	// slack is the factor by which a density may pass those that were seen. A smooth f is safe so far.
	slack = 1.25
)

// Reach warns where the changed crowd meets densities or places that the fitted ones, in one
// experiment or in several, did not. There the forecast rests on the form of F or the prior of V.
func (f *Forecast) Reach(fitted ...Equilibrium) (notes note.List) {
	after := f.Estimate.After
	densities, visits := []float64{}, make([]float64, after.Game.Mesh.Cells)
	for _, seen := range fitted {
		cells := seen.Cells(model.Everybody)
		densities = append(densities, cells...)
		for i, m := range cells {
			visits[i%len(visits)] += m * float64(len(visits)) / float64(len(cells))
		}
	}
	crowd := after.Cells(model.Everybody)
	share := func(beyond func(cell int, m float64) bool) (mass float64) {
		for i, m := range crowd {
			if beyond(i%len(visits), m) {
				mass += m
			}
		}
		return mass / floats.Sum(crowd)
	}
	if !(floats.Sum(crowd) > 0 && floats.Sum(densities) > 0) {
		return nil
	}
	lowest, highest, rarest := crowdQuantile(outermost, densities), crowdQuantile(1-outermost, densities), crowdQuantile(outermost, visits)
	denser := share(func(_ int, m float64) bool { return m > slack*highest })
	notes.Add(denser > muchOfTheCrowd, note.New(Denser, note.Warning,
		"%.0f%% of the crowd is forecast at densities beyond those that were seen (up to %.2g, against %.2g), where the effect of crowding is extrapolated",
		100*denser, floats.Max(crowd), highest).Advise("fit a fuller recording too"))
	thinner := share(func(_ int, m float64) bool { return m < lowest/slack })
	notes.Add(thinner > 0.5, note.New(Thinner, note.Warning,
		"%.0f%% of the crowd is forecast at densities below those that were seen (from %.2g up), where the effect of crowding is extrapolated",
		100*thinner, lowest).Advise("fit an emptier recording too"))
	unseen := share(func(cell int, _ float64) bool { return visits[cell] < rarest/slack })
	notes.Add(unseen > 2*muchOfTheCrowd, note.New(UnseenPlaces, note.Warning,
		"%.0f%% of the crowd is forecast in places where hardly anybody was seen, so that the data say little of their cost", 100*unseen))
	return notes
}

// crowdQuantile is the density that all but a share of the crowd meets or exceeds.
func crowdQuantile(share float64, densities []float64) float64 {
	sorted := slices.Sorted(slices.Values(densities))
	return stat.Quantile(share, stat.Empirical, sorted, sorted)
}
