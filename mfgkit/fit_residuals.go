package mfgkit

import (
	"iter"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/diagnose"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Residual sets one observation against the fit. Positions appear as counts in
// cells, and the counts of a repeated bin as their sum.
type Residual struct {
	Point               Point
	Counted             bool // the observation is a count
	Observed, Predicted float64
	Standardised        float64 // observed less predicted, over the noise; of a count, the deviance residual
	// Leverage is the share of its own observation in the prediction. Left out, the
	// observation would be missed by its residual over one less the leverage.
	Leverage float64
	Outlier  bool // the fit left the observation out
	Line     int  // in the file that it was read from, or 0
	// Of names what was observed, such as "m" or "vx", and of a single population such as "m@1".
	Of string
	// Exposure is, of a count, how many a density of 1 would give. So Observed over it is the
	// density that was seen.
	Exposure float64
}

// own returns the residuals by name: in the fit of one population only its own, under plain names.
func (f *Fit) own(parts []diagnose.Data) iter.Seq2[string, []Residual] {
	return func(yield func(string, []Residual) bool) {
		for _, part := range parts {
			name, population := part.Name.Split()
			if f.whole == nil {
				name = part.Name
			}
			if f.whole != nil && population != f.population() {
				continue
			}
			list := each(part.Residuals(), func(r diagnose.Residual) Residual {
				return Residual{
					Point: Point{r.X, r.Y, r.T}, Counted: r.Counted(), Observed: r.Value, Predicted: r.Predicted, Standardised: r.Standardised,
					Leverage: r.Leverage, Outlier: r.Outlier, Line: r.Line, Of: string(name),
				}
			})
			if f.expose(part, list); !yield(string(name), list) {
				return
			}
		}
	}
}

// expose sets the exposures of counts. The size of each sample is a nuisance that the fit does not
// keep, so it is what turns the density into the predictions.
func (f *Fit) expose(part diagnose.Data, list []Residual) {
	if !slices.ContainsFunc(list, func(r Residual) bool { return r.Counted }) {
		return
	}
	if _, population := part.Name.Split(); f.whole == nil && population != model.Everybody {
		f = f.Populations()[population]
	}
	type sample struct {
		set  int
		time float64
	}
	density, initial, predicted, exposed := f.Density(), f.Initial(), map[sample]float64{}, map[sample]float64{}
	for i, r := range part.Readings {
		field, region := density, Region{list[i].Point, list[i].Point}
		if c := r.Corners; c != nil {
			region = Region{Point{c[0][0], c[0][1], r.T}, Point{c[1][0], c[1][1], r.T}}
		}
		if density.layout().AtStart(r.T) {
			field = initial
		}
		stencil, _ := field.functional(region)
		predicted[sample{r.Set, r.T}] += list[i].Predicted
		exposed[sample{r.Set, r.T}] += r.Exposure * max(stencil.Apply(field.values), 0)
	}
	for i, r := range part.Readings {
		if of := (sample{r.Set, r.T}); exposed[of] > 0 {
			list[i].Exposure = r.Exposure * predicted[of] / exposed[of]
		}
	}
}

func (f *Fit) residuals(data diagnose.Data) []Residual {
	all := make([]Residual, 0, len(data.Readings))
	for _, list := range f.own(data.Split()) {
		all = append(all, list...)
	}
	return all
}

// DensityResiduals returns the residuals of the observations of m.
func (f *Fit) DensityResiduals() []Residual { return f.residuals(diagnose.DensityData(f.record)) }

// CostResiduals returns the residuals of the observations of V.
func (f *Fit) CostResiduals() []Residual { return f.residuals(diagnose.CostData(f.record)) }

// Noise returns the noise level, stated or estimated, of the first observation of
// each field. Of counts, it is their standard deviation over Poisson's. A field without
// observations has 0.
func (f *Fit) Noise() (density, cost float64) {
	if r := f.record.Result; len(r.Cost.Noise) > 0 {
		cost = r.Cost.Noise[0]
	}
	if len(f.record.DensityData) > 0 {
		density = f.record.Result.Density.Noise[0]
	}
	return density, cost
}

// DensityNoises is Noise for each call of [Problem.DensityData], in order.
func (f *Fit) DensityNoises() (levels []float64) {
	for i, reading := range f.record.DensityData {
		if reading.Set == len(levels) {
			levels = append(levels, f.record.Result.Density.Noise[i])
		}
	}
	return levels
}

// Misfit returns the root mean square residual in units of the noise. Well above
// 1, the data contradict the model or the stated noise.
func (f *Fit) Misfit() float64 { return f.record.Result.Misfit }

// LeaveOneOutError returns the root mean square error with which the fit, linearised,
// predicts each observation of the density from all the others. Given both values and
// counts, it judges the kind that came first, and given neither, the first data on the motion.
func (f *Fit) LeaveOneOutError() (float64, error) {
	if _, err := f.bilevelLaplace("LeaveOneOutError"); err != nil {
		return 0, err
	}
	return diagnose.MainData(f.record).LeaveOneOutError(), nil
}
