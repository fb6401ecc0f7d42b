package main

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit"
)

// cloud is a round normal one. Its centre is x + iy.
type cloud struct {
	centre complex128
	sd     float64
}

// crowd is a mixture of equal clouds that move from time 0 to 1.
type crowd struct {
	plane  bool
	times  []float64
	size   int // of each sample
	clouds func(t float64) []cloud
}

func (c crowd) halfway() (times []float64) {
	for k := 1; k < len(c.times); k++ {
		times = append(times, (c.times[k-1]+c.times[k])/2)
	}
	return times
}

func (c crowd) sample(t float64, random *rand.Rand) (x, y float64) {
	clouds := c.clouds(t)
	own := clouds[random.IntN(len(clouds))]
	return real(own.centre) + own.sd*random.NormFloat64(), imag(own.centre) + own.sd*random.NormFloat64()
}

func (c crowd) density(at mfgkit.Point) (sum float64) {
	clouds := c.clouds(at.T)
	for _, own := range clouds {
		density := distuv.Normal{Mu: real(own.centre), Sigma: own.sd}.Prob(at.X)
		if c.plane {
			density *= distuv.Normal{Mu: imag(own.centre), Sigma: own.sd}.Prob(at.Y)
		}
		sum += density / float64(len(clouds))
	}
	return sum
}

// motion draws the clouds of one kind. Its argument draws a number between two others.
type motion func(between func(low, high float64) float64) func(t float64) []cloud

func resting(between func(low, high float64) float64) func(float64) []cloud {
	other := cloud{cmplx.Rect(between(2, 4), between(-1, 1)), between(0.5, 1)}
	return func(float64) []cloud { return []cloud{{0, 1}, other} }
}

func travelling(least, most float64) motion {
	return func(between func(low, high float64) float64) func(float64) []cloud {
		way, bend, growth := cmplx.Rect(between(least, most), between(-0.7, 0.7)), complex(between(-0.5, 0.5), between(-0.5, 0.5)), between(0, 0.7)
		return func(t float64) []cloud {
			return []cloud{{way * (complex(t, 0) + bend*complex(t*(1-t), 0)), 1 + growth*t}}
		}
	}
}

func splitting(between func(low, high float64) float64) func(float64) []cloud {
	way, apart := complex(between(0, 6), 0), cmplx.Rect(between(3, 5), between(-0.7, 0.7))
	return func(t float64) []cloud {
		middle, half := way*complex(t, 0), apart*complex(t*t, 0)
		return []cloud{{middle - half, 1}, {middle + half, 1}}
	}
}

// circling swings to and fro on a line.
func circling(count int) motion {
	return func(between func(low, high float64) float64) func(float64) []cloud {
		radius, phase, angle := between(4, 8), between(0, 2*math.Pi), between(4, 6)/float64(count)
		return func(t float64) (clouds []cloud) {
			for k := range count {
				clouds = append(clouds, cloud{cmplx.Rect(radius, phase+angle*t+2*math.Pi*float64(k)/float64(count)), 1})
			}
			return clouds
		}
	}
}

// bending is a long crowd that advances along a narrow arc.
func bending(between func(low, high float64) float64) func(float64) []cloud {
	const count = 100
	radius, phase, angle, length := between(10, 15), between(0, 2*math.Pi), between(1.5, 2.2), between(0.5, 0.7)
	return func(t float64) (clouds []cloud) {
		for k := range count {
			lead := length * distuv.UnitNormal.Quantile((float64(k)+0.5)/count)
			clouds = append(clouds, cloud{cmplx.Rect(radius, phase+angle*t+lead), 1})
		}
		return clouds
	}
}

type kind struct {
	name        string
	plane       bool
	times, size int
	motion      motion
}

var kinds = []kind{
	{"Line: at rest, 4 × 300", false, 4, 300, resting},
	{"Line: slow, 2 × 300", false, 2, 300, travelling(1, 3)},
	{"Line: slow, 5 × 300", false, 5, 300, travelling(2, 5)},
	{"Line: fast, 2 × 300", false, 2, 300, travelling(6, 15)},
	{"Line: fast, 4 × 30", false, 4, 30, travelling(10, 30)},
	{"Line: splitting, 4 × 400", false, 4, 400, splitting},
	{"Line: swinging, 6 × 2,000", false, 6, 2000, circling(1)},
	{"Plane: at rest, 3 × 500", true, 3, 500, resting},
	{"Plane: slow, 4 × 500", true, 4, 500, travelling(1, 4)},
	{"Plane: fast, 2 × 300", true, 2, 300, travelling(6, 15)},
	{"Plane: fast, 4 × 40", true, 4, 40, travelling(10, 30)},
	{"Plane: splitting, 4 × 1,000", true, 4, 1000, splitting},
	{"Plane: circling, 5 × 200", true, 5, 200, circling(1)},
	{"Plane: two that rotate, 5 × 400", true, 5, 400, circling(2)},
	{"Plane: along an arc, 2 × 2,000", true, 2, 2000, bending},
}

// draw moves each inner time by up to three tenths of the mean gap.
func (k kind) draw(random *rand.Rand) crowd {
	between := func(low, high float64) float64 { return low + (high-low)*random.Float64() }
	times := []float64{0}
	for i := 1; i < k.times-1; i++ {
		times = append(times, (float64(i)+between(-0.3, 0.3))/float64(k.times-1))
	}
	return crowd{k.plane, append(times, 1), k.size, k.motion(between)}
}
