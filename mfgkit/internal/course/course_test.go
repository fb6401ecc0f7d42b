package course

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"example.org/surrogate-mfg/mfgkit/internal/mesh"
)

// sampled draws so many places at each time, afresh.
func sampled(size int, times []float64, place func(t float64, random *rand.Rand) Place) *Course {
	var snapshots []Snapshot
	random := rand.New(rand.NewPCG(1, 2))
	for _, t := range times {
		crowd := make(Crowd, size)
		for i := range crowd {
			crowd[i] = Member{Place: place(t, random), Weight: 1}
		}
		snapshots = append(snapshots, Snapshot{t, float64(size), crowd})
	}
	return New(snapshots)
}

// carried is a unit normal crowd on a line, without the noise of a sample, whose middle moves.
func carried(times []float64, middle func(t float64) float64) *Course {
	const size = 2048
	i := -1
	return sampled(size, times, func(t float64, _ *rand.Rand) Place {
		i++
		return Place{middle(t) + distuv.UnitNormal.Quantile((float64(i%size)+0.5)/size)}
	})
}

func box(cells int, low, high float64, dimensions int) *mesh.Mesh {
	return mesh.New(slices.Repeat([]mesh.Axis{{Size: cells, Origin: low, Length: high - low, Walls: true}}, dimensions), nil)
}

func places(t *rapid.T, least, most int) []Place {
	coordinate := rapid.Float64Range(-1, 1)
	return rapid.SliceOfN(rapid.Custom(func(t *rapid.T) Place {
		return Place{math.Round(100 * coordinate.Draw(t, "x")), math.Round(100 * coordinate.Draw(t, "y"))}
	}), least, most).Draw(t, "places")
}

func TestTheAuctionFindsTheBestMatching(t *testing.T) {
	const count = 6
	orders := combin.Permutations(count, count)
	rapid.Check(t, func(t *rapid.T) {
		var sides [2][]parcel
		for i, p := range places(t, 2*count, 2*count) {
			sides[i%2] = append(sides[i%2], parcel{centre: p})
		}
		for _, side := range sides { // as parcels come on a line
			slices.SortFunc(side, func(a, b parcel) int { return int(a.centre[0] - b.centre[0]) })
		}
		cost := func(order []int) (sum float64) {
			for i, j := range order {
				way := sides[0][i].centre.plus(-1, sides[1][j].centre)
				sum += way.dot(way)
			}
			return sum
		}
		least, most := math.Inf(1), 0.0
		for _, order := range orders {
			least, most = min(least, cost(order)), max(most, cost(order))
		}
		partners := match(sides[0], sides[1])
		if len(slices.Compact(slices.Sorted(slices.Values(partners)))) != count || cost(partners) > least+1e-3*most {
			t.Errorf("%v costs %g, and the best %g", partners, cost(partners), least)
		}
	})
}

func TestACoursePassesThroughItsSnapshots(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var snapshots []Snapshot
		for k := range 3 {
			var crowd Crowd
			for _, p := range places(t, 1, 9) {
				crowd = append(crowd, Member{Place: Place{p[0]}, Weight: rapid.Float64Range(0.1, 10).Draw(t, "weight")})
			}
			snapshots = append(snapshots, Snapshot{float64(k * k), 10, crowd})
		}
		course := New(snapshots)
		for _, want := range snapshots {
			got := course.At(want.Time)
			mean, sd := got.Moments()
			if wantMean, wantSD := want.Moments(); math.Abs(mean[0]-wantMean[0])+math.Abs(sd[0]-wantSD[0])+math.Abs(got.weight()-1) > 1e-8 {
				t.Errorf("at %g: %v ± %v, want %v ± %v", want.Time, mean, sd, wantMean, wantSD)
			}
		}
	})
}

func TestEvenTimesGiveTheCubicSpline(t *testing.T) {
	times, zigzag := []float64{0, 2, 4, 6, 8}, []float64{0, 3, 1, 4, 2}
	var spline interp.NaturalCubic
	if err := spline.Fit(times, zigzag); err != nil {
		t.Fatal(err)
	}
	for name, middle := range map[string]func(float64) float64{"natural": spline.Predict, "parabola": func(t float64) float64 { return t * (3 - t) }} {
		course := carried(times, middle)
		for _, at := range []float64{0.5, 3, 7.2} {
			if mean, sd := course.At(at).Moments(); math.Abs(mean[0]-middle(at)) > 1e-9 || math.Abs(sd[0]-1) > 0.01 {
				t.Errorf("%s at %g: %g ± %g, want %g ± 1", name, at, mean[0], sd[0], middle(at))
			}
		}
	}
}

func TestSnapshotsCloseInTimeDoNotFlingTheCrowd(t *testing.T) {
	course := sampled(50, []float64{0, 0.01, 0.02, 5}, func(t float64, r *rand.Rand) Place { return Place{t + r.NormFloat64(), r.NormFloat64()} })
	if mean, sd := course.At(2.5).Moments(); math.Hypot(mean[0]-2.5, mean[1]) > 0.5 || max(sd[0], sd[1]) > 1.4 {
		t.Errorf("halfway it is %v ± %v", mean, sd)
	}
}

func TestAThinSnapshotIsPassedOver(t *testing.T) {
	full := carried([]float64{0, 2}, func(t float64) float64 { return t }).Snapshots
	course := New([]Snapshot{full[0], {1, 1, Crowd{{Place: Place{3}, Weight: 1}}}, full[1]})
	if mean, sd := course.At(1).Moments(); math.Abs(mean[0]-1)+math.Abs(sd[0]-1) > 0.01 {
		t.Errorf("halfway it is %v ± %v", mean, sd)
	}
}

// Two snapshots leave the middle of the way in doubt by its length over √48, and the mean is that much wider.
func TestAMovingNormalCrowdMeetsItsClosedForms(t *testing.T) {
	const way, cells, spacing = 6.0, 200, 0.1
	course, grid := carried([]float64{0, 1}, func(t float64) float64 { return way * t }), box(cells, -7, 13, 1)
	at, truth := course.travelled(grid, 0.5), make([]float64, cells)
	for n := range truth {
		truth[n] = spacing * distuv.Normal{Mu: way / 2, Sigma: math.Sqrt(1 + way*way/48)}.Prob(-7+(float64(n)+0.5)*spacing)
	}
	if miss := floats.Distance(at.Shares, truth, 1); miss > 0.01 || math.Abs(at.Velocity[0][cells/2]-way) > 1e-6 {
		t.Errorf("the density misses by %g, and moves at %g", miss, at.Velocity[0][cells/2])
	}
	const variance = way * way / 48
	if want := spacing * spacing / (2 * math.Pi) * (1/math.Sqrt(1+2*variance) - 1/(1+variance)); math.Abs(at.Variances[cells/2]/want-1) > 0.05 {
		t.Errorf("at the peak the variance is %g, want %g", at.Variances[cells/2], want)
	}
	if atSnapshot := floats.Max(course.On(grid, 1)[0].Variances); atSnapshot > 1e-12 {
		t.Errorf("at a snapshot the way errs by %g", atSnapshot)
	}
}

func TestACrowdFadesOnlyIfItsSnapshotsSaySo(t *testing.T) {
	grid, times := box(100, -5, 15, 1), []float64{0, 1, 2, 3, 4}
	hopping := sampled(2000, times, func(t float64, random *rand.Rand) Place {
		if random.Float64() < t/4 {
			return Place{10 + random.NormFloat64()}
		}
		return Place{random.NormFloat64()}
	})
	marching := carried(times, func(t float64) float64 { return 2.5 * t })
	if hops, marches := hopping.fading(grid), marching.fading(grid); hops < 0.75 || marches > 0.1 {
		t.Errorf("the chance of fading is %.2f for a crowd that hops, and %.2f for one that marches", hops, marches)
	}
	if between, inStep := floats.Sum(hopping.On(grid, 1.5)[0].Shares[42:58]), floats.Sum(hopping.travelled(grid, 1.5).Shares[42:58]); between > inStep/3 {
		t.Errorf("%.3f of a crowd that hops is on the way, and %.3f would be if it kept in step", between, inStep)
	}
}
