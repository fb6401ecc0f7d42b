package course

import (
	"math"
	"math/cmplx"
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
		snapshots = append(snapshots, Snapshot{t, crowd})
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
			snapshots = append(snapshots, Snapshot{float64(k * k), crowd})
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
	course := New([]Snapshot{full[0], {1, Crowd{{Place: Place{3}, Weight: 1}}}, full[1]})
	if mean, sd := course.At(1).Moments(); math.Abs(mean[0]-1)+math.Abs(sd[0]-1) > 0.01 {
		t.Errorf("halfway it is %v ± %v", mean, sd)
	}
}

func TestAMovingNormalCrowdMeetsItsClosedForms(t *testing.T) {
	const way, cells, spacing, steps = 6.0, 200, 0.1, 12
	smooth := carried([]float64{0, 1}, func(t float64) float64 { return way * t }).On(box(cells, -7, 13, 1))
	density, truth := smooth.Density(0.5), make([]float64, cells)
	for n := range truth {
		truth[n] = cells * spacing * distuv.UnitNormal.Prob(-7+(float64(n)+0.5)*spacing-way/2)
	}
	if miss := floats.Distance(density, truth, 1) / cells; miss > 0.06 {
		t.Errorf("the density misses by %g", miss)
	}
	ramp := floats.Span(make([]float64, cells), 0, (cells-1)*spacing)
	for name, c := range map[string][2]float64{
		"blur":       {smooth.Blur(1.0 / steps), math.Sqrt(way*way/steps + way*spacing)},
		"stride":     {smooth.Stride(1.0 / steps), math.Hypot(way/steps, spacing/2)},
		"stray":      {smooth.Stray(), way / math.Sqrt(48)},
		"blur error": {math.Sqrt(smooth.BlurError(truth, 0.5, 1.0/steps)[cells/2]) / truth[cells/2], 1 - 1/math.Sqrt(1+(way*way/steps+way*spacing)/4)},
		"path error": {smooth.PathError(ramp, 0.5)[cells/2], way * way / 48},
	} {
		if math.Abs(c[0]/c[1]-1) > 0.1 {
			t.Errorf("the %s is %g, want %g", name, c[0], c[1])
		}
	}
	if atSnapshot := floats.Max(smooth.PathError(density, 1)); atSnapshot > 1e-12 {
		t.Errorf("at a snapshot the path errs by %g", atSnapshot)
	}
}

func TestTheKernelsErrorIsAboutTheRealOne(t *testing.T) {
	const cells = 80
	grid, times := box(cells, -5, 5, 1), floats.Span(make([]float64, 20), 0, 19)
	smooth := sampled(200, times, func(_ float64, r *rand.Rand) Place { return Place{r.NormFloat64()} }).On(grid)
	var actual, claimed float64
	for _, at := range times {
		density := smooth.Density(at)
		claimed += floats.Sum(smooth.KernelError(density, at))
		for n, m := range density {
			actual += math.Pow(m-10*distuv.UnitNormal.Prob(grid.Axes[0].Coordinate(n)), 2)
		}
	}
	if ratio := math.Sqrt(claimed / actual); ratio < 0.8 || ratio > 1.6 {
		t.Errorf("it claims %g times the real error", ratio)
	}
}

func TestOnlyTheSameIndividualsAreACohort(t *testing.T) {
	const size = 150
	times, grid := []float64{0, 1, 2, 3, 4, 5}, box(96, -4, 7, 1)
	for _, same := range []bool{true, false} {
		var starts []float64
		course := sampled(size, times, func(t float64, r *rand.Rand) Place {
			if starts = append(starts, r.NormFloat64()); same {
				return Place{t/2 + starts[(len(starts)-1)%size] + 0.02*r.NormFloat64()}
			}
			return Place{t/2 + r.NormFloat64()}
		})
		if course.On(grid).Cohort != same {
			t.Errorf("the same individuals: %v, but not by the test", same)
		}
	}
}

func TestOnlyACrowdOnATrackHasDetours(t *testing.T) {
	cloud := func(way float64) func(float64, *rand.Rand) Place {
		return func(t float64, r *rand.Rand) Place { return Place{way*(t-0.5) + r.NormFloat64(), r.NormFloat64()} }
	}
	arc := func(t float64, r *rand.Rand) Place {
		at := cmplx.Rect(10+0.5*r.NormFloat64(), 2*t+0.7*r.NormFloat64())
		return Place{real(at), imag(at)}
	}
	wells := func(t float64, r *rand.Rand) Place {
		return Place{math.Copysign(6, 0.1+0.8*t-r.Float64()) + r.NormFloat64(), r.NormFloat64()}
	}
	two, three := []float64{0, 1}, []float64{0, 0.5, 1}
	for name, c := range map[string]struct {
		*Course
		want bool
	}{
		"at rest": {sampled(400, two, cloud(0)), false}, "near": {sampled(400, two, cloud(3)), false}, "far": {sampled(400, two, cloud(15)), false},
		"far, three times": {sampled(400, three, cloud(15)), false},
		"arc":              {sampled(400, two, arc), true}, "from well to well": {sampled(400, three, wells), true},
	} {
		if c.On(box(32, -13, 13, 2)).Detours() != c.want {
			t.Errorf("%s: want %v", name, c.want)
		}
	}
}

func TestSpreadingKeepsAnEvenDensityEven(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		grid := mesh.New([]mesh.Axis{{Size: 5, Length: 1, Walls: true}, {Size: 4, Length: 1, Walls: rapid.Bool().Draw(t, "walls")}}, nil)
		even, width := slices.Repeat([]float64{1}, grid.Nodes), rapid.Float64Range(0, 3)
		if got := spread(grid, even, Place{width.Draw(t, "x"), width.Draw(t, "y")}, nil); !floats.EqualApprox(got, even, 1e-12) {
			t.Error(got)
		}
	})
}
