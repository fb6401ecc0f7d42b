package format

import "encoding/json"

// Upgrade gives a fit that an earlier release saved the typed fields that it lacks. Those releases
// told by other fields what these now state.
func (f *Fit) Upgrade() {
	if f.Notes == nil {
		f.inferPlan()
	}
	f.typeNotes()
	for i := range f.DensityData {
		switch reading := &f.DensityData[i]; {
		case reading.Counted() || reading.Exposure == 0:
		case reading.Noise > 0:
			reading.Kind = Headcount
		default:
			reading.Kind = Count
		}
	}
}

// inferPlan knows a guess through snapshots by its choices and its terminal couplings, and an
// interpolation by its lack of viscosity too, with a V for each step.
func (f *Fit) inferPlan() {
	var guess Game
	if len(f.Choices) == 0 || json.Unmarshal(f.Guess, &guess) != nil || guess.Time == nil || guess.Time.TerminalCouplings == nil {
		return
	}
	if f.Plan.PinnedEnd = true; len(f.ModelSD) > 0 && guess.Nu.Value == 0 && len(guess.V) > len(guess.Time.M0) {
		f.Plan.Kind = Interpolated
	}
}
