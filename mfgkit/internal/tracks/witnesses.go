package tracks

import (
	"cmp"
	"math"
	"slices"
)

// A search finds the walkers who came nearest to a place. It is quickest if each place lies near the last.
type search struct {
	*Record
	clusters []cluster
	last     Place
	reach    float64 // that held all witnesses of the last place
}

// A cluster is rows within a radius of its first.
type cluster struct {
	rows   []Row
	radius float64
}

type witness struct {
	walker   int
	distance float64
}

func (r *Record) newSearch(rows []Row) *search {
	const clustersAlong = 24
	bins, binOf := r.squares(clustersAlong)
	clusters := make([]cluster, bins)
	for _, row := range rows {
		c := &clusters[binOf(row.Place)]
		c.rows = append(c.rows, row)
		c.radius = max(c.radius, r.between(c.rows[0].Place, row.Place).length())
	}
	return &search{Record: r, clusters: slices.DeleteFunc(clusters, func(c cluster) bool { return c.rows == nil }), reach: math.Inf(1)}
}

// witnessesOf lists those of a place, the nearest first.
func (s *search) witnessesOf(p Place) (nearest []witness) {
	const rounding = 1 + 1e-9
	reach := rounding * (s.reach + s.between(s.last, p).length())
	for _, c := range s.clusters {
		if s.between(p, c.rows[0].Place).length()-c.radius > reach {
			continue
		}
		for _, row := range c.rows {
			if distance := s.between(p, row.Place).length(); distance <= reach {
				if nearest = withWitness(nearest, witness{row.Walker, distance}); len(nearest) == witnesses {
					reach = nearest[witnesses-1].distance
				}
			}
		}
	}
	s.last, s.reach = p, reach
	return nearest
}

func withWitness(nearest []witness, w witness) []witness {
	if i := slices.IndexFunc(nearest, func(other witness) bool { return other.walker == w.walker }); i < 0 {
		nearest = append(nearest, w)
	} else if w.distance < nearest[i].distance {
		nearest[i] = w
	} else {
		return nearest
	}
	slices.SortFunc(nearest, func(a, b witness) int { return cmp.Compare(a.distance, b.distance) })
	return nearest[:min(len(nearest), witnesses)]
}
