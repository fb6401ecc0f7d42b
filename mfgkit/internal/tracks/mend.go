package tracks

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// Mends counts what was wrong with the rows of a recording.
type Mends struct {
	Repeats  int // rows that were dropped, since their walker had another at that time
	Glitches int // rows that were dropped, since their walker leapt to one spot and away again
	Jumps    int // other leaps, at which a track breaks
	Bridges  int // gaps that were filled, since the walker went straight on through them
	Stitches int // tracks that were joined to one that ended just where and when they began
}

// A track breaks at a gap of so many frames. It also breaks at a leap over this share of the
// extent, if that is so many times a brisk speed, which a random walk never reaches.
const (
	longGap   = 10
	leapShare = 0.25
	leapSpeed = 5
)

// split parts sorted rows into tracks, given a speed that three steps in four stay below.
func (r *Record) split(rows []Row, brisk float64) {
	var track Track
	leapt := false // into the track in hand
	finish := func(leaps bool) {
		if cutOff := track[0].T == r.Start || track.last().T == r.End; (leapt || leaps) && !cutOff && !slices.ContainsFunc(track, func(row Row) bool { return row.Place != track[0].Place }) {
			r.Glitches += len(track)
		} else if r.Tracks = append(r.Tracks, track); leapt && len(r.Tracks) > 1 {
			if before := r.Tracks[len(r.Tracks)-2].last(); before.Walker == track[0].Walker && r.leaps(before, track[0], brisk) {
				r.Jumps++
			}
		}
		track, leapt = nil, leaps
	}
	for _, row := range rows {
		switch {
		case track == nil:
		case row.Walker != track[0].Walker:
			finish(false)
		case r.leaps(track.last(), row, brisk):
			finish(true)
		case row.T-track.last().T <= longGap*r.Frame:
		case r.goesOn(track, row):
			track, r.Bridges = r.extended(track, row, math.Round((row.T-track.last().T)/r.Frame)), r.Bridges+1
			continue
		default:
			finish(false)
		}
		track = append(track, row)
	}
	finish(false)
}

func (r *Record) leaps(from, to Row, brisk float64) bool {
	way := r.between(from.Place, to.Place).length()
	return way > leapShare*r.Extent() && way > leapSpeed*brisk*(to.T-from.T)
}

// goesOn reports whether a row lies about where a track was heading, as behind a pillar.
func (r *Record) goesOn(track Track, row Row) bool {
	const slack, mostFrames = 0.3, 1000
	if len(track) < 2 || row.T-track.last().T > mostFrames*r.Frame {
		return false
	}
	before := r.outward(track, len(track)-1, -1)
	return r.velocity(track.last(), row).plus(before.times(-1)).length() < slack*before.length()
}

// outward is the velocity away from a track at one of its tips, over about a stride.
func (r *Record) outward(track Track, tip, inward int) Place {
	inner := tip
	for inner+inward >= 0 && inner+inward < len(track) && r.between(track[tip].Place, track[inner].Place).length() <= strideShare*r.Extent() {
		inner += inward
	}
	return r.between(track[inner].Place, track[tip].Place).times(1 / max(math.Abs(track[tip].T-track[inner].T), r.Frame))
}

// extended adds the straight way to a row, in so many pieces.
func (r *Record) extended(track Track, to Row, pieces float64) Track {
	from := track.last()
	way := r.between(from.Place, to.Place)
	for piece := 1.0; piece < pieces; piece++ {
		track = append(track, Row{from.plus(way.times(piece / pieces)), from.T + (to.T-from.T)*piece/pieces, to.Walker})
	}
	return append(track, to)
}

// stitch joins the pieces that a tracker makes when it loses a walker for a frame or two and gives
// them a new id. Apart, they would pass for doors, and for more walkers than there are.
func (r *Record) stitch() {
	const mostFrames, mostSteps, mostShare, mostRivals = 2.5, 2.0, 0.1, 2000
	slices.SortStableFunc(r.Tracks, func(a, b Track) int { return cmp.Compare(a[0].T, b[0].T) })
	joined, same := make([]bool, len(r.Tracks)), map[int]int{}
	var kept []Track
	for i, track := range r.Tracks {
		for !joined[i] {
			end, next, reach := track.last(), -1, min(mostSteps*r.Step, mostShare*r.Extent())
			velocity := r.outward(track, len(track)-1, -1)
			first := sort.Search(len(r.Tracks), func(j int) bool { return r.Tracks[j][0].T > end.T })
			for j := first; j < min(len(r.Tracks), first+mostRivals) && r.Tracks[j][0].T < end.T+mostFrames*r.Frame; j++ {
				start := r.Tracks[j][0]
				miss := r.between(end.plus(velocity.times(start.T-end.T)), start.Place).length()
				if !joined[j] && start.Walker != end.Walker && miss < reach && r.outward(r.Tracks[j], 0, 1).dot(velocity) <= 0 {
					next, reach = j, miss
				}
			}
			if next < 0 {
				kept = append(kept, track)
				break
			}
			joined[next], same[r.Tracks[next][0].Walker], r.Stitches = true, track[0].Walker, r.Stitches+1
			track = append(track, r.Tracks[next]...)
		}
	}
	r.Tracks = kept
	r.number(same)
}

// number counts the walkers from 0, in the order of the tracks. Some are the same as earlier ones.
func (r *Record) number(same map[int]int) {
	numbers := map[int]int{}
	for _, track := range r.Tracks {
		walker := track[0].Walker
		if earlier, isSame := same[walker]; isSame {
			walker = earlier
		}
		if _, seen := numbers[walker]; !seen {
			numbers[walker] = len(numbers)
		}
		for i := range track {
			track[i].Walker = numbers[walker]
		}
	}
	r.Walkers = len(numbers)
	slices.SortStableFunc(r.Tracks, func(a, b Track) int { return a[0].Walker - b[0].Walker })
}
