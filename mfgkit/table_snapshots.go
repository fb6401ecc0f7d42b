package mfgkit

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit/internal/extent"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// The steps from the first time to the last, on a line and in the plane.
var fewestSteps, mostSteps = [2]int{24, 6}, [2]int{48, 16}

// The starting values of a game in time, in units of the crowd's width and of the time observed.
const (
	startingViscosity = 0.05
	leastCongestion   = 0.1
	homeCongestion    = 10 // more of it, at which a crowd that stays put rests where it was seen
	endStiffness      = 3000
)

var unitNames = map[time.Duration]string{time.Second: "seconds", time.Minute: "minutes", time.Hour: "hours", 24 * time.Hour: "days"}

// chooseClock keeps numbers as they are, and counts dates from the first in a usual unit.
func (c *chooser) chooseClock() {
	if !c.survey.timed {
		return
	}
	s, times := c.survey, instantsOf(c.survey.rows)
	origin, u := c.checkTimes(s, times[0]), &c.guess.units
	if u.FrameRate = s.frameRate; s.scale == table.PlainNumbers {
		// Steps are lost in rounding beside a far zero, such as that of Unix times.
		if c.timeOrigin != "" || math.Abs(origin) > 1e4*(times.last()-origin) {
			u.Clock = newClock(s.scale, origin/cmp.Or(s.frameRate, 1), 1)
		}
		return
	}
	unit := time.Second
	for _, usual := range calendarUnits {
		if unitNames[usual] != "" && 2*usual.Seconds() <= times.last()-times[0] {
			unit = usual
		}
	}
	u.Clock = newClock(s.scale, origin, cmp.Or(c.timeUnit, unit).Seconds())
}

// runsInTime is true of snapshots. Of positions that each have a time of their own, it is true
// if they depend on it.
func (c *chooser) runsInTime() bool {
	times := instantsOf(c.survey.rows)
	timed := c.survey.timed && len(times) > 1
	c.require(timed || !c.timed, "InTime", "%s has no column of times, or only one time; name it with Columns (--t), or drop InTime (--in-time)", c.path)
	if timed && !c.timed && c.kind == positioned && len(times) > mostSteps[c.dimensions-1]+1 && !c.dependsOnTime() {
		c.guess, timed = c.guess.chose("The positions show no change over their %d times, so those are ignored.", len(times)), false
	}
	if u := &c.guess.units; !timed {
		*u = units{Projection: u.Projection}
	}
	c.sayClock()
	return timed
}

func (c *chooser) sayClock() {
	if u := c.guess.units; u.Clock.Unit > 0 {
		c.guess = c.guess.chose("The game's time counts %s from %s.", u.timeUnitName(), u.describeTime(0))
	}
}

func (u units) timeUnitName() string {
	if u.timeScale() == table.PlainNumbers {
		return "the file's units"
	}
	unit := time.Duration(u.Clock.Unit * float64(time.Second))
	return cmp.Or(unitNames[unit], "units of "+unit.String())
}

// dependsOnTime is Pearson's test of independence between the quartiles of t and those of
// each coordinate.
func (c *chooser) dependsOnTime() bool {
	const classes, level = 4, 1e-3
	classifier := func(of func(row) float64) func(row) int {
		sorted := c.column(of)
		return func(at row) int {
			rank, _ := slices.BinarySearch(sorted, of(at))
			return rank * classes / len(sorted)
		}
	}
	period, total := classifier(func(at row) float64 { return at.T }), float64(len(c.survey.rows))
	for axis := range c.dimensions {
		var joint [classes][classes]float64
		var periods, places [classes]float64
		place, squares := classifier(along(axis)), 0.0
		for _, at := range c.survey.rows {
			i, j := period(at), place(at)
			joint[i][j], periods[i], places[j] = joint[i][j]+1, periods[i]+1, places[j]+1
		}
		for i := range classes {
			for j, count := range joint[i] {
				if expected := periods[i] * places[j] / total; expected > 0 {
					squares += (count - expected) * (count - expected) / expected
				}
			}
		}
		if (distuv.ChiSquared{K: (classes - 1) * (classes - 1)}).Survival(squares) < level {
			return true
		}
	}
	return false
}

// inTime lets a game run through the snapshots. Positions at its start inform m0. Other data
// inform it through the first step, so for them the game starts a step earlier.
func (c *chooser) inTime(guess Game) Game {
	times, most := instantsOf(c.survey.rows), mostSteps[c.dimensions-1]
	steps := extent.Steps(times, min(max(fewestSteps[c.dimensions-1], 2*(len(times)-1)), most/2+1), most)
	if c.survey.lattice != nil {
		steps = len(times) - 1
	}
	span := times.last() - times[0]
	dt := span / float64(steps)
	guess = guess.chose("The game runs through the %d times from %s to %s in %d steps.",
		len(times), guess.units.describeTime(times[0]), guess.units.describeTime(times.last()), steps)
	if c.kind == positioned {
		guess = guess.Evolve(span, steps).StartTime(times[0])
	} else {
		guess = guess.Evolve(span+dt, steps+1).StartTime(times[0] - dt)
	}
	if shift := extent.Misalignment(times, dt); c.kind == positioned && shift > 1e-3*dt {
		guess = guess.chose("Each position counts at the nearest step, which moves its time by up to %.2g.", shift)
	}
	if guess.err != nil {
		return guess
	}
	return c.withCosts(guess, times, dt)
}

// withCosts starts the game as a bridge from the first snapshot to the last.
func (c *chooser) withCosts(guess Game, times instants, dt float64) Game {
	grid, span := guess.spec.Mesh, times.last()-times[0]
	byStep := map[int][]row{}
	for _, at := range c.survey.rows {
		step := int(math.Round((at.T - times[0]) / dt))
		byStep[step] = append(byStep[step], at)
	}
	var crowds [][]float64
	for _, step := range slices.Sorted(maps.Keys(byStep)) {
		crowds = append(crowds, c.crowd(byStep[step], grid))
	}
	_, deviations := moments(c.survey.rows, c.weight)
	width := max(floats.Norm(deviations[:], 2), grid.Axes[0].Spacing())
	diffusivity := width * width / span

	// Two snapshots cannot tell V. As far as they overlap, the places that were seen are also
	// the likely ways between them, so V starts as the cost that keeps a crowd there.
	home := 0.0
	if len(crowds) == 2 {
		home = homeCongestion * math.Pow(overlap(crowds[0], crowds[1]), 2) * diffusivity / span
	}
	nu, congestion := startingViscosity*diffusivity, leastCongestion*diffusivity/span+home
	guess = guess.Viscosity(nu).Coupling(Log(congestion)).CostValues(grid.Expand(costOf(c.crowd(c.survey.rows, grid), home)))

	// Under a stiff terminal coupling the last density is about exp(-g / stiffness), whatever
	// V and ν are. So g follows the last snapshot, and leaves them to those in between.
	stiffness := endStiffness * diffusivity
	guess = guess.TerminalCoupling(func(_, _ float64) Coupling { return Log(stiffness) })
	guess.spec.Terminal = costOf(crowds[len(crowds)-1], stiffness)
	return guess.withInitial("Guess", crowds[0], 1).
		chose("It has f = %.3g log m. m0 and the terminal cost start from the first and the last snapshot, and ν at %.3g.", congestion, nu)
}

// costOf returns the cost under which a log coupling of this scale gives a density its shape.
func costOf(shape []float64, scale float64) []float64 {
	cost := make([]float64, len(shape))
	for n, m := range shape {
		cost[n] = -scale * math.Log(m)
	}
	return cost
}

// overlap is Bhattacharyya's coefficient of two densities: 1 if they are the same, and 0 if they
// share no place.
func overlap(a, b []float64) (sum float64) {
	for n := range a {
		sum += math.Sqrt(a[n] * b[n])
	}
	return sum / math.Sqrt(floats.Sum(a)*floats.Sum(b))
}

// weight is how much of the crowd a row stands for.
func (t Table) weight(at row) float64 {
	if t.kind == positioned && t.names[roleWeight] == "" {
		return 1
	}
	return max(at.value, 0)
}

func moments(rows []row, weight func(row) float64) (means, deviations [2]float64) {
	values, weights := make([]float64, len(rows)), make([]float64, len(rows))
	for axis := range means {
		for i, at := range rows {
			values[i], weights[i] = along(axis)(at), weight(at)
		}
		means[axis], deviations[axis] = stat.PopMeanStdDev(values, weights)
	}
	return means, deviations
}
