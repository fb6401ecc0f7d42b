package model

import "math"

// FindBarrier returns the density at which a rising function stops being finite and rising, if
// growth, which is it or its slope, has no bound there. Otherwise it returns 0.
func FindBarrier(rising, growth func(m float64) float64) float64 {
	const least, most, ratio, unbounded = 1e-9, 1e9, 1.5, 100
	low, value := least, rising(least)
	holds := func(m float64) bool {
		next, size := rising(m), growth(m)
		ok := next >= value-1e-12*math.Abs(value) && size >= 0 && !math.IsInf(next+size, 0)
		if ok {
			low, value = m, next
		}
		return ok
	}
	for holds(ratio * low) {
		if low >= most {
			return 0
		}
	}
	for high := ratio * low; high-low > 1e-15*low; {
		if middle := (low + high) / 2; !holds(middle) {
			high = middle
		}
	}
	if far := growth(low * (1 - 1e-4)); far > 0 && growth(low*(1-1e-10)) > unbounded*far {
		return low
	}
	return 0
}
