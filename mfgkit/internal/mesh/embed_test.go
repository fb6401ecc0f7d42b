package mesh

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestAnEmbeddedMeshKeepsItsNeighboursUnderOtherNumbers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		axes := []Axis{{Size: 4, Length: 1, Walls: true}, {Size: 3, Length: 1}}
		var meshes []*Mesh
		for range 2 {
			blocked, exits := make([]bool, 12), make([]bool, 12)
			for cell := 1; cell < 12; cell++ {
				kind := rapid.IntRange(0, 4).Draw(t, "kind")
				blocked[cell], exits[cell] = kind == 3, kind == 4
			}
			meshes = append(meshes, NewWithExits(axes, blocked, exits))
		}
		own, wide := meshes[0], Union(meshes)
		embedded, values := own.EmbeddedIn(wide), make([]float64, 2*own.Nodes)
		for site := range values {
			values[site] = float64(site + 1)
			if embedded.OwnSite(embedded.WideSite(site)) != site {
				t.Fatalf("site %d does not come back", site)
			}
		}
		spread := Scatter(embedded, values)
		if embedded.Nodes != wide.Nodes || !slices.Equal(Gather(embedded, spread), values) || !slices.Equal(wide.Expand(spread), own.Expand(values)) {
			t.Fatalf("%v became %v", values, spread)
		}
		for n := range embedded.Nodes {
			want, open := [MaxDirections]int32{None, None, None, None}, uint8(0)
			if m := embedded.OwnSite(n); m != None {
				open = own.Open(m)
				for c, other := range own.Neighbours(m) {
					if other != None {
						want[c] = int32(embedded.WideSite(int(other)))
					}
				}
			}
			if *embedded.Neighbours(n) != want || embedded.Open(n) != open {
				t.Fatalf("node %d has the neighbours %v, not %v", n, embedded.Neighbours(n), want)
			}
		}
	})
}

func TestExtrapolationIsExactForAPlaneBesideAnObstacle(t *testing.T) {
	blocked := make([]bool, 36)
	blocked[14], blocked[15] = true, true
	g := New([]Axis{{Size: 6, Length: 6, Walls: true}, {Size: 6, Length: 6, Walls: true}}, blocked)
	values := make([]float64, g.Nodes)
	for n := range values {
		x, y := g.Position(n)
		values[n] = 2*x - 3*y
	}
	for _, p := range [][2]float64{{1.9, 2.7}, {3.1, 3.9}, {2.3, 4.2}, {5, 5}} {
		if got, want := g.Extrapolation(p[0], p[1]).Apply(values), 2*p[0]-3*p[1]; math.Abs(got-want) > 1e-12 {
			t.Errorf("at %v it is %v, not %v", p, got, want)
		}
	}
}
