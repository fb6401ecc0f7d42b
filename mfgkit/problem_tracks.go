package mfgkit

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/gp"
	"example.org/surrogate-mfg/mfgkit/internal/tracks"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// The usual fit of tracks trades its finest detail for a fit in seconds.
const (
	trackModes     = 4 * unknown.FirstModes
	trackTolerance = 2 // a few dozen degrees of freedom scatter the objective by far more
	// A crowd has more detail in space than in time, so V's modes reach three times as far there.
	trackTimeWeight = 3
	// In time each mode of m0, the terminal cost and the inflow costs a solve of its own.
	terminalTrackModes = 6
	initialTrackModes  = unknown.FirstModes / 2
)

func isTracked(data Observations) bool { return data.kind == tracked }

// firstRecord returns that of the first tracks, or nil after a mistake.
func (p *Problem) firstRecord() *tracks.Record {
	record, err := p.density[slices.IndexFunc(p.density, isTracked)].recordOn(p.spec.Guess.Mesh.Axes)
	p.inherit("DensityData", err)
	return record
}

// usualForTracks frees what walkers' tracks tell. In time V changes, since without a speed-density
// law no fixed V makes a crowd queue.
func (p Problem) usualForTracks() Problem {
	game := p.spec.Guess
	inTime := !game.Stationary()
	if !p.spec.Unknowns.Has(unknown.Cost) {
		p = p.UnknownCost(gp.Auto())
	}
	if floats.Sum(game.Initial) > 0 {
		p = p.UnknownInitial()
	}
	if floats.Sum(game.Inflow) > 0 && !game.Balanced() {
		p = p.withInflow("UsualUnknowns", inTime)
	}
	if len(game.Mesh.Doors()) > 1 {
		p = p.UnknownExitCost()
	}
	if record := p.firstRecord(); record != nil && game.Closed() && !game.Motionless() && game.Others == nil {
		if motion := record.Motion(len(game.Mesh.Axes), false); motion.Streams && motion.Contrary < someContrary {
			p = p.UnknownDrift()
			p.guess = p.guess.chose("The walkers circulate, which no cost makes them do, so a drift carries them.")
		}
	}
	u := &p.spec.Unknowns
	u.MostModes, u.MostAmplitude, p.spec.Limits.Tolerance = trackModes, usualAmplitude, cmp.Or(p.spec.Limits.Tolerance, trackTolerance)
	if inTime {
		u.CostInTime, u.TimeWeight = true, trackTimeWeight
		*u = u.WithSeries(unknown.Cost, unknown.Series{Open: u.Series[unknown.Cost].Open, Count: trackModes}).
			WithSeries(unknown.Initial, unknown.Series{Count: initialTrackModes, Fixed: true}).
			WithSeries(unknown.Inflow, unknown.Series{Fixed: true})
		if game.Mesh.Exits != nil && game.Final == nil {
			*u = u.With(unknown.Terminal).WithSeries(unknown.Terminal, unknown.Series{Count: terminalTrackModes, Fixed: true})
		}
		p.guess = p.guess.chose("V changes with time, so that it can hold a queue. A sharp edge of the crowd is smoothed, and the band there is too narrow.")
	}
	return p.saidUnknowns()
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
		perMass = cmp.Or(walkersPerMass(game, record), 1)
	}
	if arrivals := record.Arrivals(game.Mesh, Field{game: game}.EntranceCells()); has(unknown.Inflow) && arrivals > 0 {
		rate := floats.Sum(game.Inflow) * game.Mesh.Volume() / float64(len(game.Inflow))
		guess = guess.ScaleInflow(arrivals / perMass / rate)
	}
	return p.withGuess(guess)
}
