package ingest

import (
	"cmp"
	"math"
	"slices"
	"time"

	"example.org/surrogate-mfg/mfgkit/internal/fault"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

var calendarUnits = []time.Duration{time.Second, time.Minute, time.Hour, 24 * time.Hour, 7 * 24 * time.Hour}

// Instants are the distinct times of a file, in order and in its own scale.
type Instants []float64

// InstantsOf returns those of some rows.
func InstantsOf(rows []Row) Instants {
	times := make(Instants, len(rows))
	for i, at := range rows {
		times[i] = at.T
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// Last returns the latest.
func (times Instants) Last() float64 { return times[len(times)-1] }

func (times Instants) gaps() (least, most float64) {
	least = math.Inf(1)
	for i := 1; i < len(times); i++ {
		least, most = min(least, times[i]-times[i-1]), max(most, times[i]-times[i-1])
	}
	return least, most
}

// oneEachStep reports whether there is a time for each step, and perhaps one for the start,
// as evenly spaced as months are.
func (times Instants) oneEachStep(steps int) bool {
	least, most := times.gaps()
	return (len(times) == steps || len(times) == steps+1) && most <= 1.11*least
}

// originOf refuses settings that do not suit a file's times, and returns the origin, or
// else the first time.
func (t Source) originOf(s Survey, first float64) (float64, error) {
	var f fault.First
	plain := s.Scale == table.PlainNumbers
	f.Require(plain || s.FrameRate == 0, t.Path, "its times are dates or clock times, not frames; set TimeUnit (--time-unit) in place of FrameRate (--fps)")
	f.Require(!plain || t.TimeUnit == 0, t.Path, "its times are plain numbers; set FrameRate (--fps) in place of TimeUnit (--time-unit)")
	if t.TimeOrigin == "" {
		return first, f.Err
	}
	origin, scale, err := table.ParseTime(t.TimeOrigin, t.Options.DateOrder)
	f.Inherit("TimeOrigin", err)
	f.Require(scale == s.Scale, "TimeOrigin", "%q is not of the same kind as the times in %s, such as %s", t.TimeOrigin, t.Path, s.Scale.Format(first))
	return origin, f.Err
}

// placeTimes turns a file's times into the game's, by the game's clock if it has one that suits.
func (r *reader) placeTimes(s Survey) {
	s.FrameRate = s.FrameRateUnder(r.units)
	r.units.FrameRate = s.FrameRate
	times := InstantsOf(s.Rows)
	origin, err := r.originOf(s, times[0])
	r.Err = err
	if r.units.Clock == (format.Clock{}) || r.units.TimeScale() != s.Scale || (r.TimeOrigin != "" || r.TimeUnit > 0) && !r.agreesWithClock(origin) {
		r.setClock(s, times, origin)
	}
	Place(r.units, s.Rows)
}

// agreesWithClock reports whether the game's clock came from the table's own settings.
func (r *reader) agreesWithClock(origin float64) bool {
	return (r.TimeOrigin == "" || origin/cmp.Or(r.units.FrameRate, 1) == r.units.Clock.Zero) && (r.TimeUnit == 0 || r.TimeUnit.Seconds() == r.units.Clock.Unit)
}

// setClock takes numbers that meet the game's interval for its own times. Other times are
// laid over its steps, and a warning says how.
func (r *reader) setClock(s Survey, times Instants, from float64) {
	plain, perFrame := s.Scale == table.PlainNumbers, cmp.Or(s.FrameRate, 1)
	start, end := r.timed.Interval()
	unit := cmp.Or(s.FrameRate, r.TimeUnit.Seconds()) // of the file's time, to one of the game's
	place := func(from, to float64) {
		r.units.Clock = format.NewClock(s.Scale, (from-to*cmp.Or(unit, 1))/perFrame, cmp.Or(unit, 1)/perFrame)
	}
	to := start
	r.units.Clock = format.Clock{}
	if r.TimeOrigin != "" && (plain || unit > 0) {
		place(from, to)
		return
	}
	if meets := times[0]/cmp.Or(unit, 1) < end+r.timed.Dt/2 && times.Last()/cmp.Or(unit, 1) >= start; plain && (meets || len(times) == 1) {
		return
	}
	span := times.Last() - from
	if unit == 0 {
		if unit = r.chooseUnit(times, span, plain); unit == 0 {
			return // the rows are refused with their own times
		}
	}
	if r.TimeOrigin == "" && span/unit <= (end-start-r.timed.Dt)*(1+1e-9) {
		to += r.timed.Dt // there is room to spare the first rows from being the start
	}
	place(from, to)
	r.note(true, note.New("times_placed", note.Info, "read the time %s as t = %.6g and %s as t = %.6g", s.Scale.Format(from), to, s.Scale.Format(times.Last()), to+span/unit).
		Advise("TimeOrigin (--time-origin) and TimeUnit (--time-unit) place them otherwise"))
	_, most := times.gaps()
	r.note(s.Scale == table.ClockTimes && most > (12*time.Hour).Seconds(),
		note.New("past_midnight", note.Warning, "the clock times leave a gap of over 12 hours").Advise("if they run past midnight, give their dates too"))
}

// chooseUnit prefers a time to each step, then a usual unit that neither overruns the game
// nor crams the times into its start, and then whatever fills it. Numbers that no unit suits get 0.
func (r *reader) chooseUnit(times Instants, span float64, plain bool) float64 {
	steps, dt := r.timed.Slices, r.timed.Dt
	horizon := float64(steps) * dt
	if span <= 0 {
		return 1
	}
	filling := span / horizon
	if r.TimeOrigin == "" && len(times) != steps+1 && steps > 1 {
		filling = span / (horizon - dt)
	}
	suits := func(unit float64) bool {
		return span/unit <= horizon*(1+1e-9) && span/unit >= min(horizon/2, float64(len(times)-1)*dt)*(1-1e-9)
	}
	switch usual := slices.IndexFunc(calendarUnits, func(unit time.Duration) bool { return suits(unit.Seconds()) }); {
	case r.TimeOrigin == "" && times.oneEachStep(steps):
		return filling
	case plain && suits(1):
		return 1
	case plain:
		return 0
	case usual >= 0:
		return calendarUnits[usual].Seconds()
	}
	return filling
}

// placeSteadyTimes gives tracks their unit of time in a game that has no times of its own.
func (r *reader) placeSteadyTimes(s Survey) {
	s.FrameRate = s.FrameRateUnder(r.units)
	if r.units.FrameRate = s.FrameRate; r.units.Clock == (format.Clock{}) || r.units.TimeScale() != s.Scale || r.TimeUnit > 0 {
		r.units.Clock, r.Err = r.chooseClock(s)
		r.note(r.TimeUnit == 0 && s.Scale != table.PlainNumbers,
			note.New("time_unit", note.Info, "the game's time is taken to count %s", r.units.TimeUnitName()).Advise("TimeUnit (--time-unit) sets another unit"))
	}
	Place(r.units, s.Rows)
}
