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

// Row is one sighting. In a [Record], walkers are numbered from 0.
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
	Mends

	periods Place
	joints  []float64 // the times at which one of several recordings gives way to the next
	emptied bool      // the rows end because the last of many walkers left
}

// New sorts the rows into tracks, and mends those. The periods are those of the axes, or 0 between walls.
func New(rows []Row, periods Place) (*Record, error) {
	slices.SortStableFunc(rows, func(a, b Row) int { return cmp.Or(a.Walker-b.Walker, cmp.Compare(a.T, b.T)) })
	r := &Record{Mends: Mends{Repeats: len(rows)}, periods: periods}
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
	r.Tracks = []Track{rows}
	r.measure() // the extent, by which leaps are told
	r.Tracks = nil
	r.split(rows, quantile(0.75, speeds))
	if !slices.ContainsFunc(r.Tracks, func(t Track) bool { return len(t) > 1 }) {
		return nil, errors.New("every walker leaps from row to row, so there are no tracks; check the ids and the times, or read the rows as positions")
	}
	r.measure()
	r.stitch()
	r.emptied = r.Walkers > 2 && r.Count(r.Leaves) == len(r.Tracks)-1
	return r, nil
}

func quantile(share float64, values []float64) float64 {
	slices.Sort(values)
	return stat.Quantile(share, stat.Empirical, values, nil)
}

// measure sets the times, the box and the step from the tracks.
func (r *Record) measure() {
	first, squares, steps := r.Tracks[0][0], 0.0, 0.0
	r.Start, r.End, r.Low, r.High = first.T, first.T, first.Place, first.Place
	for _, track := range r.Tracks {
		for i, row := range track {
			r.Start, r.End = min(r.Start, row.T), max(r.End, row.T)
			for d, x := range row.Place {
				r.Low[d], r.High[d] = min(r.Low[d], x), max(r.High[d], x)
			}
			if i > 0 {
				way := r.between(track[i-1].Place, row.Place)
				squares, steps = squares+way.dot(way), steps+1
			}
		}
	}
	r.Step = math.Sqrt(squares / max(steps, 1))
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
func (r *Record) Enters(t Track) bool { return t[0].T > r.Start+r.Frame/2 && !r.atJoint(t[0].T) }

// Leaves reports whether a track ends before the recording does, or is the last to leave.
func (r *Record) Leaves(t Track) bool {
	return r.emptied || t.last().T < r.End-r.Frame/2 && !r.atJoint(t.last().T)
}

func (r *Record) atJoint(t float64) bool {
	return slices.ContainsFunc(r.joints, func(joint float64) bool { return math.Abs(t-joint) < r.Frame/2 })
}

// Count returns the number of tracks of which something holds.
func (r *Record) Count(holds func(Track) bool) (count int) {
	for _, track := range r.Tracks {
		if holds(track) {
			count++
		}
	}
	return count
}

// Stay is the mean duration of a track.
func (r *Record) Stay() float64 { return r.Heads() * r.Duration() / float64(len(r.Tracks)) }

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
