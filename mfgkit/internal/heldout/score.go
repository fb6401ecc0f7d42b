package heldout

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/smooth"
)

// Fitted is a game that was fitted to the yardstick's data, as the first of its density.
type Fitted struct {
	Game    *model.Game
	State   *model.State
	Record  *format.Record
	Outflow []float64 // by step and cell; nil without exits
}

// Score returns that of a fitted game.
func (y *Yardstick) Score(f Fitted) smooth.Score {
	switch y.data.Kind {
	case observe.Measured, observe.Counted:
		return y.scoreReadings(f, func(_ int, _ observe.Point, heldOut float64) float64 { return heldOut })
	case observe.Positioned:
		return y.scoreSightings(f)
	}
	score, currents := y.scoreSightings(f), y.currents(f)
	floats.Add(score, y.scoreFlow(func(axis, _ int) []float64 { return currents[axis] }))
	_, followed := y.flow[0].Totals()
	for i, r := range f.Record.MotionData {
		if fitted, at := f.Record.Result.Density, len(f.Record.DensityData)+i; slices.Contains(observe.CurrentNames, r.Of) {
			optimism := fitted.Leverages[at] * fitted.Noise[at] * fitted.Noise[at] * followed[y.site(observe.Point{X: r.X, Y: r.Y, T: r.T})]
			floats.AddConst(-optimism/y.flowScale()/float64(len(score)), score)
		}
	}
	return score
}

// SmootherScore returns the smoother's, on the same observations as a fitted game's.
func (y *Yardstick) SmootherScore(f Fitted) smooth.Score {
	if !y.data.Kind.Individual() {
		return y.scoreReadings(f, y.smootherOf(f))
	}
	score := y.scorePlaces(func(fold int) []float64 { return y.density.HeldOut[fold] })
	if y.record != nil {
		floats.Add(score, y.smoothersFlow())
	}
	return score
}

func (y *Yardstick) sightings() float64 {
	sums, _ := y.density.Totals()
	return floats.Sum(sums)
}

// densityOf returns a fitted game's at every slice, in the smoother's unit.
func (y *Yardstick) densityOf(f Fitted) []float64 {
	density := slices.Concat(f.Game.Initial, f.State.M)
	sums, weights := y.density.Totals()
	if y.record == nil {
		for slice := range slices.Chunk(density, y.Mesh.Nodes) {
			floats.Scale(1/cmp.Or(floats.Sum(slice)*y.Mesh.CellVolume(), 1), slice)
		}
	} else { // the head count is checked by itself
		floats.Scale(floats.Sum(sums)/floats.Dot(weights, density), density)
	}
	return density
}

// scoreSightings is the log density at the places of positions or tracks.
func (y *Yardstick) scoreSightings(f Fitted) smooth.Score {
	density, fitted, optimism := y.densityOf(f), f.Record.Result.Density, 0.0
	for i, r := range f.Record.DensityData {
		if r.Set == 0 {
			optimism += fitted.Leverages[i] * fitted.Noise[i] * fitted.Noise[i]
		}
	}
	score := y.scorePlaces(func(int) []float64 { return density })
	floats.AddConst(-optimism/y.sightings()/float64(len(score)), score)
	return score
}

func (y *Yardstick) scorePlaces(density func(fold int) []float64) smooth.Score {
	score := y.density.Tally.Score(func(fold int) []float64 { return y.readable(density(fold)) })
	floats.Scale(1/y.sightings(), score)
	return score
}

// currents returns a fitted game's mean velocity along each axis. The start takes the first step's.
func (y *Yardstick) currents(f Fitted) (velocity [][]float64) {
	crowd := observe.NewCrowd(f.Game, f.State)
	for axis := range y.Mesh.Axes {
		steps := crowd.Values(observe.Current{Population: model.Everybody, Axis: axis, OverStep: f.Record.Settings.Unknowns.CostInTime})
		velocity = append(velocity, slices.Concat(steps[:len(f.Game.Initial)], steps))
	}
	return velocity
}

// readable clears an estimate beside the doors, whose cells the tracks cover only in part. All
// estimates then score alike there.
func (y *Yardstick) readable(estimate []float64) []float64 {
	estimate = slices.Clone(estimate)
	for site := 0; y.shown != nil && site < len(estimate); site++ {
		if !y.shown[site%y.Mesh.Nodes] {
			estimate[site] = 0
		}
	}
	return estimate
}

// scoreFlow takes the velocity of a sighting as normal, with the mean square of all for its variance.
func (y *Yardstick) scoreFlow(velocity func(axis, fold int) []float64) smooth.Score {
	score := make(smooth.Score, len(y.density.Score))
	for axis, component := range y.flow {
		floats.AddScaled(score, 1/y.flowScale(), component.Tally.Score(func(fold int) []float64 { return y.readable(velocity(axis, fold)) }))
	}
	return score
}

func (y *Yardstick) smoothersFlow() smooth.Score {
	return y.scoreFlow(func(axis, fold int) []float64 { return y.flow[axis].HeldOut[fold] })
}

func (y *Yardstick) flowScale() float64 {
	speed := y.record.Step / y.record.Frame
	return y.sightings() * cmp.Or(speed*speed, 1)
}

// A predictor returns what it expects of reading i at a place, given the game's held-out prediction.
type predictor func(i int, place observe.Point, heldOut float64) float64

// smootherOf returns the smoother as a predictor of a fit's readings.
func (y *Yardstick) smootherOf(f Fitted) predictor {
	readings, perDensity := f.Record.DensityData, map[float64]float64{}
	if y.data.Kind == observe.Counted {
		cells := map[float64]float64{}
		for _, r := range readings {
			if r.Set == 0 {
				perDensity[r.T], cells[r.T] = perDensity[r.T]+r.Value, cells[r.T]+r.Exposure
			}
		}
		for t := range cells {
			perDensity[t] *= y.Mesh.Volume() / cells[t]
		}
	}
	return func(i int, place observe.Point, heldOut float64) float64 {
		site := y.site(place)
		if site == mesh.None {
			return heldOut
		} else if y.data.Kind == observe.Counted {
			return y.density.HeldOut[y.foldOf(place)][site] * readings[i].Exposure * perDensity[place.T]
		}
		return y.density.HeldOut[y.foldOf(place)][site]
	}
}

// scoreReadings judges values and counts at their own places, which may be far more exact than
// the cells. The loss is the square error, or Poisson's deviance, over the mean of the smoother's.
func (y *Yardstick) scoreReadings(f Fitted, predict predictor) smooth.Score {
	type unit struct{ leverage, miss, count float64 }
	readings, fitted, units := f.Record.DensityData, f.Record.Result.Density, map[observe.Point]unit{}
	var kept []int
	for i, r := range readings {
		if _, outlier := slices.BinarySearch(fitted.Outliers, i); r.Set == 0 && !outlier {
			u := units[observe.Point{X: r.X, Y: r.Y, T: r.T}]
			units[observe.Point{X: r.X, Y: r.Y, T: r.T}], kept = unit{u.leverage + fitted.Leverages[i], u.miss + r.Value - fitted.Values[i], u.count + 1}, append(kept, i)
		}
	}
	loss := func(r format.Reading, predicted float64) float64 {
		if r.Counted() {
			return observe.Deviance(r.Value, max(predicted, 0)+smooth.Trace*y.sightings()/float64(len(kept)))
		}
		return (r.Value - predicted) * (r.Value - predicted)
	}
	const mostLeverage = 0.9 // beyond it the tangent says nothing of a fit without the unit
	score, smoother, scale := make(smooth.Score, len(y.density.Score)), y.smootherOf(f), 0.0
	for _, i := range kept {
		place := observe.Point{X: readings[i].X, Y: readings[i].Y, T: readings[i].T}
		u := units[place]
		leverage := min(u.leverage, mostLeverage)
		heldOut := fitted.Values[i] - u.miss/u.count*leverage/(1-leverage)
		if readings[i].Counted() { // the same tangent, in the logarithm
			heldOut = fitted.Values[i] * math.Exp(min(heldOut/fitted.Values[i]-1, 1))
		}
		score[y.foldOf(place)] -= loss(readings[i], predict(i, place, heldOut))
		scale += 2 * loss(readings[i], smoother(i, place, heldOut))
	}
	floats.Scale(1/cmp.Or(scale, 1), score)
	return score
}
