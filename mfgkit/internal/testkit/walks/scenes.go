package walks

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// Pace is the mean speed of those who have somewhere to go.
const Pace = 1.25

// lane draws from the density that laneShare gives across the hall.
func lane(random *rand.Rand) float64 { return math.Acos(1-2*random.Float64()) * Width / math.Pi }

func laneShare(y float64) float64 { return math.Pi / (2 * Width) * math.Sin(math.Pi*y/Width) }

func beyondEnds(w Walker) bool { return w.X < 0 || w.X > Length }

// Stream walks straight along the hall, mostly in its middle, at speeds from 1 to 1.5.
func Stream() Scene {
	const rate = 1.5
	return Scene{
		Duration: 100, Frame: 0.2, Rate: rate, Leaves: beyondEnds,
		Appear:  func(random *rand.Rand) Walker { return Walker{Y: lane(random), VX: Pace + (random.Float64()-0.5)/2} },
		Density: func(_, y float64) float64 { return rate * laneShare(y) * 2 * math.Log(1.5) },
	}
}

// Counterflow is [Stream] with half of the walkers going the other way.
func Counterflow() Scene {
	s := Stream()
	s.Appear = func(random *rand.Rand) Walker {
		w := Stream().Appear(random)
		if random.IntN(2) == 0 {
			w.X, w.VX = Length, -w.VX
		}
		return w
	}
	return s
}

// Huddle wanders about the middle of the hall, in the Gaussian density of Ornstein and Uhlenbeck.
func Huddle() Scene {
	const walkers, nu, alongX, alongY = 40, 0.05, 1.2, 0.5 // the last two are standard deviations
	return Scene{
		Duration: 60, Frame: 0.5, Initial: walkers, Viscosity: nu,
		Appear: func(random *rand.Rand) Walker {
			return Walker{X: Length/2 + alongX*random.NormFloat64(), Y: Width/2 + alongY*random.NormFloat64()}
		},
		Steer: func(w Walker) (_, _ float64) {
			return nu * (Length/2 - w.X) / (alongX * alongX), nu * (Width/2 - w.Y) / (alongY * alongY)
		},
		Density: func(x, y float64) float64 {
			return walkers * distuv.Normal{Mu: Length / 2, Sigma: alongX}.Prob(x) * distuv.Normal{Mu: Width / 2, Sigma: alongY}.Prob(y)
		},
	}
}

// Carousel circles the middle of the hall, with radii from 1 to 1.8.
func Carousel() Scene {
	return Scene{
		Duration: 30, Frame: 0.2, Initial: 40,
		Appear: func(random *rand.Rand) Walker {
			sine, cosine := math.Sincos(2 * math.Pi * random.Float64())
			radius := 1 + 0.8*random.Float64()
			return Walker{X: Length/2 + radius*cosine, Y: Width/2 + radius*sine}
		},
		Steer: func(w Walker) (_, _ float64) { return (Width/2 - w.Y) / 4, (w.X - Length/2) / 4 },
	}
}

// Fork enters in the middle of one end, and leaves by the two corners of the other. About a third
// take the upper one.
func Fork() Scene {
	s := Stream()
	s.Density, s.Viscosity = nil, 0.002
	s.Appear = func(random *rand.Rand) Walker { return Walker{Y: 1.3 + random.Float64()} }
	s.Steer = func(w Walker) (_, _ float64) {
		if w.X < 3 {
			return Pace, 0
		}
		return towards(w, Length+2, map[bool]float64{true: Width}[w.Y > Width/2], Pace)
	}
	s.Leaves = func(w Walker) bool { return w.X > Length }
	return s
}

func towards(w Walker, x, y, speed float64) (vx, vy float64) {
	distance := math.Hypot(x-w.X, y-w.Y)
	return speed * (x - w.X) / distance, speed * (y - w.Y) / distance
}

// Evacuation starts evenly spread, and leaves by a door in the middle of the far end.
func Evacuation() Scene {
	return Scene{
		Duration: 16, Frame: 0.2, Initial: 100, Viscosity: 0.01,
		Appear: func(random *rand.Rand) Walker {
			return Walker{X: Length * random.Float64(), Y: Width * random.Float64()}
		},
		Steer:  func(w Walker) (_, _ float64) { return towards(w, Length+0.5, Width/2, 0.5) },
		Leaves: func(w Walker) bool { return w.X > Length && math.Abs(w.Y-Width/2) < 0.8 },
	}
}

// Procession is a Gaussian group that crosses half of the hall, and hardly spreads.
func Procession() Scene {
	return Scene{
		Duration: 16, Frame: 0.2, Initial: 100, Viscosity: 0.005,
		Appear: func(random *rand.Rand) Walker {
			return Walker{X: 2.5 + 0.7*random.NormFloat64(), Y: Width/2 + 0.5*random.NormFloat64(), VX: 0.3}
		},
	}
}
