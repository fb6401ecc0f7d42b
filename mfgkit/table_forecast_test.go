package mfgkit

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// Free walkers keep their velocity. Under the toll (ω y)²/2 they swing as ÿ = ω² y to the same last
// velocity, so the way from y₀ ends at (y₀ + v sinh(ωT)/ω) / cosh(ωT). Their jitter narrows alike.
func TestWalkersWhoGoStraightAnswerATollAsTheyShould(t *testing.T) {
	t.Parallel()
	const walkers, frames, horizon, start, width, speed, nu, omega = 300, 41, 10, -3, 0.6, 0.6, 0.002, 0.1
	var place float64
	table := generated(t, "id,t,x", walkers*frames, func(i int, random *rand.Rand) string {
		const dt = horizon / (frames - 1.0)
		if place += speed*dt + math.Sqrt(2*nu*dt)*random.NormFloat64(); i%frames == 0 {
			place = start + width*random.NormFloat64()
		}
		return fmt.Sprint(i/frames, ",", float64(i%frames)*dt, ",", place)
	})
	fit := Must(table.Tracks().Infer().Fit())
	forecast := Must(fit.WhatIf(func(g Game) Game {
		return g.AddCost(func(x, _ float64) float64 { return omega * omega * x * x / 2 })
	}).Solve())
	moments := func(s *Solution) (mean, sd float64) {
		m, places := s.Density().Values(), s.Density().Grid().Axes()[0].Nodes
		return stat.PopMeanStdDev(places, m[len(m)-len(places):])
	}
	_, _, shift := forecast.Compare(func(s *Solution) float64 { mean, _ := moments(s); return mean })
	_, _, narrowing := forecast.Compare(func(s *Solution) float64 { _, sd := moments(s); return math.Log(sd) })
	want := (start+speed*math.Sinh(omega*horizon)/omega)/math.Cosh(omega*horizon) - (start + speed*horizon)
	near(t, "the shift of the last crowd", shift.Value, want, min(0.3*math.Abs(want), 3*shift.SD))
	after := math.Pow(width/math.Cosh(omega*horizon), 2) + 2*nu*math.Tanh(omega*horizon)/omega
	want = math.Log(after/(width*width+2*nu*horizon)) / 2
	near(t, "the logarithm of its narrowing", narrowing.Value, want, min(0.3*math.Abs(want), 3*narrowing.SD))
}

func TestDrawsOfACongestionThatMayVanishAreNormalAndPositive(t *testing.T) {
	t.Parallel()
	table := generated(t, "t,x", 3000, func(i int, random *rand.Rand) string {
		at := float64(i % 3)
		return fmt.Sprint(at, ",", at+math.Sqrt(1+at/2)*random.NormFloat64())
	})
	fit := Must(table.Positions().Infer().Fit())
	var faint, strong int
	for _, game := range Must(fit.Samples(200, 1)) {
		f, _ := game.spec.Coupling(0).Marginal(1)
		if ratio := f / fit.Parameters().Scale.Value; !(ratio > 0) || ratio > 8 {
			strong++
		} else if ratio < 0.1 {
			faint++
		}
	}
	if faint < 2 || strong > 0 {
		t.Errorf("of 200 draws, %d have hardly any congestion and %d an absurd one", faint, strong)
	}
}

// Walkers on a line take the nearer of its two ends.
func TestACrowdTurnsRoundWhenItsDoorCloses(t *testing.T) {
	t.Parallel()
	const length, frame = 10, 0.2
	text, random := "id,t,x\n", rand.New(rand.NewPCG(1, 2))
	for id := range 120 {
		place := 2 + 6*random.Float64()
		for k, way := 0.0, math.Copysign(frame, place-length/2); place > 0 && place < length; k++ {
			text += fmt.Sprintln(id, ",", k*frame, ",", place)
			place += way + 0.05*random.NormFloat64()
		}
	}
	fit := reloaded(t, Must(ReadTable(writeFile(t, "room.csv", text)).Tracks().Infer().Fit()))
	door := Must(fit.NearestDoor(Point{X: length}))
	after := Must(fit.WhatIf(func(g Game) Game { return g.Close(door.Covers) }).Samples(4).Solve())
	near(t, "the velocity of those who were bound for the door", Must(after.Predict(Point{X: 5, T: 1}))[0].Velocity[0], -1, 0.3)
	if left := Must(after.Predict(Point{X: length - 0.5, T: 4}))[0].Density; left > 1 {
		t.Errorf("%.1f walkers a metre wait at the closed door", left)
	}
}
