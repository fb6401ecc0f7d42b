// Package course interpolates snapshots of a crowd without a game, and measures how far that can
// be trusted. Each snapshot is cut into parcels of equal weight. Optimal matchings chain those
// into paths, and each path is a smooth curve in time.
package course

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/mat"
)

// paths is the number of parcels of a snapshot. Their members keep the finer detail.
const paths = 256

// Course is the way of a crowd through its snapshots.
type Course struct {
	Snapshots []Snapshot

	parcels    [][]parcel // by snapshot, and then by path
	skips      [][]int    // the matching of the two neighbours of each inner snapshot
	velocities *mat.Dense // a row a snapshot, with two entries a path
	natural    bool       // the paths have no acceleration at their ends; otherwise they end as parabolas
	unrest     float64    // the variance that a path's velocity gains in a unit of time, over all axes
}

// New takes two snapshots or more, in the order of their distinct times. It passes over inner ones
// that are thin, unless most are. The paths end in the way that better predicts a snapshot left out.
func New(snapshots []Snapshot) *Course {
	c, mostlyFull := &Course{}, 2*len(slices.DeleteFunc(slices.Clone(snapshots), Snapshot.Thin)) > len(snapshots)
	for k, snapshot := range snapshots {
		if mostlyFull && snapshot.Thin() && k > 0 && k < len(snapshots)-1 {
			continue
		}
		parcels := snapshot.parcels(paths)
		if k > 0 {
			parcels = reordered(parcels, match(c.parcels[len(c.parcels)-1], parcels))
		}
		c.Snapshots, c.parcels = append(c.Snapshots, snapshot), append(c.parcels, parcels)
	}
	for k := 2; k < len(c.parcels); k++ {
		c.skips = append(c.skips, match(c.parcels[k-2], c.parcels[k]))
	}
	natural := *c
	natural.natural = true
	c.unrest, natural.unrest = c.withVelocities().measureUnrest(), natural.withVelocities().measureUnrest()
	if len(c.Snapshots) > 3 && natural.unrest < c.unrest { // with fewer, what is left is a straight line
		return &natural
	}
	return c
}

func reordered(parcels []parcel, order []int) []parcel {
	result := make([]parcel, len(order))
	for i, j := range order {
		result[i] = parcels[j]
	}
	return result
}

// without returns the course that never saw an inner snapshot.
func (c *Course) without(k int) *Course {
	rest := &Course{Snapshots: slices.Concat(c.Snapshots[:k], c.Snapshots[k+1:]), parcels: slices.Clone(c.parcels[:k]), natural: c.natural}
	for _, later := range c.parcels[k+1:] {
		rest.parcels = append(rest.parcels, reordered(later, c.skips[k-1]))
	}
	return rest.withVelocities()
}

func (c *Course) gap(k int) float64 { return c.Snapshots[k+1].Time - c.Snapshots[k].Time }

// locate returns the gap that holds a time, and the share of it that has passed. The course
// stands still before its first snapshot and after its last.
func (c *Course) locate(t float64) (k int, share float64) {
	k = sort.Search(len(c.Snapshots)-2, func(k int) bool { return c.Snapshots[k+1].Time > t })
	return k, min(max((t-c.Snapshots[k].Time)/c.gap(k), 0), 1)
}

// chord is the mean velocity of a path across a gap.
func (c *Course) chord(path, k int) Place {
	return Place{}.plus(1/c.gap(k), c.parcels[k+1][path].centre.plus(-1, c.parcels[k][path].centre))
}

// withVelocities gives each path those of the broken line that is nearest in L² to its chords.
// At even times that makes the natural cubic spline. At uneven ones it does not magnify the noise
// of two snapshots close together, as the spline would. For a parabola in the first or the last
// gap, the velocities at its ends average to its chord instead.
func (c *Course) withVelocities() *Course {
	last := len(c.Snapshots) - 1
	below, diagonal, above := make([]float64, last), make([]float64, last+1), make([]float64, last)
	sides := mat.NewDense(last+1, 2*paths, nil)
	for k := range last {
		for _, own := range [2]int{k, k + 1} {
			weight, other := 2.0, &above[k]
			if last > 1 && !c.natural && (own == 0 || own == last) {
				weight = 1
			}
			if own > k {
				other = &below[k]
			}
			diagonal[own], *other = diagonal[own]+weight*c.gap(k), c.gap(k)
			for path := range paths {
				side := (*Place)(sides.RawRowView(own)[2*path:])
				*side = side.plus((weight+1)*c.gap(k), c.chord(path, k))
			}
		}
	}
	c.velocities = new(mat.Dense)
	_ = mat.NewTridiag(last+1, below, diagonal, above).SolveTo(c.velocities, false, sides) // its diagonal dominates
	return c
}

// place is the cubic with the places and the velocities of a path at both ends of a gap.
func (c *Course) place(path, k int, s float64) Place {
	gap, chord := c.gap(k), c.chord(path, k)
	excess := func(k int) Place { return Place(c.velocities.RawRowView(k)[2*path:]).plus(-1, chord) }
	return c.parcels[k][path].centre.plus(s*gap, chord).plus(s*(1-s)*(1-s)*gap, excess(k)).plus(-s*s*(1-s)*gap, excess(k+1))
}

// At returns the crowd at a time, with a weight of one. The members of the snapshots before and
// after it travel with their parcels, and count the more the nearer their own time is.
func (c *Course) At(t float64) (crowd Crowd) {
	k, s := c.locate(t)
	for end, share := range [2]float64{1 - s, s} {
		share /= c.Snapshots[k+end].weight()
		for path, parcel := range c.parcels[k+end] {
			const nudge = 1e-4
			centre := c.place(path, k, s)
			velocity := Place{}.plus(1/(nudge*c.gap(k)), c.place(path, k, s+nudge).plus(-1, centre))
			for _, m := range parcel.members {
				if share*m.Weight > 0 {
					crowd = append(crowd, Member{centre.plus(1, m.Place), share * m.Weight, velocity})
				}
			}
		}
	}
	return crowd
}

// Span is the time from the first snapshot to the last.
func (c *Course) Span() float64 { return c.Snapshots[len(c.Snapshots)-1].Time - c.Snapshots[0].Time }

// speed is the root mean square over the paths and the time.
func (c *Course) speed() float64 {
	action := 0.0
	for k := range len(c.Snapshots) - 1 {
		for path := range paths {
			action += c.chord(path, k).dot(c.chord(path, k)) * c.gap(k) / paths
		}
	}
	return math.Sqrt(action / c.Span())
}
