package tracks

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// periods is the number of parts of the recording that are compared.
const periods = 8

// changeSigma is how many standard deviations a change must stand out from chance.
const changeSigma = 4

// Change returns the root mean square change of the density over time, relative to its mean, or 0
// if chance explains it. It looks at the head count, and at ever smaller parts of the domain.
func (r *Record) Change() (largest float64) {
	for _, squares := range []int{1, 2, 4} {
		if size, sigma := r.changeAmong(squares); sigma > changeSigma {
			largest = max(largest, size)
		}
	}
	return largest
}

// changeAmong measures the change in squares, so many along the longer side.
//
// Each walker's own movements would pass for a change, so only products of different walkers
// count. Those have a mean of zero in a steady crowd.
func (r *Record) changeAmong(squares int) (size, sigma float64) {
	bins, binOf := r.squares(squares)
	times := mat.NewDense(r.Walkers, periods*bins, nil)
	for site, visits := range r.tally(bins, binOf, r.Whole(periods)) {
		for _, visit := range visits {
			times.Set(visit.Walker, site, visit.Time)
		}
	}
	steady, change := make([]float64, bins), make([]float64, periods*bins)
	var own, ownSquared float64
	for walker := range r.Walkers {
		contrast, mean := times.RawRowView(walker), make([]float64, bins)
		for site, time := range contrast {
			mean[site%bins] += time / periods
		}
		for site := range contrast {
			contrast[site] -= mean[site%bins]
		}
		floats.Add(steady, mean)
		floats.Add(change, contrast)
		square := floats.Dot(contrast, contrast)
		own, ownSquared = own+square, ownSquared+square*square
	}
	var products mat.Dense
	products.Mul(times.T(), times)
	shared, variance := floats.Dot(change, change)-own, 2*(math.Pow(mat.Norm(&products, 2), 2)-ownSquared)
	const rounding = 1e-9
	if !(shared > 0 && variance > rounding*ownSquared) {
		return 0, 0
	}
	return math.Sqrt(shared / (periods * floats.Dot(steady, steady))), shared / math.Sqrt(variance)
}
