package format

// Plan says what kind of fit a game is meant for, or was the result of. The zero value is that of a
// game which the user stated.
type Plan struct {
	Kind PlanKind `json:"kind,omitempty"`
	// PinnedEnd says that the terminal coupling is no cost, and only holds the last density to the
	// data. A forecast drops it.
	PinnedEnd bool `json:"pinned_end,omitempty"`
	// Stride, if above 1, says that the positions are the frames of a film, of which only every so many
	// are independent samples.
	Stride int `json:"stride,omitempty"`
}

// PlanKind says where a game came from, or that there is none.
type PlanKind string

// The kinds.
const (
	Stated       PlanKind = ""             // by the user, so what is not unknown is known
	Guessed      PlanKind = "guessed"      // from a table, so nothing is known, and a usual fit checks itself
	Smoothed     PlanKind = "smoothed"     // no game: a kernel estimate
	Interpolated PlanKind = "interpolated" // no game: snapshots joined by smooth paths
)

// PlanKinds lists them all.
var PlanKinds = []PlanKind{Stated, Guessed, Smoothed, Interpolated}

// Describes reports whether the fit only describes its data. Its game then holds the grid and the
// times, and nothing else.
func (p Plan) Describes() bool { return p.Kind == Smoothed || p.Kind == Interpolated }

// needs keeps earlier releases from taking a description for a game. They can ignore other plans.
func (p Plan) needs() (version int, what string) {
	if p.Describes() {
		return 3, "a description"
	}
	return 1, ""
}

// WithPlan adds a plan to a game file.
func (f *Game) WithPlan(plan Plan) *Game {
	f.Plan = plan
	f.Format = Whole(needOf(f).version)
	return f
}
