package course

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// match returns the partner in to of each parcel in from, at nearly the least sum of squared
// distances. It is Bertsekas's auction: a parcel without a partner outbids the holder of the one
// that suits it best, by at least an increment that falls from round to round.
func match(from, to []parcel) (partners []int) {
	const none, firstIncrement, lastIncrement = -1, 0.5, 1e-4
	everybody := make([]int, len(from))
	for i := range everybody {
		everybody[i] = i
	}
	bidders, goods := standardised(from), standardised(to)
	if !slices.ContainsFunc(slices.Concat(bidders, goods), func(p Place) bool { return p[1] != 0 }) {
		return everybody // a line keeps its order
	}
	partners, prices := make([]int, len(from)), make([]float64, len(to))
	for increment := firstIncrement; increment > lastIncrement; increment /= 5 {
		holders := slices.Repeat([]int{none}, len(to))
		for waiting := slices.Clone(everybody); len(waiting) > 0; waiting = waiting[1:] {
			i, best, second := waiting[0], math.Inf(-1), math.Inf(-1)
			for j, good := range goods {
				if gain := bidders[i].dot(good) - prices[j]; gain > best {
					partners[i], best, second = j, gain, best
				} else if gain > second {
					second = gain
				}
			}
			j := partners[i]
			if holders[j] != none {
				waiting = append(waiting, holders[j])
			}
			holders[j], prices[j] = i, prices[j]+best-second+increment
		}
	}
	return partners
}

// standardised moves the centres to a mean of zero and a mean square of one, which leaves
// the best matching as it is.
func standardised(parcels []parcel) []Place {
	crowd, places := make(Crowd, len(parcels)), make([]Place, len(parcels))
	for i, p := range parcels {
		crowd[i] = Member{Place: p.centre, Weight: 1}
	}
	mean, deviations := crowd.Moments()
	for i := 0; i < len(places) && deviations != (Place{}); i++ {
		places[i] = Place{}.plus(1/floats.Norm(deviations[:], 2), parcels[i].centre.plus(-1, mean))
	}
	return places
}
