package mfgkit

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// The usual fit of tracks trades its finest detail for a fit in seconds.
const (
	trackModes      = 4 * unknown.FirstModes
	trackIterations = 100 // the usual fit takes about ten
	trackTolerance  = 2   // a few dozen degrees of freedom scatter the objective by far more
	// A crowd has more detail in space than in time, so V's modes reach three times as far there.
	trackTimeWeight = 3
	// In time each mode of m0, the terminal cost and the inflow costs a solve of its own.
	terminalTrackModes = 6
	inflowTrackModes   = 20
	initialTrackModes  = unknown.FirstModes / 2
)

func isTracked(data observe.Data) bool { return data.Kind == observe.Tracked }

// firstRecord returns that of the first tracks, or nil after a mistake.
func (p *Problem) firstRecord() *tracks.Record {
	record, _, err := p.observed.Density[slices.IndexFunc(p.observed.Density, isTracked)].RecordFor(p.spec.Guess)
	p.inherit("DensityData", err)
	return record
}

// usualForTracks frees what walkers' tracks tell.
func (p Problem) usualForTracks() Problem {
	game, record := p.spec.Guess, p.firstRecord()
	if record == nil {
		return p
	}
	if !p.spec.Unknowns.Has(unknown.Cost) {
		p = p.UnknownCost(gp.Auto())
	}
	if floats.Sum(game.Inflow) > 0 && !game.Balanced() {
		p = p.withInflow("UsualUnknowns", !game.Stationary() && len(game.Inflow) == game.Mesh.Nodes) // else it has its course already
	}
	if len(game.Mesh.Doors()) > 1 {
		p = p.UnknownExitCost()
	}
	if game.Closed() && !game.Motionless() && game.Others == nil && circulate(record, len(game.Mesh.Axes)) {
		p = p.UnknownDrift()
		p.guess = p.guess.chose("The walkers circulate, which no cost makes them do, so a drift carries them.")
	}
	if !game.Stationary() {
		p = p.withTracksInTime(record)
	}
	p.spec.Unknowns.MostModes, p.spec.Unknowns.MostAmplitude = trackModes, usualAmplitude
	p.spec.Limits.Iterations = cmp.Or(p.spec.Limits.Iterations, trackIterations)
	p.spec.Limits.Tolerance = cmp.Or(p.spec.Limits.Tolerance, trackTolerance)
	return p.saidUnknowns()
}

// withTracksInTime frees the two ends. Unless the walkers stream through, it also lets V change,
// since without a speed-density law no fixed V makes a crowd queue.
func (p Problem) withTracksInTime(record *tracks.Record) Problem {
	game := p.spec.Guess
	if floats.Sum(game.Initial) > 0 {
		p = p.UnknownInitial()
	}
	if game.Mesh.Exits != nil && game.Final == nil {
		p = p.UnknownTerminal()
	}
	u := &p.spec.Unknowns
	for key, modes := range map[unknown.Key]int{unknown.Initial: initialTrackModes, unknown.Terminal: terminalTrackModes, unknown.Inflow: inflowTrackModes} {
		*u = u.WithSeries(key, unknown.Series{Count: modes, Fixed: true})
	}
	if game.Mesh.Exits == nil || !passesThrough(record) {
		u.CostInTime, u.TimeWeight = true, trackTimeWeight
		*u = u.WithSeries(unknown.Cost, unknown.Series{Open: u.Series[unknown.Cost].Open, Count: trackModes})
		p.guess = p.guess.chose("V changes with time, so that it can hold a queue. A sharp edge of the crowd is smoothed, and the band there is too narrow.")
	}
	return p
}

// circulate reports whether walkers share a flow, and stay in view for longer than it takes to cross.
func circulate(record *tracks.Record, axes int) bool {
	motion := record.Motion(axes, false)
	return motion.Streams && motion.Contrary < observe.SomeContrary && motion.Speed*record.Stay() > 2*record.Extent()
}

// sizedByTracks starts an unknown mass or inflow from the number of walkers.
func (p Problem) sizedByTracks() Problem {
	game, has := p.spec.Guess, p.spec.Unknowns.Has
	if game.Others != nil || !has(unknown.Mass) && !has(unknown.Inflow) {
		return p
	}
	record := p.firstRecord()
	if record == nil {
		return p
	}
	guess, perMass := p.guess, 1.0
	switch {
	case has(unknown.Mass) && game.Stationary():
		guess = guess.Mass(record.Heads())
	case has(unknown.Mass) && record.AtStart() > 0:
		guess = guess.Mass(float64(record.AtStart()))
	default:
		perMass = cmp.Or(observe.WalkersPerMass(game, record), 1)
	}
	if arrivals := record.Arrivals(game.Mesh, Field{game: game}.EntranceCells(), record.Whole(1))[0]; has(unknown.Inflow) && arrivals > 0 {
		rate := floats.Sum(game.Inflow) * game.Mesh.Volume() / float64(len(game.Inflow))
		guess = guess.ScaleInflow(arrivals / perMass / rate)
	}
	return p.withGuess(guess)
}
