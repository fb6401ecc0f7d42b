package heldout

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit/internal/course"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/smooth"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Description is an estimate of the crowd that rests on no game.
type Description struct {
	Kind format.PlanKind
	// Frame has the grid, the times and m0, and no costs.
	Frame *model.Game
	// State has the density and the mean velocity.
	State *model.State
	SD    []float64 // of the density, from the start on
}

// Describe returns the smoother's estimate, or of snapshots the interpolation between its estimates of them.
func (y *Yardstick) Describe() Description {
	density, errors := slices.Clone(y.density.Estimate), y.density.SquareErrors()
	if y.record != nil && y.Dt > 0 {
		density = y.density.Raked()
	}
	for site := range density {
		if density[site] = max(density[site], 0); y.record == nil && y.density.Counts {
			density[site], errors[site] = density[site]*y.game.InitialMass(), errors[site]*math.Pow(y.game.InitialMass(), 2)
		}
	}
	if way, seen := y.course(density); way != nil {
		return y.interpolated(way, seen, density, errors)
	}
	return y.described(format.Smoothed, y.game.Steps, density, errors, y.Flow())
}

// course returns that through the slices with data, and those. It is nil for fewer than two, and for
// tracks, which show their own ways.
func (y *Yardstick) course(density []float64) (way *course.Course, seen []int) {
	var snapshots []course.Snapshot
	sums, weights := y.density.Totals()
	for slice, nodes := 0, y.Mesh.Nodes; y.record == nil && slice < y.slices(); slice++ {
		snapshot := course.Snapshot{Time: y.TimeOf(slice - 1), Size: floats.Sum(sums[slice*nodes:][:nodes])}
		if !y.density.Counts {
			snapshot.Size = floats.Sum(weights[slice*nodes:][:nodes])
		}
		for n, m := range density[slice*nodes:][:nodes] {
			if x, y := y.Mesh.Position(n); m > 0 {
				snapshot.Crowd = append(snapshot.Crowd, course.Member{Place: course.Place{x, y}, Weight: m})
			}
		}
		if snapshot.Size > 0 && snapshot.Crowd != nil {
			snapshots, seen = append(snapshots, snapshot), append(seen, slice)
		}
	}
	if len(snapshots) < 2 {
		return nil, nil
	}
	return course.New(snapshots), seen
}

// interpolated takes more steps than the game, since a fit is read linearly between them. The mass,
// and the smoother's error for each unit of it, change linearly between the snapshots.
func (y *Yardstick) interpolated(way *course.Course, seen []int, density, errors []float64) Description {
	const wantedSteps = 32
	var times, masses, spreads []float64
	for _, slice := range seen {
		mass := floats.Sum(density[slice*y.Mesh.Nodes:][:y.Mesh.Nodes])
		times, masses, spreads = append(times, y.TimeOf(slice-1)), append(masses, mass), append(spreads, floats.Sum(errors[slice*y.Mesh.Nodes:][:y.Mesh.Nodes])/mass)
	}
	var massAt, spreadAt interp.PiecewiseLinear
	_, _ = massAt.Fit(times, masses), spreadAt.Fit(times, spreads) // the times rise
	steps := y.Slices * ((wantedSteps + y.Slices - 1) / y.Slices)
	density, errors = nil, nil
	velocity := make([][]float64, len(y.Mesh.Axes))
	times = floats.Span(make([]float64, steps+1), y.Start, y.Start+y.game.Horizon())
	for k, at := range way.On(y.Mesh, times...) {
		t, mass := times[k], massAt.Predict(times[k])
		for n, share := range at.Shares {
			density, errors = append(density, mass*share), append(errors, mass*mass*at.Variances[n]+mass*share*spreadAt.Predict(t))
		}
		for d := range velocity {
			velocity[d] = append(velocity[d], at.Velocity[d]...)
		}
	}
	return y.described(format.Interpolated, steps, density, errors, velocity)
}

// described takes fields from the start on. Nobody is impossible anywhere, so the band is at least a trace wide.
func (y *Yardstick) described(kind format.PlanKind, steps int, density, errors []float64, velocity [][]float64) Description {
	closed := make([]bool, y.Mesh.Cells)
	for cell := range closed {
		closed[cell] = y.Mesh.Node(cell) == mesh.None
	}
	frame := &model.Game{Mesh: mesh.New(y.Mesh.Axes, closed), Kinetic: y.game.Kinetic, Cost: make([]float64, y.Mesh.Nodes), Couplings: []model.Coupling{model.Log{Scale: 1}}}
	first, trace := 0, smooth.Trace*stat.Mean(density, nil)
	if steps > 0 {
		first = y.Mesh.Nodes
		frame.Steps, frame.Dt, frame.Start, frame.Initial = steps, y.game.Horizon()/float64(steps), y.Start, slices.Clone(density[:first])
		floats.AddConst(smooth.Trace*trace, frame.Initial) // a game needs somebody
	} else {
		frame.Mass = floats.Sum(density) * y.Mesh.CellVolume()
	}
	d := Description{Kind: kind, Frame: frame, State: &model.State{M: density[first:], A: make([]model.Vec, frame.Sites()), U: make([]float64, frame.Sites())}}
	for axis, component := range velocity {
		for site, speed := range component[first:] {
			d.State.A[site][2*axis], d.State.A[site][2*axis+1] = max(speed, 0), max(-speed, 0)
		}
	}
	for _, square := range errors {
		d.SD = append(d.SD, math.Sqrt(square+trace*trace))
	}
	return d
}

// Record returns the description as a fit's record holds it, beside the data.
func (d Description) Record(data observe.Data, units format.Units) (*format.Record, error) {
	assembly, err := observe.Observed{Density: []observe.Data{data}}.Assemble(d.Frame, observe.Options{Units: units, Unknowns: unknown.Spec{}.With(unknown.Initial)})
	if err != nil {
		return nil, err
	}
	nodes, first := d.Frame.Mesh.Nodes, len(d.Frame.Initial)
	record := &format.Record{Plan: format.Plan{Kind: d.Kind}, DensityData: assembly.Density, Tracks: assembly.Tracks}
	record.Notes = assembly.Notes.Where(func(n note.Note) bool {
		return n.Severity == note.Mild || slices.Contains([]note.Key{observe.FewWalkers, observe.Unsteady, observe.Counterflow}, n.Key)
	})
	record.Result = &format.Result{
		Centre: model.Flipped(d.Frame.Kinetic.Gram), State: &format.State{M: d.State.M, A: d.State.A, U: d.State.U}, Explained: true, Misfit: 1,
		History:   []format.Snapshot{{Density: d.State.M}},
		Posterior: &format.Posterior{DensitySD: d.SD[first:], CostSD: make([]float64, nodes), CostShapeSD: make([]float64, nodes)},
	}
	if first > 0 {
		record.ModelSD = slices.Concat(d.SD[:first], make([]float64, d.Frame.Sites()))
	}
	if record.Tracks != nil {
		record.Tracks.InView = nil // the density counts them already
	}
	for _, set := range assembly.Sets {
		if fitted := &record.Result.Density; len(fitted.Values) < len(record.DensityData) { // the others are of the motion
			c := set.Compare(set.Predict(observe.Fields{Density: d.State.M, Initial: d.Frame.Initial}))
			if squares, freedom := set.Scatter(c, make([]float64, len(c.SD))); freedom > 0 {
				set.Likelihood = set.Rescaled(math.Sqrt(squares / freedom))
			}
			fitted.Values, fitted.Noise = append(fitted.Values, c.Predicted...), append(fitted.Noise, set.Noise()...)
		}
	}
	return record, nil
}
