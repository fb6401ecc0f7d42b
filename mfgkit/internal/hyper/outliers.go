package hyper

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit/internal/objective"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
)

// An outlier is a value that all the others fail to predict, and whose neighbours show
// nothing of the kind. Where they do, the model is at fault, and the value stays.
const (
	falseOutlier   = 0.005 // the chance that a clean data set loses a value
	falseSupport   = 0.02  // and that outliers which are neighbours by chance pass for a feature
	suspectRatio   = 6     // of a value's distance from its neighbours to their spread
	leastSupport   = 2.5   // the miss, in deviations, from which a neighbour supports a value,
	supportShare   = 0.125 // if it is also this share of the value's own
	mostOutliers   = 0.25  // of a data set: beyond that, the model is at fault
	mostRevisions  = 20    // ends a cycle of borderline values
	roughLeverages = 3     // the most by which the mean field of a tail understates a miss's deviation
	normalMAD      = 0.6745
)

// Screen decides which values of the [observe.Trimmed] data sets are outliers.
type Screen struct {
	sets      map[int]*screened
	revisions int
}

type screened struct {
	neighbours [][observe.Near]int32
	vouched    []bool  // kept for good, since their neighbours have large residuals too
	earlier    [][]int // the choices of outliers so far under the true noise
}

// NewScreen returns the data with the values set aside that differ grossly from their
// neighbours. No model is needed for that, so they never get to mislead one.
func NewScreen(data []observe.Set) (*Screen, []observe.Set) {
	screen, data := &Screen{sets: map[int]*screened{}}, slices.Clone(data)
	for s, set := range data {
		if t, ok := set.Likelihood.(observe.Trimmed); ok && len(t.Values) > observe.Near+1 {
			screen.sets[s] = &screened{neighbours: observe.Neighbours(set.Probes()), vouched: make([]bool, len(t.Values))}
			t.Outliers = screen.sets[s].suspects(t.Values)
			data[s].Likelihood = t
		}
	}
	return screen, data
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

func (s *screened) suspects(values []float64) (suspects []int) {
	distances, spreads := make([]float64, len(values)), make([]float64, len(values))
	for i, neighbours := range s.neighbours {
		var around [observe.Near]float64
		for k, other := range neighbours {
			around[k] = values[other]
		}
		centre := median(around[:])
		for k, value := range around {
			around[k] = math.Abs(value - centre)
		}
		distances[i], spreads[i] = math.Abs(values[i]-centre), median(around[:])
	}
	typical := median(slices.Clone(distances))
	for i, distance := range distances {
		if distance > suspectRatio*max(spreads[i], typical)/normalMAD {
			suspects = append(suspects, i)
		}
	}
	if float64(len(suspects)) > mostOutliers*float64(len(values)) {
		return nil
	}
	return suspects
}

// Revise judges every value by how well the fit at a point predicts it from all the others,
// and reports whether the outliers changed.
func (screen *Screen) Revise(ctx context.Context, o *objective.Objective, at *objective.Point) (changed bool, err error) {
	if screen.revisions >= mostRevisions || !screen.hasCandidates(o, at) {
		return false, nil
	}
	q, _, leverages, err := leveragesAt(ctx, o, at)
	if err != nil {
		return false, err
	}
	for s, own := range screen.sets {
		t, inflation := o.Data[s].Likelihood.(observe.Trimmed), o.InflationOf(o.Data[s].Source())
		misses, freedom := leftOutMisses(t, at.Comparisons[s], leverages[s], inflation)
		floats.Scale(1/min(math.Sqrt(q.Aliasing[o.Data[s].Source()].Head), roughLeverages), misses)
		if outliers := own.judge(misses, t.Outliers, freedom, o.Inflation == 1); !slices.Equal(outliers, t.Outliers) && !own.cycles(outliers, o.Inflation == 1) {
			t.Outliers, changed = outliers, true
			o.Data[s].Likelihood = t
		}
	}
	if changed {
		screen.revisions++
		o.SetState(at, at.State)
	}
	return changed, nil
}

// cycles notes a choice of outliers, and reports whether it was made twice before. A borderline value
// can be an outlier while it is in the fit, and none while it is left out.
func (s *screened) cycles(outliers []int, final bool) bool {
	repeats := 0
	for _, earlier := range s.earlier {
		if slices.Equal(earlier, outliers) {
			repeats++
		}
	}
	if final {
		s.earlier = append(s.earlier, outliers)
	}
	return repeats >= 2
}

// hasCandidates saves the leverages while the noise is inflated and nothing stands out of it.
func (screen *Screen) hasCandidates(o *objective.Objective, at *objective.Point) bool {
	for s := range screen.sets {
		largest := floats.Norm(at.Comparisons[s].Residuals, math.Inf(1)) / o.InflationOf(o.Data[s].Source())
		if o.Inflation == 1 || largest > leastSupport || o.Data[s].Likelihood.(observe.Trimmed).Outliers != nil {
			return true
		}
	}
	return false
}

// leftOutMisses returns by how many deviations each value is missed when it is left out,
// and the degrees of freedom behind that deviation.
func leftOutMisses(t observe.Trimmed, c observe.Comparison, leverages []float64, inflation float64) (misses []float64, freedom float64) {
	const stated = 1000 // as good as infinitely many
	misses, freedom = make([]float64, len(leverages)), stated
	for i, leverage := range leverages {
		misses[i] = math.Abs(c.Residuals[i]) / inflation / math.Sqrt(max(1-leverage, 1e-6))
	}
	for _, i := range t.Outliers {
		doubt := 1 + leverages[i]/(observe.Faint*observe.Faint)
		misses[i] = math.Abs(c.Predicted[i]-t.Values[i]) / (inflation * observe.Faint * c.SD[i] * math.Sqrt(doubt))
	}
	if t.Estimated() != nil {
		_, freedom = t.Scatter(c, leverages)
	}
	return misses, min(max(freedom, 4), stated)
}

// judge returns the outliers. An outlier that is still in the fit biases its neighbours' predictions
// (swamping), so it is first left out, and only then do their residuals count as support for it.
func (s *screened) judge(misses []float64, aside []int, freedom float64, final bool) (outliers []int) {
	sorted, count := slices.Clone(misses), float64(len(misses))
	scale := max(1, median(sorted)/normalMAD)
	limit := -scale * distuv.StudentsT{Sigma: 1, Nu: freedom}.Quantile(falseOutlier/(2*count))
	for i, miss := range misses {
		if !(miss > limit) || s.vouched[i] {
			continue
		}
		if _, isAside := slices.BinarySearch(aside, i); isAside {
			if s.supported(i, misses, sorted, max(leastSupport*scale, supportShare*miss), len(aside)) {
				s.vouched[i] = final
				continue
			}
		} else if slices.ContainsFunc(s.neighbours[i][:], func(other int32) bool {
			_, otherAside := slices.BinarySearch(aside, int(other))
			return !otherAside && !s.vouched[other] && misses[other] > miss
		}) {
			continue
		}
		outliers = append(outliers, i)
	}
	if float64(len(outliers)) > mostOutliers*count {
		return nil
	}
	return outliers
}

// supported reports whether more neighbours of a value are missed by some level than
// chance would give to any of so many suspects.
func (s *screened) supported(i int, misses, sorted []float64, level float64, suspects int) bool {
	below, _ := slices.BinarySearch(sorted, level)
	supporters, rate := 0.0, float64(len(sorted)-below-1)/float64(len(sorted)-1)
	for _, other := range s.neighbours[i] {
		if misses[other] >= level {
			supporters++
		}
	}
	return supporters >= 2 && distuv.Binomial{N: observe.Near, P: rate}.Survival(supporters-1)*float64(suspects) < falseSupport
}
