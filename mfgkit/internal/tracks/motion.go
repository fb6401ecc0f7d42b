package tracks

import "math"

// Motion is measured over strides of about this share of the extent, which hide the sway of
// a gait and the jitter of a tracker. Walkers are compared within so many squares along it.
const (
	strideShare   = 1.0 / 30
	motionSquares = 12
)

// Motion splits the walkers' velocity into a part that persists from stride to stride, and
// a random walk.
type Motion struct {
	Speed     float64 // the root mean square of the persistent part
	Viscosity float64 // the ν of the random walk
	Strides   float64 // the pairs of them on which that rests
	// Contrary is the share of the persistent part's square that the other walkers at the same
	// place do not share: 0 in one stream, 1/2 where two cross at right angles, and 1 in a
	// counterflow. It is 0 if too little persists to tell.
	Contrary float64
	Streams  bool // the walkers clearly share a flow
}

// A stride is a step of a track, taken over several frames if they are short.
type stride struct {
	Row      // at its middle
	velocity Place
	duration float64
}

// Motion takes the number of axes, and whether the flow may change with time.
func (r *Record) Motion(axes int, inTime bool) Motion {
	all := r.strides()
	var pairs, persistent, energy, jitter float64
	for _, strides := range all {
		for k := 1; k < len(strides); k++ {
			a, b := strides[k-1], strides[k]
			turn := b.velocity.plus(a.velocity.times(-1))
			pairs, persistent, energy = pairs+1, persistent+a.velocity.dot(b.velocity), energy+b.velocity.dot(b.velocity)
			jitter += turn.dot(turn) / (2 * float64(axes) * (1/a.duration + 1/b.duration))
		}
	}
	if pairs == 0 {
		return Motion{Speed: r.Step / r.Frame}
	}
	const rounding = 1e-12
	m := Motion{Strides: pairs, Speed: math.Sqrt(max(persistent, 0) / pairs)}
	if jitter > rounding*energy*r.Frame {
		m.Viscosity = jitter / pairs
	}
	m.Contrary, m.Streams = r.contrary(all, inTime)
	return m
}

// strides lengthens them until they are long enough, or a track would have too few.
func (r *Record) strides() [][]stride {
	const fewest = 4
	stay := r.Stay()
	for lag := r.Frame; ; lag *= 2 {
		all, squares, count := make([][]stride, len(r.Tracks)), 0.0, 0.0
		for i, track := range r.Tracks {
			from := track[0]
			for _, to := range track {
				if duration := to.T - from.T; duration >= lag-r.Frame/2 {
					way := r.between(from.Place, to.Place)
					middle := Row{from.plus(way.times(0.5)), from.T + duration/2, from.Walker}
					all[i], from = append(all[i], stride{middle, way.times(1 / duration), duration}), to
					squares, count = squares+way.dot(way), count+1
				}
			}
		}
		if !(math.Sqrt(squares/count) < strideShare*r.Extent()) || 2*fewest*lag > stay {
			return all
		}
	}
}

// contrary asks how much of a walker's departure from the others' mean velocity persists.
func (r *Record) contrary(all [][]stride, inTime bool) (share float64, streams bool) {
	const leastPersistence = 0.1 // a correlation, well above what walls and a coarse mean leave
	const leastSigma = 4
	others := r.othersVelocities(all, inTime)
	var pairs, persistent, unshared, energy float64
	for i, strides := range all {
		for k := 1; k < len(strides); k++ {
			if a, b, mean := strides[k-1].velocity, strides[k].velocity, others[i][k]; mean != nil && others[i][k-1] != nil {
				pairs, persistent, energy = pairs+1, persistent+a.dot(b), energy+b.dot(b)
				unshared += a.dot(b) - (a.dot(*mean)+b.dot(*others[i][k-1]))/2
			}
		}
	}
	bar := energy * max(leastPersistence, leastSigma/math.Sqrt(pairs))
	if unshared > bar && persistent > 0 {
		share = min(unshared/persistent, 1)
	}
	return share, persistent-unshared > bar
}

// othersVelocities returns for each stride the mean of the other walkers' nearby, or nil.
func (r *Record) othersVelocities(all [][]stride, inTime bool) [][]*Place {
	type key struct{ site, walker int }
	type sum struct {
		Place
		count float64
	}
	const everybody = -1
	windows := r.Whole(1)
	if inTime {
		windows = r.Whole(periods)
	}
	bins, binOf := r.squares(motionSquares)
	siteOf := func(s stride) int { return windows.index(s.T)*bins + binOf(s.Place) }
	sums := map[key]sum{}
	for _, strides := range all {
		for _, s := range strides {
			for _, k := range [...]key{{siteOf(s), s.Walker}, {siteOf(s), everybody}} {
				sums[k] = sum{sums[k].plus(s.velocity), sums[k].count + 1}
			}
		}
	}
	means := make([][]*Place, len(all))
	for i, strides := range all {
		means[i] = make([]*Place, len(strides))
		for k, s := range strides {
			if total, own := sums[key{siteOf(s), everybody}], sums[key{siteOf(s), s.Walker}]; total.count > own.count {
				means[i][k] = new(total.plus(own.times(-1)).times(1 / (total.count - own.count)))
			}
		}
	}
	return means
}
