package main

import (
	"fmt"
	"math"
	"math/rand/v2"

	"example.org/surrogate-mfg/mfgkit"
)

// A world is a family of games.
type world struct {
	name string
	draw func(*rand.Rand) instance
}

// A dice draws a world's parameters.
type dice struct{ *rand.Rand }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

// bump is a Gaussian of this height. On a line, y is 0.
func bump(height, x, y, width float64) field {
	return func(u, v float64) float64 { return height * math.Exp(-((u-x)*(u-x)+(v-y)*(v-y))/(2*width*width)) }
}

func sum(terms ...field) field {
	return func(x, y float64) (total float64) {
		for _, term := range terms {
			total += term(x, y)
		}
		return total
	}
}

func level(value float64) field { return func(_, _ float64) float64 { return value } }

// pull costs this much at a distance of 1 from a point.
func pull(stiffness, x, y float64) field {
	return func(u, v float64) float64 { return stiffness * ((u-x)*(u-x) + (v-y)*(v-y)) }
}

func inTime(grid mfgkit.Grid, horizon float64, steps int, nu float64) mfgkit.Game {
	return mfgkit.TimeDependent(grid, horizon, steps).Scheme(mfgkit.HeatKernel).Viscosity(nu)
}

var worlds = []world{
	{"Two wells on a line, f = m², 5 × 1,500 positions", func(r *rand.Rand) instance {
		d := dice{r}
		nu, left, right := d.between(0.03, 0.08), d.between(1, 1.5), d.between(2.5, 3)
		game := inTime(mfgkit.Box(400).Length(4), 4, 96, nu).Coupling(mfgkit.Power(2, d.between(0.1, 0.6))).
			Cost(sum(bump(-d.between(0.1, 0.3), left, 0, 0.35), bump(-d.between(0.2, 0.4), right, 0, 0.45))).Initial(sum(level(0.1), bump(1, 1.6, 0, 0.7)))
		return instance{game: game, nu: nu, toll: bump(0.12, right, 0, 0.5), times: []float64{2, 4}, watch: positions(1500, 0, 1, 2, 3, 4), Rand: r}
	}},
	{"A fast herd on a line, f = 0, counts of 2,000 at 5 uneven times", func(r *rand.Rand) instance {
		d := dice{r}
		nu, hill := d.between(0.1, 0.3), d.between(12, 18)
		game := inTime(mfgkit.Box(480).Length(30), 10, 120, nu).Coupling(mfgkit.NoCoupling()).
			Cost(sum(bump(d.between(0.3, 0.6), hill, 0, 3), bump(-d.between(0.1, 0.3), 8, 0, 3))).Initial(bump(1, 5, 0, 1)).Terminal(pull(0.1, 28, 0))
		return instance{game: game, nu: nu, toll: bump(0.15, hill+3, 0, 3), times: []float64{5, 10}, watch: counts(2000, 8, 0, 2.5, 5, 6.25, 10), Rand: r}
	}},
	{"A wave on a line, f = log m, 6 × 60 values", func(r *rand.Rand) instance {
		d := dice{r}
		nu, phase, depth := d.between(0.01, 0.03), d.between(0, 2*math.Pi), d.between(0.1, 0.2)
		game := inTime(mfgkit.Box(400), 1, 100, nu).Coupling(mfgkit.Log(d.between(0.02, 0.1))).
			Cost(func(x, _ float64) float64 { return depth * math.Sin(7*x+phase) }).Initial(sum(level(0.3), bump(1, d.between(0.2, 0.8), 0, 0.15)))
		return instance{game: game, nu: nu, toll: bump(0.08, d.between(0.3, 0.7), 0, 0.12), times: []float64{0.5, 1}, watch: values(60, 0.05, 0, 0.2, 0.4, 0.6, 0.8, 1), Rand: r}
	}},
	{"A curved valley in the plane, f = m, 5 × 2,000 positions", func(r *rand.Rand) instance {
		d := dice{r}
		nu, bend, depth := d.between(0.02, 0.05), d.between(0.4, 1), d.between(0.05, 0.12)
		game := inTime(mfgkit.Box(84, 56).Length(6, 4), 6, 32, nu).Coupling(mfgkit.Power(1, d.between(0.02, 0.15))).
			Cost(func(x, y float64) float64 { return bump(-depth, 0, 1.6+bend*math.Sin(math.Pi*x/6), 0.6)(0, y) }).
			Initial(bump(1, 1.2, 1.8, 0.55)).Terminal(pull(0.08, 6, 2))
		return instance{game: game, nu: nu, toll: bump(0.06, 3, 2.3, 0.7), times: []float64{3, 6}, watch: positions(2000, 0, 1.5, 3, 4.5, 6), Rand: r}
	}},
	{"Round a pillar, f = m, 5 × 2,000 positions and a floor plan", func(r *rand.Rand) instance {
		d := dice{r}
		nu, low := d.between(0.06, 0.12), 1.5+0.25*float64(r.IntN(3))
		pillar := func(x, y float64) bool { return x > 2.5 && x < 3.5 && y > low && y < low+0.75 }
		game := inTime(mfgkit.Box(72, 48).Length(6, 4).Obstacles(pillar), 6, 48, nu).Coupling(mfgkit.Power(1, d.between(0.1, 0.5))).
			Cost(bump(-d.between(0.1, 0.25), 4.8, d.between(1.5, 2.5), 0.9)).Initial(bump(1, 1.1, 2, 0.7))
		plan := fmt.Sprintf("POLYGON ((0 0, 6 0, 6 4, 0 4, 0 0), (2.5 %[1]g, 3.5 %[1]g, 3.5 %[2]g, 2.5 %[2]g, 2.5 %[1]g))", low, low+0.75)
		return instance{game: game, nu: nu, toll: bump(0.12, 3.6, 3, 0.8), times: []float64{3, 6}, plan: plan, watch: positions(2000, 0, 1.5, 3, 4.5, 6), Rand: r}
	}},
	{"A gathering in the plane, f = m, 500 tracks", func(r *rand.Rand) instance {
		d := dice{r}
		nu, x, y := d.between(0.06, 0.12), d.between(2.5, 3.5), d.between(1.5, 3.5)
		game := inTime(mfgkit.Box(60, 60).Length(5, 5), 10, 40, nu).Coupling(mfgkit.Power(1, d.between(0, 0.4)/500+1e-9)).
			Cost(bump(-d.between(0.12, 0.25), x, y, 0.9)).Initial(sum(level(0.1), bump(1, 1.3, 2, 0.9))).Mass(500)
		return instance{game: game, nu: nu, toll: bump(0.08, x, y, 0.9), times: []float64{5, 10}, watch: tracks(10, 0.25, nil), Rand: r}
	}},
	{"A corridor that empties by two doors, f = m, 600 tracks", func(r *rand.Rand) instance {
		d := dice{r}
		nu, grid := d.between(0.04, 0.1), mfgkit.Box(402).Origin(-0.025).Length(10.05).Exits(func(x, _ float64) bool { return x < 0 || x > 10 })
		game := inTime(grid, 12, 120, nu).Coupling(mfgkit.Power(1, d.between(0.02, 0.2)/600)).
			Cost(sum(level(d.between(0.06, 0.1)), bump(d.between(0.03, 0.08), d.between(2, 8), 0, 1.2))).Initial(bump(1, d.between(4.5, 5.5), 0, 1.8)).
			Terminal(func(x, _ float64) float64 { return 0.4 * min(x, 10-x) }).Mass(600)
		return instance{game: game, nu: nu, toll: bump(0.06, 7, 0, 1.2), times: []float64{3, 6}, watch: tracks(12, 0.2, nil), Rand: r}
	}},
	{"A room that empties with little jitter, f = m, 250 tracks", func(r *rand.Rand) instance {
		d := dice{r}
		nu, doors := d.between(0.02, 0.04), func(x, y float64) bool { return y > 9 && math.Abs(math.Abs(x-3.5)-2) < 0.7 }
		grid := mfgkit.Box(70, 91).Length(7, 9.1).Exits(doors).Obstacles(func(x, y float64) bool { return y > 9 && !doors(x, y) })
		game := inTime(grid, 15, 60, nu).Coupling(mfgkit.Power(1, d.between(0.004, 0.02))).
			Cost(sum(level(d.between(0.2, 0.3)), bump(d.between(0.04, 0.1), d.between(2.5, 4.5), d.between(4.5, 6), 1))).Initial(bump(1, d.between(3, 4), 2, 1.1)).
			Terminal(func(x, y float64) float64 { return 0.7 * math.Hypot(9-y, math.Abs(x-3.5)-2) }).Mass(250)
		return instance{game: game, nu: nu, toll: bump(0.06, 5, 6, 1), times: []float64{5, 8}, watch: tracks(15, 0.25, nil), Rand: r}
	}},
	{"A steady hall with two doors, f = m, 900 tracks", func(r *rand.Rand) instance { return hall(dice{r}, false)(3, 300) }},
	{"The same hall, where the crowd slows, 900 tracks", func(r *rand.Rand) instance { return hall(dice{r}, true)(3, 300) }},
	{"That hall at three inflows, 3 × 600 tracks", func(r *rand.Rand) instance {
		recording := hall(dice{r}, true)
		middle := recording(3, 200)
		middle.others = []instance{recording(1.5, 400), recording(4, 150)}
		return middle
	}},
}

// hall is solved by the upwind scheme, on cells so fine that it adds a seventh to ν. It returns its
// recordings, in which so many enter in a unit of time.
func hall(d dice, slows bool) func(rate, duration float64) instance {
	nu, doors := d.between(0.15, 0.25), func(x, y float64) bool { return x > 8 && math.Abs(math.Abs(y-2.5)-1.5) < 0.5 }
	grid := mfgkit.Box(161, 100).Length(8.05, 5).Exits(doors).Obstacles(func(x, y float64) bool { return x > 8 && !doors(x, y) })
	game := mfgkit.Stationary(grid).Viscosity(nu).Coupling(mfgkit.Power(1, d.between(0.05, 0.2))).
		Cost(sum(level(d.between(0.4, 0.6)), bump(d.between(0.1, 0.3), d.between(3, 5), d.between(1.5, 3.5), 0.9)))
	if slows {
		game = game.Slowing(mfgkit.SlowingLaw(d.between(1.2, 2), 0.6, 2))
	}
	return func(rate, duration float64) instance {
		entrance := func(x, y float64) float64 {
			if x < 0.1 && math.Abs(y-2.5) < 1 {
				return rate / 0.2
			}
			return 0
		}
		return instance{game: game.Inflow(entrance), nu: nu, toll: bump(0.2, 5.5, 3.7, 1), times: []float64{0}, watch: tracks(duration, 0.25, entrance), Rand: d.Rand}
	}
}
