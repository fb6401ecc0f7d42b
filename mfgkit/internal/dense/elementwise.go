package dense

import "math"

// The range of Exp. Subnormal numbers would slow the products that follow.
const (
	leastExponent = -690
	mostExponent  = 709
)

// Exp sets y to the exponentials of x, which may be y itself. They are zero below 1e-300, and
// saturate near the largest number.
func Exp(y, x []float64) { exponentials(y[:len(x)], x) }

// Log sets y to the logarithms of x, which may be y itself. An entry that is not a positive
// normal number gives any value.
func Log(y, x []float64) { logarithms(y[:len(x)], x) }

// Times sets z to the products of x and y, either of which may be z itself.
func Times(z, x, y []float64) { products(z[:len(x)], x, y[:len(x)]) }

func exponentialsGo(y, x []float64) {
	for i, v := range x {
		if y[i] = 0; !(v < leastExponent) {
			y[i] = math.Exp(min(v, mostExponent))
		}
	}
}

func logarithmsGo(y, x []float64) {
	for i, v := range x {
		y[i] = math.Log(v)
	}
}

func productsGo(z, x, y []float64) {
	for i, v := range x {
		z[i] = v * y[i]
	}
}
