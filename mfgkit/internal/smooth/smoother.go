package smooth

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
)

// Smoother is a kernel estimate from a tally.
type Smoother struct {
	*Tally
	Widths   Widths
	Estimate []float64
	HeldOut  [][]float64 // for each fold, the estimate from the others
	Score    Score       // of those
}

// Smooth returns the estimate whose widths best predict each fold from the others.
func (t *Tally) Smooth() *Smoother { return t.search(0.5) }

// Change is by how much an estimate that changes with time leads a steady one, for each unit of
// the counts or the weights.
func (t *Tally) Change() Lead {
	lead := t.Smooth().Score.Over(t.search(math.Inf(1)).Score)
	sums, weights := t.Totals()
	size := floats.Sum(weights)
	if t.Counts {
		size = floats.Sum(sums)
	}
	return Lead{lead.Size / size, lead.Error / size}
}

// search is a compass search over the logarithms of the widths. An infinite one in time stays.
func (t *Tally) search(inTime float64) *Smoother {
	const least, firstShare = 0.25, 1.0 / 16
	start, most := Widths{2: inTime}, Widths{2: float64(len(t.Sums[0])/t.Grid.Nodes) / 4}
	for d, axis := range t.Grid.Axes {
		start[d], most[d] = max(firstShare*float64(axis.Size), 1), 2*float64(axis.Size)
	}
	best := t.at(start)
	for _, stretch := range []float64{2, math.Sqrt2} {
		for _, axes := range [][]int{{0, 1}, {2}, {0}, {1}} {
			for _, factor := range []float64{stretch, 1 / stretch} {
				from := best
				for {
					widths := best.Widths
					for _, d := range axes {
						if next := factor * widths[d]; next >= least && next <= max(most[d], widths[d]) && most[d] > least {
							widths[d] = next
						}
					}
					if widths == best.Widths {
						break
					}
					trial := t.at(widths)
					if !(floats.Sum(trial.Score) > floats.Sum(best.Score)) {
						break
					}
					best = trial
				}
				if best != from {
					break
				}
			}
		}
	}
	return best
}

func (t *Tally) at(widths Widths) *Smoother {
	folds, mean := len(t.Sums), t.mean()
	blurred := blur(t.Grid, widths, slices.Concat(t.Sums, t.Weights)...)
	sums, weights := total(blurred[:folds]), total(blurred[folds:])
	pull := 1e-9*floats.Max(weights) + 1e-300 // far from all data, the mean holds
	s := &Smoother{Tally: t, Widths: widths, Estimate: sums, HeldOut: blurred[:folds]}
	for fold, own := range s.HeldOut {
		for site := range own {
			own[site] = (sums[site] - own[site] + pull*mean) / (weights[site] - blurred[folds+fold][site] + pull)
		}
	}
	for site := range sums {
		s.Estimate[site] = (sums[site] + pull*mean) / (weights[site] + pull)
	}
	s.Score = t.Score(func(fold int) []float64 { return s.HeldOut[fold] })
	return s
}

// SquareErrors returns the mean square error of the estimate. Its variance is the jackknife's over
// the folds, raised so that a normal 95% band is Student's. Its bias is what smoothing again would do.
func (s *Smoother) SquareErrors() []float64 {
	folds, variances := float64(len(s.HeldOut)), make([]float64, len(s.Estimate))
	student := math.Pow(distuv.StudentsT{Sigma: 1, Nu: max(folds-1, 3)}.Quantile(0.975)/distuv.UnitNormal.Quantile(0.975), 2)
	for _, without := range s.HeldOut {
		for site, estimate := range s.Estimate {
			variances[site] += student * (folds - 1) / folds * (without[site] - estimate) * (without[site] - estimate)
		}
	}
	_, weights := s.Totals()
	weighted := func(field []float64) []float64 { return floats.MulTo(make([]float64, len(field)), field, weights) }
	again := blur(s.Grid, s.Widths, weights, weighted(s.Estimate), weighted(variances))
	for site, weight := range again[0] {
		if weight > 0 { // ten folds give a rough variance, so it is smoothed too
			bias := again[1][site]/weight - s.Estimate[site]
			variances[site] = (variances[site]+again[2][site]/weight)/2 + bias*bias
		}
	}
	return variances
}

// Raked returns the estimate of counts in time, scaled so that its sum over time is the best steady
// estimate, and its sum over space the count of each slice. Those margins rest on far more data than
// each site does, so they need less smoothing.
func (s *Smoother) Raked() []float64 {
	const rounds = 5
	nodes, estimate := s.Grid.Nodes, slices.Clone(s.Estimate)
	steady := s.search(math.Inf(1)).Estimate
	sums, weights := s.Totals()
	rake := func(groups int, groupOf func(site int) int, wanted func(site int) float64) {
		has, wants := make([]float64, groups), make([]float64, groups)
		for site, weight := range weights {
			has[groupOf(site)] += weight * estimate[site]
			wants[groupOf(site)] += wanted(site)
		}
		for site := range estimate {
			if group := groupOf(site); has[group] > 0 {
				estimate[site] *= wants[group] / has[group]
			}
		}
	}
	for range rounds {
		rake(nodes, func(site int) int { return site % nodes }, func(site int) float64 { return weights[site] * steady[site] })
		rake(len(sums)/nodes, func(site int) int { return site / nodes }, func(site int) float64 { return sums[site] })
	}
	return estimate
}
