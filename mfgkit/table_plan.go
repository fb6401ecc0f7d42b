package mfgkit

import (
	"fmt"
	"math"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/course"
	"example.org/surrogate-mfg/mfgkit/internal/extent"
	"example.org/surrogate-mfg/mfgkit/internal/ingest"
)

// The steps from the first time to the last, on a line and in the plane. An interpolation takes one
// iteration to fit, so it can afford more of them, and more cells.
var (
	fewestSteps, mostSteps = [2]int{24, 6}, [2]int{48, 16}
	mostInterpolatedSteps  = [2]int{96, 32}
)

// The cells times the steps of a plane. The first keeps a fit's sensitivities exact, beyond which
// each iteration costs several times as much.
const (
	learntSites       = 7500
	interpolatedSites = 15000
)

// plan is how a game is to run through snapshots.
type plan struct {
	steps, cells int            // the cells are 0 where the usual ones serve
	course       *course.Course // of positions
	winding      bool           // the crowd keeps to a track, which that course would leave
	reason       string         // why the game follows the course; empty if it is learnt
}

// choosePlan learns a game wherever the snapshots can tell one and its grid can carry the crowd.
// Otherwise it interpolates them, if the ways of an interpolation are credible.
func (c *chooser) choosePlan() {
	times, line, p := ingest.InstantsOf(c.survey.Rows), c.dimensions == 1, &c.plan
	most, span := mostSteps[c.dimensions-1], times.Last()-times[0]
	if p.steps = extent.Steps(times, min(max(fewestSteps[c.dimensions-1], 2*(len(times)-1)), most/2+1), most); c.survey.Lattice != nil {
		p.steps = len(times) - 1
	} else if !line {
		p.cells = min(timedPlaneCells, learntSites/p.steps)
	}
	trial := *c
	grid := trial.grid(true)
	if !c.source.Kind.Individual() || c.floorPlan != "" || trial.err != nil || grid.err != nil {
		return
	}
	if p.course = c.course(); p.course == nil {
		return
	}
	smooth, dt, pair := p.course.On(grid.mesh), span/float64(p.steps), len(p.course.Snapshots) == 2
	p.winding = smooth.Detours()
	switch blur := smooth.Blur(dt); {
	case p.winding:
		if pair && !line { // with no V to learn, the time goes into the track's detail
			p.cells = learntSites / p.steps
		}
		return
	case pair:
		p.reason = "two of them cannot tell V"
	case blur > 1:
		p.reason = fmt.Sprintf("the crowd moves so fast that the grid would blur it by %.1f times its width", blur)
	case smooth.Cohort:
		p.reason = "they agree too closely for independent samples, and so show the same individuals"
	default:
		return
	}

	const wantedStride = 0.25 // of the crowd's width in a step
	most = mostInterpolatedSteps[c.dimensions-1]
	wanted := int(math.Ceil(float64(p.steps) * smooth.Stride(dt) / wantedStride))
	if p.steps = extent.Steps(times, min(max(wanted, p.steps), most*3/4), most); !line {
		p.cells = interpolatedSites / p.steps
	}
	if finer := c.course(); finer != nil { // more steps move the times less, but may part a snapshot
		p.course = finer
	}
}

// course returns that of the positions at the nearest steps, or nil if they are too few for one.
func (c *chooser) course() *course.Course {
	var snapshots []course.Snapshot
	times, groups := c.snapshots()
	for k, t := range times {
		if crowd := c.members(groups[k]); crowd != nil {
			snapshots = append(snapshots, course.Snapshot{Time: t, Crowd: crowd})
		}
	}
	if len(snapshots) < 2 {
		return nil
	}
	if way := course.New(snapshots); !slices.ContainsFunc(way.Snapshots, course.Snapshot.Thin) {
		return way
	}
	return nil
}

// widened returns a range that also holds an interpolation, which may swing beyond the snapshots.
func (p plan) widened(axis int, r extent.Range) extent.Range {
	for k := 1; p.reason != "" && k < p.steps; k++ {
		crowd := p.course.At(p.course.Snapshots[0].Time + p.course.Span()*float64(k)/float64(p.steps))
		for _, m := range crowd {
			r = r.Union(extent.Range{Low: m.Place[axis], High: m.Place[axis]})
		}
	}
	return r
}
