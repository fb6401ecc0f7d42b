// Package tracks reads the paths of walkers: where they spend their time, how they move, and
// where they come and go. Every choice depends on ratios alone, so it follows a change of units.
package tracks

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// Place is a position or a displacement. On a line its second entry is zero.
type Place [2]float64

func (p Place) plus(q Place) Place         { return Place{p[0] + q[0], p[1] + q[1]} }
func (p Place) times(factor float64) Place { return Place{factor * p[0], factor * p[1]} }
func (p Place) dot(q Place) float64        { return p[0]*q[0] + p[1]*q[1] }
func (p Place) length() float64            { return math.Sqrt(p.dot(p)) }

// Row is one sighting. Walkers are numbered from 0.
type Row struct {
	Place
	T      float64
	Walker int
}

// Track is the rows, in order, of one walker who was followed without a break.
type Track []Row

func (t Track) last() Row { return t[len(t)-1] }

// Record is all the tracks of a recording.
type Record struct {
	Tracks     []Track
	Walkers    int
	Start, End float64
	Frame      float64 // the median time between two rows of a walker
	Step       float64 // the root mean square distance between them
	Low, High  Place   // the corners of the box round the rows
	Repeats    int     // rows that were dropped, since their walker had another at that time
	Jumps      int     // breaks at which a walker reappeared far away

	periods Place
}

// A track breaks at a gap of so many frames. It also breaks at a leap over this share of the
// extent, if that is so many times a brisk speed, which a random walk never reaches.
const (
	longGap   = 10
	leapShare = 0.25
	leapSpeed = 5
)

// New sorts the rows into tracks. The periods are those of the axes, or 0 between walls.
func New(rows []Row, periods Place) (*Record, error) {
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Or(a.Walker-b.Walker, cmp.Compare(a.T, b.T)) })
	r := &Record{Repeats: len(rows), periods: periods}
	rows = slices.CompactFunc(rows, func(a, b Row) bool { return a.Walker == b.Walker && a.T == b.T })
	r.Repeats -= len(rows)
	var gaps, speeds []float64
	for i := 1; i < len(rows); i++ {
		if from, to := rows[i-1], rows[i]; from.Walker == to.Walker {
			gaps, speeds = append(gaps, to.T-from.T), append(speeds, r.velocity(from, to).length())
		}
	}
	if len(gaps) == 0 {
		return nil, errors.New("no walker is seen at two times, so there are no tracks; check the ids and the times, or read the rows as positions")
	}
	r.Frame = quantile(0.5, gaps)
	r.measureBox(rows)
	r.split(rows, quantile(0.75, speeds))
	return r, nil
}

func quantile(share float64, values []float64) float64 {
	slices.Sort(values)
	return stat.Quantile(share, stat.Empirical, values, nil)
}

func (r *Record) measureBox(rows []Row) {
	r.Start, r.End, r.Low, r.High = rows[0].T, rows[0].T, rows[0].Place, rows[0].Place
	for _, row := range rows {
		r.Start, r.End = min(r.Start, row.T), max(r.End, row.T)
		for d, x := range row.Place {
			r.Low[d], r.High[d] = min(r.Low[d], x), max(r.High[d], x)
		}
	}
}

// split also numbers the walkers anew, without holes.
func (r *Record) split(rows []Row, brisk float64) {
	first, steps := 0, 0.0
	for i := 1; i <= len(rows); i++ {
		from := rows[i-1]
		rows[i-1].Walker = r.Walkers
		if i == len(rows) || rows[i].Walker != from.Walker {
			r.Walkers++
		} else if way, gap := r.between(from.Place, rows[i].Place).length(), rows[i].T-from.T; way > leapShare*r.Extent() && way > leapSpeed*brisk*gap {
			r.Jumps++
		} else if gap <= longGap*r.Frame {
			r.Step, steps = r.Step+way*way, steps+1
			continue
		}
		r.Tracks, first = append(r.Tracks, rows[first:i:i]), i
	}
	r.Step = math.Sqrt(r.Step / max(steps, 1))
}

// between is the displacement from one place to another, the short way round.
func (r *Record) between(from, to Place) (way Place) {
	for d, period := range r.periods {
		if way[d] = to[d] - from[d]; period > 0 {
			way[d] = math.Remainder(way[d], period)
		}
	}
	return way
}

func (r *Record) velocity(from, to Row) Place {
	return r.between(from.Place, to.Place).times(1 / (to.T - from.T))
}

// Extent is the longer side of the box round the rows.
func (r *Record) Extent() float64 { return max(r.High[0]-r.Low[0], r.High[1]-r.Low[1]) }

// Duration is that of the recording.
func (r *Record) Duration() float64 { return r.End - r.Start }

// Enters reports whether a track begins after the recording does.
func (r *Record) Enters(t Track) bool { return t[0].T > r.Start+r.Frame/2 }

// Leaves reports whether a track ends before the recording does.
func (r *Record) Leaves(t Track) bool { return t.last().T < r.End-r.Frame/2 }

// Count returns the number of tracks of which something holds.
func (r *Record) Count(holds func(Track) bool) (count int) {
	for _, track := range r.Tracks {
		if holds(track) {
			count++
		}
	}
	return count
}

// AtStart counts those who are there when the recording begins.
func (r *Record) AtStart() int { return len(r.Tracks) - r.Count(r.Enters) }

// span returns the times for which row i of a track stands: from halfway to the row before it
// to halfway to the next. An end of a track lies on average half a frame beyond its last row.
func (r *Record) span(t Track, i int) (from, to float64) {
	from, to = max(t[i].T-r.Frame/2, r.Start), min(t[i].T+r.Frame/2, r.End)
	if i > 0 {
		from = (t[i-1].T + t[i].T) / 2
	}
	if i+1 < len(t) {
		to = (t[i].T + t[i+1].T) / 2
	}
	return from, to
}

// Heads is the mean number of walkers in view.
func (r *Record) Heads() (mean float64) {
	for _, track := range r.Tracks {
		from, _ := r.span(track, 0)
		_, to := r.span(track, len(track)-1)
		mean += (to - from) / r.Duration()
	}
	return mean
}
