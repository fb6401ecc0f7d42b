package course

import (
	"cmp"
	"math"
	"slices"
)

// Place is a position, with y = 0 on a line.
type Place [2]float64

// plus returns p + times·q.
func (p Place) plus(times float64, q Place) Place {
	return Place{p[0] + times*q[0], p[1] + times*q[1]}
}

func (p Place) dot(q Place) float64 { return p[0]*q[0] + p[1]*q[1] }

// Member is a part of a crowd at one place. Its weight is positive.
type Member struct {
	Place
	Weight   float64
	Velocity Place // known only along a course
}

// Crowd is a population at one time.
type Crowd []Member

// Snapshot is a crowd that was seen. It is not empty.
type Snapshot struct {
	Time float64
	Size float64 // of the sample
	Crowd
}

// Thin reports whether a snapshot is too small to show the crowd's shape.
func (s Snapshot) Thin() bool { return s.Size < 10 }

func (c Crowd) weight() (sum float64) {
	for _, m := range c {
		sum += m.Weight
	}
	return sum
}

// Moments returns the mean and the standard deviation along each axis.
func (c Crowd) Moments() (mean, deviations Place) {
	total := c.weight()
	for _, m := range c {
		mean = mean.plus(m.Weight/total, m.Place)
	}
	for d := range deviations {
		for _, m := range c {
			deviations[d] += m.Weight / total * (m.Place[d] - mean[d]) * (m.Place[d] - mean[d])
		}
		deviations[d] = math.Sqrt(deviations[d])
	}
	return mean, deviations
}

// parcel is a compact share of a crowd. Its members' places are relative to its centre.
type parcel struct {
	centre  Place
	members Crowd
}

// parcels cuts a crowd into a power of two of equal weight, each time across its wider axis. A
// member on a cut is shared. On a line the parcels come in order.
func (c Crowd) parcels(count int) []parcel {
	centre, deviations := c.Moments()
	c = slices.Clone(c)
	if count == 1 {
		for i := range c {
			c[i].Place = c[i].plus(-1, centre)
		}
		return []parcel{{centre, c}}
	}
	axis := 0
	if deviations[1] > deviations[0] {
		axis = 1
	}
	slices.SortFunc(c, func(a, b Member) int { return cmp.Compare(a.Place[axis], b.Place[axis]) })
	cut, missing := 0, c.weight()/2
	for ; c[cut].Weight < missing; cut++ {
		missing -= c[cut].Weight
	}
	lower := append(slices.Clone(c[:cut]), Member{Place: c[cut].Place, Weight: missing})
	c[cut].Weight -= missing
	return append(lower.parcels(count/2), c[cut:].parcels(count/2)...)
}
