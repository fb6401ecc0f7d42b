package inverse

import (
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/dense"
	"example.org/surrogate-mfg/mfgkit/internal/parallel"
)

// data are the observations of one field.
type data struct {
	list       []Datum
	totals     []float64 // of the counts in each group
	background float64   // density added under counts, so that none is impossible
	estimated  bool
}

// newData copies observations, giving those that state no noise a generous one.
// scale is a typical value of their field.
func newData(list []Datum, scale float64) *data {
	d := &data{list: slices.Clone(list), background: 1e-9 * scale}
	var bins []float64
	for _, datum := range list {
		for datum.Exposure > 0 && len(bins) <= datum.Group {
			bins, d.totals = append(bins, 0), append(d.totals, 0)
		}
		if datum.Exposure > 0 {
			bins[datum.Group]++
			d.totals[datum.Group] += datum.Value
		}
	}
	for i := range d.list {
		switch datum := &d.list[i]; {
		case datum.Estimated && datum.Exposure > 0:
			datum.SD, datum.leastSD, d.estimated = max(1, 0.1*math.Sqrt(d.totals[datum.Group]/bins[datum.Group])), 1, true
		case datum.Estimated:
			datum.SD, datum.leastSD, d.estimated = 0.1*scale, 1e-5*scale, true
		}
	}
	return d
}

// densityRange returns the least and the largest density that observations suggest.
func densityRange(list []Datum, mean float64) (low, high float64) {
	d := newData(list, mean)
	exposures := make([]float64, len(d.totals))
	for _, datum := range list {
		if datum.Exposure > 0 {
			exposures[datum.Group] += datum.Exposure
		}
	}
	low, high = mean, mean
	for _, datum := range list {
		if datum.Exposure > 0 {
			datum.Value *= mean * exposures[datum.Group] / (datum.Exposure * d.totals[datum.Group])
		}
		low, high = min(low, datum.Value), max(high, datum.Value)
	}
	return low, high
}

// comparison sets a field's predictions against its data.
type comparison struct {
	predicted, sd []float64
	residuals     []float64 // predicted less observed, over sd
	gains         []float64 // of each prediction with its stencil's value
	squares       float64   // of the residuals; of counts, the deviance
}

// read returns the value of each stencil.
func (d *data) read(field []float64) []float64 {
	readings := make([]float64, len(d.list))
	for i, datum := range d.list {
		readings[i] = datum.Stencil.Apply(field)
	}
	return readings
}

// compare takes over the readings.
func (d *data) compare(readings []float64) comparison {
	count := len(readings)
	c := comparison{readings, make([]float64, count), make([]float64, count), make([]float64, count), 0}
	sums := make([]float64, len(d.totals))
	for i, datum := range d.list {
		if datum.Exposure > 0 {
			c.predicted[i] = datum.Exposure * (max(readings[i], 0) + d.background)
			sums[datum.Group] += c.predicted[i]
		}
	}
	for i, datum := range d.list {
		c.sd[i], c.gains[i] = datum.SD, 1
		square := (c.predicted[i] - datum.Value) * (c.predicted[i] - datum.Value)
		if datum.Exposure > 0 {
			intensity := d.totals[datum.Group] / sums[datum.Group]
			c.predicted[i] *= intensity
			c.sd[i], c.gains[i] = datum.SD*math.Sqrt(c.predicted[i]), intensity*datum.Exposure
			square = Deviance(datum.Value, c.predicted[i])
		}
		c.residuals[i] = (c.predicted[i] - datum.Value) / c.sd[i]
		c.squares += square / (datum.SD * datum.SD)
	}
	return c
}

// Deviance is twice the log likelihood that a Poisson count loses by its mean.
func Deviance(count, mean float64) float64 {
	if count == 0 {
		return 2 * mean
	}
	return 2 * max(count*math.Log(count/mean)-count+mean, 0)
}

// gradient returns the derivative of the squares in the field's values. Each
// group's intensity is at its optimum, so its change adds nothing.
func (d *data) gradient(c comparison, size int) []float64 {
	gradient := make([]float64, size)
	for i, datum := range d.list {
		for _, tap := range datum.Stencil {
			gradient[tap.Node] += 2 * c.residuals[i] * c.gains[i] / c.sd[i] * tap.Weight
		}
	}
	return gradient
}

// rows turns derivatives of the field into those of the predictions, over sd. For
// counts, that makes Gauss-Newton's method Fisher scoring.
func (d *data) rows(c comparison, changes dense.Matrix) dense.Matrix {
	rows, sums := dense.New(len(d.list), changes.Cols), dense.New(len(d.totals), changes.Cols)
	parallel.For(rows.Rows, 256, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			for _, tap := range d.list[i].Stencil {
				dense.Axpy(rows.Row(i), tap.Weight*c.gains[i]/c.sd[i], changes.Row(tap.Node))
			}
		}
	})
	for i, datum := range d.list {
		if datum.Exposure > 0 {
			dense.Axpy(sums.Row(datum.Group), c.sd[i]/d.totals[datum.Group], rows.Row(i))
		}
	}
	for i, datum := range d.list {
		if datum.Exposure > 0 {
			dense.Axpy(rows.Row(i), -c.predicted[i]/c.sd[i], sums.Row(datum.Group))
		}
	}
	return rows
}

// rescale sets the estimated noise levels, of values and of counts, from the residuals
// and the degrees of freedom that the fit leaves them. It returns the relative change.
func (d *data) rescale(c comparison, leverages []float64) (change float64) {
	for _, counts := range []bool{false, true} {
		var members []int
		squares, freedom := 0.0, 0.0
		for i, datum := range d.list {
			// Nearly empty bins tell little of the dispersion, and tell it wildly.
			if datum.Estimated && counts == (datum.Exposure > 0) {
				if members = append(members, i); !counts || c.predicted[i] > 1 {
					squares, freedom = squares+c.residuals[i]*c.residuals[i], freedom+1-leverages[i]
				}
			}
		}
		if freedom < 1 {
			continue
		}
		for _, i := range members {
			old := d.list[i].SD
			d.list[i].SD = max(old*max(math.Sqrt(squares/freedom), 0.2), d.list[i].leastSD)
			change = max(change, math.Abs(d.list[i].SD/old-1))
		}
	}
	return change
}

// normaliser is the part of the objective that the squares leave out.
func (d *data) normaliser() (sum float64) {
	for _, datum := range d.list {
		switch y := datum.Value; {
		case datum.Exposure == 0:
			sum += math.Log(2 * math.Pi * datum.SD * datum.SD)
		case y > 0:
			logFactorial, _ := math.Lgamma(y + 1)
			sum += 2 * (logFactorial + y - y*math.Log(y) + math.Log(datum.SD))
		}
	}
	return sum
}
