package dense

import "math"

// ln 2 in two parts, the first of which has an exact product with any exponent.
const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

// expConstants reduces x to n ln 2 + r, and then holds Taylor's series of exp r, highest power first.
// Adding the fourth number rounds to an integer, and leaves the biased exponent in the last bits.
var expConstants = [...]float64{
	leastExponent, mostExponent, math.Log2E, 0x1.8p52 + 1023, ln2High, ln2Low,
	1. / 479001600, 1. / 39916800, 1. / 3628800, 1. / 362880, 1. / 40320, 1. / 5040, 1. / 720, 1. / 120, 1. / 24, 1. / 6, 1. / 2, 1,
}

// logConstants splits x into 2ⁿ m with m between √½ and √2, and then holds the series of
// log m = 2 artanh s in s², where s = (m - 1)/(m + 1).
var logConstants = [...]float64{
	1, math.Sqrt2 / 2, math.Float64frombits(1<<52 - 1), 0x1p52, 0x1p52 + 1023, math.Ln2,
	2. / 19, 2. / 17, 2. / 15, 2. / 13, 2. / 11, 2. / 9, 2. / 7, 2. / 5, 2. / 3, 2,
}

func exponentials(y, x []float64) {
	if instructions == portable {
		exponentialsGo(y, x)
		return
	}
	exponentialsAVX2(y, x, &expConstants[0])
}

func logarithms(y, x []float64) {
	if instructions == portable {
		logarithmsGo(y, x)
		return
	}
	logarithmsAVX2(y, x, &logConstants[0])
}

func products(z, x, y []float64) {
	if instructions == portable {
		productsGo(z, x, y)
		return
	}
	productsAVX2(z, x, y)
}

//go:noescape
func exponentialsAVX2(y, x []float64, constants *float64)

//go:noescape
func logarithmsAVX2(y, x []float64, constants *float64)

//go:noescape
func productsAVX2(z, x, y []float64)
