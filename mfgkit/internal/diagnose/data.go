package diagnose

import (
	"cmp"
	"math"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Data are the observations of one field, with the fit's predictions of them.
type Data struct {
	Name     unknown.Key // such as "m" or "vx", and of a single population such as "m@1"
	Readings []format.Reading
	format.Predictions
}

// DensityData returns the observations of m.
func DensityData(r *format.Record) Data {
	return Data{"m", r.DensityData, r.Result.Density.Slice(0, len(r.DensityData))}
}

// CostData returns the observations of V.
func CostData(r *format.Record) Data { return Data{"V", r.CostData, r.Result.Cost} }

// MotionData returns the observations of each component of the motion.
func MotionData(r *format.Record) []Data {
	first := len(r.DensityData)
	return Data{"", r.MotionData, r.Result.Density.Slice(first, first+len(r.MotionData))}.Split()
}

// MainData returns the first observations of the density, or without any those of the motion.
func MainData(r *format.Record) Data {
	if len(r.DensityData) == 0 {
		return MotionData(r)[0]
	}
	return DensityData(r).Split()[0]
}

// Split divides the data wherever the population or the component changes.
func (d Data) Split() (parts []Data) {
	for first, next := 0, 0; first < len(d.Readings); first = next {
		of := d.Readings[first].Of
		for next < len(d.Readings) && d.Readings[next].Of == of {
			next++
		}
		parts = append(parts, Data{cmp.Or(unknown.Key(of), d.Name), d.Readings[first:next], d.Slice(first, next)})
	}
	return parts
}

// Title names the field in a sentence.
func (d Data) Title() string {
	name, population := d.Name.Split()
	return observe.FieldName(string(name), population)
}

// Residual sets one observation against the fit.
type Residual struct {
	format.Reading
	Predicted    float64
	Standardised float64 // observed less predicted, over the noise; of a count, the deviance residual
	Leverage     float64
	Outlier      bool
}

// Residuals returns one for each observation.
func (d Data) Residuals() []Residual {
	list := make([]Residual, len(d.Readings))
	for i, reading := range d.Readings {
		r := Residual{Reading: reading, Predicted: d.Values[i]}
		miss := r.Value - r.Predicted
		if r.Counted() {
			miss = math.Copysign(math.Sqrt(observe.Deviance(r.Value, r.Predicted)), miss)
		}
		if r.Standardised = miss / d.Noise[i]; len(d.Leverages) > 0 {
			r.Leverage = d.Leverages[i]
		}
		list[i] = r
	}
	for _, i := range d.Outliers {
		list[i].Outlier = true
	}
	return list
}

// LeaveOneOutError returns the root mean square error with which the linearised fit predicts each
// observation from the others. Of both values and counts, it judges the kind that comes first.
func (d Data) LeaveOneOutError() float64 {
	sum, count, list := 0.0, 0.0, d.Residuals()
	for _, r := range list {
		if r.Counted() == list[0].Counted() && !r.Outlier {
			sum, count = sum+math.Pow((r.Value-r.Predicted)/max(1-r.Leverage, 1e-9), 2), count+1
		}
	}
	return math.Sqrt(sum / count)
}
