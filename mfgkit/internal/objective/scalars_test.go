package objective

import (
	"math"
	"testing"
)

func TestAnOccamFactorHasItsSlopeNearbyAndStaysBounded(t *testing.T) {
	for _, vanishes := range []bool{false, true} {
		factor := Occam{At: 0.3, Slope: -40, Vanishes: vanishes}
		if value, slope := factor.at([]float64{factor.At}); value != 0 || slope != factor.Slope {
			t.Errorf("%+v: %g with the slope %g where it was measured", factor, value, slope)
		}
		for _, x := range []float64{-30, -1, 0.5, 1, 30} {
			const h = 1e-6
			value, slope := factor.at([]float64{x})
			above, _ := factor.at([]float64{x + h})
			below, _ := factor.at([]float64{x - h})
			if math.Abs(value) > 2*math.Abs(factor.Slope) || math.Abs(slope-(above-below)/(2*h)) > 1e-5 {
				t.Errorf("%+v at %g: %g with the slope %g", factor, x, value, slope)
			}
		}
	}
}
