package guess

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/observe"
	"example.org/surrogate-mfg/mfgkit/internal/spectral"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// Together is [Usual] for one experiment or several. Each of its candidates has a member for every experiment.
func Together(experiments []Request) (candidates [][]Candidate, hopeless string, err error) {
	for k, r := range freeCoupling(experiments) {
		if len(r.Data.Density) == 0 {
			return nil, "", fmt.Errorf("UsualUnknowns: experiment %d has no observations of the density; name the unknowns", k+1)
		}
		own, reason, err := Usual(r)
		if err != nil {
			return nil, "", err
		}
		if k == 0 {
			candidates = make([][]Candidate, len(own))
		}
		candidates = candidates[:min(len(candidates), len(own))]
		for i := range candidates {
			if len(experiments) > 1 {
				own[i].among(len(experiments))
			}
			candidates[i] = append(candidates[i], own[i])
		}
		if len(experiments) == 1 {
			hopeless = reason
		}
	}
	if len(experiments) > 1 && experiments[0].guessed() {
		setJamsApart(experiments, candidates)
	}
	return candidates, hopeless, nil
}

// among suits a member to a fit of so many experiments. Each mode then costs a solve in all of them.
// A slowing law and V's level trade along a curved valley, in which tuning V's kernel does not settle.
func (c *Candidate) among(experiments int) {
	const amplitude = 0.5 // of the cost of time
	u := &c.Unknowns
	if u.MostModes > 0 {
		u.MostModes = max(u.MostModes/experiments, unknown.FirstModes)
	}
	c.Limits.Tolerance *= math.Sqrt(float64(experiments))
	if u.Has(unknown.Slowing) && u.Series[unknown.Cost].Open == (spectral.Kernel{}) {
		*u = u.WithSeries(unknown.Cost, unknown.Series{Open: broadKernel(amplitude * c.Game.CostScale())})
	}
}

// stream is the traffic of a steady recording with doors.
type stream struct{ heads, flow, walkers float64 }

// jams reports whether a stream holds clearly more walkers than another, and yet passes clearly fewer.
func (s stream) jams(other stream) bool {
	margin := math.Exp(2 * math.Sqrt(1/s.walkers+1/other.walkers))
	return s.heads > margin*other.heads && margin*s.flow < other.flow
}

// setJamsApart finds the experiments on the falling branch of the flux, which these games do not
// have. Each gets a cost of time of its own, so that it hardly bends the law that the others share.
func setJamsApart(experiments []Request, candidates [][]Candidate) {
	var streams []stream
	for _, r := range experiments {
		if data := r.Data.Density[0]; data.Kind == observe.Tracked && r.Game.Stationary() && r.Game.Mesh.SameNodes(experiments[0].Game.Mesh) && !r.Game.Closed() {
			record, _, _ := data.RecordFor(r.Game) // the candidates were made from it
			leaving := float64(max(record.Count(record.Leaves), 1))
			streams = append(streams, stream{record.Heads(), leaving / record.Duration(), leaving})
		}
	}
	for k := 0; len(streams) == len(experiments) && k < len(streams); k++ {
		other := slices.IndexFunc(streams, streams[k].jams)
		for i := 0; other >= 0 && i < len(candidates); i++ {
			pace := streams[k].flow / streams[k].heads * streams[other].heads / streams[other].flow
			candidates[i][k].Apart, candidates[i][k].Game.Cost = true, floats.ScaleTo(make([]float64, len(experiments[k].Game.Cost)), pace*pace, experiments[k].Game.Cost)
			candidates[i][k].Notes.Add(true, note.New("jam", note.Grave, "it is a jam, and beyond the model: it holds %.3g walkers and passes %.3g in a unit of time, where experiment %d holds %.3g and passes %.3g, "+
				"but in these games the flow never falls as the density rises, so trust no forecast of it", streams[k].heads, streams[k].flow, other+1, streams[other].heads, streams[other].flow).
				Advise("it has a cost of its own, but leave it out before you forecast near the capacity").From(fmt.Sprint("experiment ", k+1)))
		}
	}
}

// Split parts a member's unknowns into those that all experiments share, and its own.
func (c Candidate) Split() (shared, own unknown.Spec) {
	shared, own = c.Unknowns, unknown.Spec{Series: c.Unknowns.Series, InflowInTime: c.Unknowns.InflowInTime, CostInTime: c.Unknowns.CostInTime}
	for _, key := range []unknown.Key{unknown.Mass, unknown.Initial, unknown.Final, unknown.Inflow} {
		if shared.Has(key) {
			shared, own = shared.Without(key), own.With(key)
		}
	}
	if c.Apart {
		own = own.With(unknown.Cost)
	}
	return shared, own
}
