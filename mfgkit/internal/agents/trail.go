package agents

// A Stop is a cell that an agent is in, at a time that is counted in intervals.
type Stop struct {
	Cell   int
	Moment float64
}

// A Leg is an agent's way through one interval, without its loops. Each stop lies in a free line
// along one axis from the one before it.
type Leg []Stop

// Trace repeats the first count agents of a [Chain.Run] with the same seed, and reports their
// legs in order. A leg is valid until visit returns.
func (c *Chain) Trace(count int, seed uint64, visit func(agent int, leg Leg)) {
	var w *walker
	nodes, t := make([]int32, c.Moments+1), &trail{place: make([]int, c.game.Mesh.Cells)}
	for agent := range count {
		if agent%agentsPerStream == 0 {
			w = c.newWalker(seed, agent)
		}
		w.trail, t.report = t, func(leg Leg) { visit(agent, leg) }
		w.live(nodes)
	}
}

// A trail records legs. A nil one records nothing.
type trail struct {
	leg    Leg
	place  []int // by cell: where it stood in the leg when it was last passed
	report func(Leg)
}

func (t *trail) begin(cell int, moment float64) {
	if t != nil {
		t.leg, t.place[cell] = append(t.leg[:0], Stop{cell, moment}), 0
	}
}

func (t *trail) pass(cell int, moment float64) {
	if at := t.place[cell]; at < len(t.leg) && t.leg[at].Cell == cell {
		t.leg = t.leg[:at+1]
		return
	}
	t.leg, t.place[cell] = append(t.leg, Stop{cell, moment}), len(t.leg)
}

func (t *trail) end(moment float64) {
	if t != nil {
		cell := t.leg[len(t.leg)-1].Cell
		t.leg = append(t.leg, Stop{cell, moment})
		t.report(t.leg)
		t.begin(cell, moment)
	}
}
