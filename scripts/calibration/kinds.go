package main

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit"
)

// kind is a family of problems. A clean one has no cause, which is otherwise the keys, between
// spaces, of the warnings or the rejected assumptions that would name its fault.
type kind struct {
	name, cause string
	draw        func(world) trial
}

const noise = 0.02

var (
	ring   = mfgkit.Stationary(mfgkit.Torus(64)).Viscosity(0.1).Coupling(mfgkit.Log(1))
	line   = mfgkit.Stationary(mfgkit.Box(64)).Viscosity(0.05).Coupling(mfgkit.Log(1))
	torus  = mfgkit.Stationary(mfgkit.Torus(20, 20)).Viscosity(0.1).Coupling(mfgkit.Log(1))
	room   = mfgkit.Stationary(mfgkit.Box(20, 20)).Viscosity(0.1).Coupling(mfgkit.Log(1))
	square = ring.Coupling(mfgkit.Power(2, 1))
)

func bunched(x, _ float64) float64 { return 0.2 + math.Exp(-(x-0.3)*(x-0.3)/0.02) }

// corridor is a game in time, on a grid so many times finer than the fit's.
func corridor(fineness int) mfgkit.Game {
	return mfgkit.TimeDependent(mfgkit.Box(32*fineness), 1, 12*fineness).Viscosity(0.05).Coupling(mfgkit.Log(1)).Initial(bunched)
}

// plain recovers a cost from so many readings with their noise stated.
func plain(guess mfgkit.Game, count int, draw func(world) cost) func(world) trial {
	return func(w world) trial {
		o := w.play(guess.Cost(draw(w)))
		return o.fit(mfgkit.Infer(guess), o.readings(count, noise))
	}
}

// withCosts has readings of both fields of one game, and a problem about another.
func withCosts(truth mfgkit.Game, problem mfgkit.Problem) func(world) trial {
	return func(w world) trial {
		o := w.play(truth.Cost(w.smoothLine()))
		return o.fit(problem.CostData(o.costs(40, noise)), o.readings(200, noise))
	}
}

// spoilt changes the readings of a smooth cost before the fit sees them.
func spoilt(guess mfgkit.Game, count int, change func(world, mfgkit.Observations) mfgkit.Observations) func(world) trial {
	return func(w world) trial {
		draw := w.smoothLine
		if guess.Grid().Dimensions() == 2 {
			draw = w.smoothPlane
		}
		o := w.play(guess.Cost(draw()))
		return o.fit(mfgkit.Infer(guess), change(w, o.readings(count, noise)))
	}
}

func kinds() []kind { return slices.Concat(costKinds(), dataKinds(), unknownKinds(), faultyKinds()) }

func costKinds() []kind {
	pillar := mfgkit.Stationary(mfgkit.Box(20, 20).Obstacles(func(x, y float64) bool { return math.Abs(x-0.5) < 0.06 && y < 0.6 })).Viscosity(0.1).Coupling(mfgkit.Log(1))
	return []kind{
		{"Smooth, on a ring", "", plain(ring, 100, world.smoothLine)},
		{"Smooth, on a torus", "", plain(torus, 300, world.smoothPlane)},
		{"Hills in a room", "", plain(room, 300, world.hills)},
		{"Hills in a room with a wall", "", plain(pillar, 300, world.hills)},
		{"Step on a line", "sharp_feature outliers", plain(line, 200, func(w world) cost { return w.across(false, step) })},
		{"Step in a room", "sharp_feature outliers", plain(room, 600, func(w world) cost { return w.across(true, step) })},
		{"Ridge on a line", "sharp_feature outliers", plain(line, 200, func(w world) cost { return w.across(false, ridge) })},
		{"Ridge in a room", "sharp_feature outliers", plain(room, 400, func(w world) cost { return w.across(true, ridge) })},
		{"Narrow well on a ring", "sharp_feature outliers", plain(ring, 200, func(w world) cost { return sum(w.smoothLine(), w.well(1.5, 0.02, false)) })},
		{"Narrow well on a torus", "sharp_feature outliers", plain(torus, 400, func(w world) cost { return sum(w.smoothPlane(), w.well(2, 0.04, true)) })},
		{"Rough, on a ring", "", plain(ring, 200, func(w world) cost { return w.waves(0.4, 31, 0, 1) })},
		{"Rough, on a torus", "", plain(torus, 400, func(w world) cost { return w.waves(0.15, 9, 9, 1.5) })},
		{"Weak signal on a ring", "", plain(ring, 60, func(w world) cost { return w.waves(0.012, 3, 0, 1) })},
		{"Weak signal on a torus", "", plain(torus, 200, func(w world) cost { return w.waves(0.008, 2, 2, 1) })},
	}
}

func dataKinds() []kind {
	counted := func(guess mfgkit.Game, mean, group float64) func(world) trial {
		return func(w world) trial {
			o := w.play(guess.Cost(w.smoothLine()))
			return o.fit(mfgkit.Infer(guess), o.counts(mean, group))
		}
	}
	seen := func(count int) func(world) trial {
		return func(w world) trial {
			o := w.play(room.Cost(w.hills()))
			return o.fit(mfgkit.Infer(room), mfgkit.Must(o.truth.Simulate(count, w.seed)).Positions())
		}
	}
	unstated := func(_ world, data mfgkit.Observations) mfgkit.Observations { return stated(data, 0) }
	return []kind{
		{"12 readings", "", plain(ring, 12, world.smoothLine)},
		{"20 readings, noise unstated", "", spoilt(ring, 20, unstated)},
		{"Noise unstated, on a torus", "", spoilt(torus, 300, unstated)},
		{"Two instruments, noises unstated", "", func(w world) trial {
			o := w.play(ring.Cost(w.smoothLine()))
			return o.fit(mfgkit.Infer(ring), stated(o.readings(30, 0.002), 0), stated(o.readings(100, 0.1), 0))
		}},
		{"Readings on half of the ring", "", func(w world) trial {
			o, points := w.play(ring.Cost(w.smoothLine())), make([]mfgkit.Point, 60)
			for i := range points {
				points[i].X = w.between(0, 0.5)
			}
			return o.fit(mfgkit.Infer(ring), o.truth.Density().Measure(points, noise, w.seed))
		}},
		{"Small counts, 2 a cell", "", counted(square, 2, 1)},
		{"Counts of groups", "", counted(ring, 100, 4)},
		{"200 positions in a room", "", seen(200)},
		{"5,000 positions in a room", "", seen(5000)},
	}
}

func unknownKinds() []kind {
	inTime := func(truth mfgkit.Game, problem mfgkit.Problem) func(world) trial {
		return func(w world) trial {
			o := w.play(truth.Cost(w.smoothLine()))
			return o.fit(problem, o.readings(200, noise))
		}
	}
	flatter := square.Coupling(mfgkit.Power(1.5, 1.5))
	return []kind{
		{"α and F's scale unknown", "", withCosts(square, mfgkit.Infer(flatter).UnknownCoupling(mfgkit.PowerLaw()).UnknownScale())},
		{"Any convex F", "", withCosts(ring, mfgkit.Infer(flatter).UnknownCoupling(mfgkit.AnyConvex()))},
		{"α and ν unknown, V never read", "", inTime(square, mfgkit.Infer(square.Coupling(mfgkit.Power(1.2, 1)).Viscosity(0.2)).UnknownCoupling(mfgkit.PowerLaw()).UnknownViscosity())},
		{"Mass unknown", "", inTime(ring.Mass(3), mfgkit.Infer(ring).UnknownMass())},
		{"In time, ν and q unknown", "", inTime(corridor(1), mfgkit.Infer(corridor(1).Viscosity(0.1).Exponent(2.4)).UnknownViscosity().UnknownExponent())},
		{"In time, m0 unknown", "", inTime(corridor(1), mfgkit.Infer(corridor(1).Initial(func(_, _ float64) float64 { return 1 })).UnknownInitial())},
		{"Data from a finer grid, with Continuum", "", fromFinerGrid(mfgkit.Problem.Continuum)},
	}
}

// fromFinerGrid has data from a grid eight times as fine, and scores the fit against that.
func fromFinerGrid(option func(mfgkit.Problem) mfgkit.Problem) func(world) trial {
	return func(w world) trial {
		cost := w.smoothLine()
		fine, coarse := w.play(corridor(8).Cost(cost)), w.play(corridor(1).Cost(cost))
		points := coarse.readings(300, noise).Points()
		t := coarse.fit(option(mfgkit.Infer(corridor(1)).CostData(coarse.costs(20, noise)).UnknownViscosity().UnknownExponent()), fine.truth.Density().Measure(points, noise/2, w.seed))
		// A cost in time is the public way to a field of any values at the sites.
		t.density = mfgkit.Must(corridor(1).CostInTime(func(x, _, time float64) float64 {
			return mfgkit.Must(fine.truth.Density().At(mfgkit.Point{X: x, T: time}))
		}).Solve()).Cost()
		return t
	}
}

func faultyKinds() []kind {
	gross := func(statedNoise float64, spoil func(float64) float64) func(world, mfgkit.Observations) mfgkit.Observations {
		return func(_ world, data mfgkit.Observations) mfgkit.Observations {
			return changed(data, statedNoise, func(i int, value float64) float64 {
				if i%50 == 0 {
					return spoil(value)
				}
				return value
			})
		}
	}
	fivefold := func(value float64) float64 { return 5 * value }
	heavy := func(w world, data mfgkit.Observations) mfgkit.Observations {
		return changed(data, 0, func(_ int, value float64) float64 {
			return value + distuv.StudentsT{Sigma: 2 * noise, Nu: 3, Src: w.Rand}.Rand()
		})
	}
	copied := func(_ world, data mfgkit.Observations) mfgkit.Observations {
		return mfgkit.Values(slices.Repeat(data.Points(), 5), slices.Repeat(data.Values(), 5), 0)
	}
	understated := func(_ world, data mfgkit.Observations) mfgkit.Observations { return stated(data, noise/4) }
	shifted := corridor(1).Initial(func(x, y float64) float64 { return bunched(x-0.1, y) })
	return []kind{
		{"2% outliers, noise stated", "outliers", spoilt(ring, 200, gross(noise, fivefold))},
		{"2% outliers, noise unstated", "outliers", spoilt(torus, 400, gross(0, fivefold))},
		{"2% sentinels", "outliers", spoilt(torus, 300, gross(0, func(float64) float64 { return -999 }))},
		{"Heavy-tailed noise", "outliers", spoilt(ring, 200, heavy)},
		{"Every row five times", "copies", spoilt(ring, 40, copied)},
		{"Noise understated fourfold", "large_residuals understated_noise", spoilt(torus, 300, understated)},
		{"False F: a logarithm taken for m", "coupling", withCosts(ring, mfgkit.Infer(ring.Coupling(mfgkit.Power(1, 1))))},
		{"False scale of F, by 20%", "scale", withCosts(square, mfgkit.Infer(square.Coupling(mfgkit.Power(1.5, 1.2))).UnknownCoupling(mfgkit.PowerLaw()))},
		{"False ν, by 30%", "nu", withCosts(ring, mfgkit.Infer(ring.Viscosity(0.13)))},
		{"False mass, by 10%", "mass", withCosts(ring.Mass(1.1), mfgkit.Infer(ring))},
		{"False q, in time", "q", withCosts(corridor(1).Exponent(2.5), mfgkit.Infer(corridor(1)))},
		{"False m0", "m0", withCosts(shifted, mfgkit.Infer(corridor(1)))},
		{"Data from a finer grid", "grid", fromFinerGrid(func(p mfgkit.Problem) mfgkit.Problem { return p })},
	}
}
