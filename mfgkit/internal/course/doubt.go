package course

import "math"

// leeway is the variance of a place between two known ones, per unit of unrest, if the
// velocity is a Brownian motion.
func leeway(since, until float64) float64 {
	return since * since * until * until / (3 * (since + until))
}

// measureUnrest finds it from how far the other snapshots miss each inner one. One more such miss
// is assumed, of a velocity that changes by its own size over the whole time.
func (c *Course) measureUnrest() float64 {
	last, span := len(c.Snapshots)-1, c.Span()
	leeways := leeway(span/float64(last), span/float64(last))
	misses := leeways * math.Pow(c.speed(), 2) / span
	for k := 1; k < last; k++ {
		rest, predicted := c.without(k), make([]parcel, paths)
		gap, share := rest.locate(c.Snapshots[k].Time)
		for path := range predicted {
			predicted[path].centre = rest.place(path, gap, share)
		}
		for path, partner := range match(predicted, c.parcels[k]) {
			miss := predicted[path].centre.plus(-1, c.parcels[k][partner].centre)
			misses += miss.dot(miss) / paths
		}
		leeways += leeway(c.gap(k-1), c.gap(k))
	}
	return misses / leeways
}

// Stray is the root mean square distance by which a path may be off at a time. It is zero at the snapshots.
func (c *Course) Stray(t float64) float64 {
	k, share := c.locate(t)
	return math.Sqrt(c.unrest * leeway(share*c.gap(k), (1-share)*c.gap(k)))
}
