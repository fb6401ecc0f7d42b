package narrate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/mesh"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/table"
)

// Crowd is the fields of one population, by site.
type Crowd struct {
	Name                 string // such as "the crowd"
	Game                 *model.Game
	Density, SD, Initial []float64   // as they are reported; SD is nil without a band
	Carrier              []float64   // the game's own density, to which the flux belongs
	Flux                 [][]float64 // along each axis
	Doors                []Door
}

// Door is a group of exits, with the mass that leaves by it in a unit of time and its share of all.
type Door struct{ X, Y, Flow, Share float64 }

// A narrator tells where one population is and where it goes.
type narrator struct {
	Crowd
	fit       Fit
	axesNamed *bool // so that later places are only numbers
}

// crowds says where each population is and where it goes.
func (s Synopsis) crowds() string {
	var clauses []string
	var axesNamed bool
	for _, crowd := range s.Crowds {
		clauses = append(clauses, crowd.Name+" "+narrator{crowd, s.Fit, &axesNamed}.crowd())
	}
	text := strings.Join(clauses, "; ")
	if g := s.Game; !g.Stationary() {
		text = fmt.Sprintf("from t = %s to %s %s", s.Moment(g.Start), s.Moment(g.Start+g.Horizon()), text)
	}
	return text
}

func (f narrator) crowd() string {
	g, density := f.Game, f.Density
	if !(floats.Sum(density) > 0) {
		return "is absent"
	}
	var parts []string
	described := f.fit.Record.Plan.Describes() && floats.Norm(slices.Concat(f.Flux...), 1) > 0
	if !g.Closed() || g.Drift != nil || described { // else nothing flows on balance
		parts = append(parts, f.motion())
	}
	switch steps := g.Slices(); {
	case g.Stationary():
		parts = append(parts, "is "+f.gathering(0, 1))
	case g.Mesh.Exits != nil: // the last step may be all but empty
		parts = append(parts, "is on average "+f.gathering(0, steps))
	default:
		parts = slices.Concat(parts, f.shift(), []string{"ends " + f.gathering(steps-1, steps)})
	}
	if g.Mesh.Exits != nil {
		parts = append(parts, f.doors())
	}
	if len(parts) > 1 {
		parts[len(parts)-2] += ","
	}
	return listed(parts, len(parts))
}

// motion gives the mean speed of the net flow, and its direction if it has one.
func (f narrator) motion() string {
	const aligned = 0.8 // of the speed, along one axis
	mass, flux, axes := floats.Sum(f.Carrier), f.Flux, f.Game.Mesh.Axes
	speed := MeanSpeed(flux, f.Carrier)
	if g := f.Game; speed*cmp.Or(g.Horizon(), g.Extent()/g.SpeedScale()) < 1e-3*g.Extent() {
		return "hardly moves"
	}
	direction, lengthUnits := "", make([]string, len(axes))
	for d, component := range flux {
		name, unit := f.fit.axis(d)
		lengthUnits[d] = unit
		if along := floats.Sum(component) / mass; along > aligned*speed {
			direction = " towards higher " + name
		} else if along < -aligned*speed {
			direction = " towards lower " + name
		}
	}
	if len(slices.Compact(lengthUnits)) > 1 {
		lengthUnits[0] = ""
	}
	unit, count := timeUnit(f.fit.Units)
	return fmt.Sprintf("flows%s at a mean speed of %s%s per %s", direction, significant(speed/count, 3), lengthUnits[0], unit)
}

// MeanSpeed is that of the net flow, over the members of a crowd. The flux is by axis.
func MeanSpeed(flux [][]float64, density []float64) (speed float64) {
	mass := max(floats.Sum(density), math.SmallestNonzeroFloat64)
	for site := range density {
		length := 0.0
		for _, component := range flux {
			length = math.Hypot(length, component[site])
		}
		speed += length / mass
	}
	return speed
}

// timeUnit names the unit in which to give a speed, and says how many make one of the game's.
func timeUnit(u format.Units) (name string, count float64) {
	count = cmp.Or(u.Clock.Unit, 1)
	if u.TimeScale() == table.PlainNumbers && u.FrameRate == 0 {
		return cmp.Or(map[string]string{"s": "second", "min": "minute", "h": "hour"}[u.TimeSymbol()], u.TimeSymbol(), "unit of t"), count
	}
	name, seconds := "second", 1.0
	for longer, length := range map[string]time.Duration{"minute": time.Minute, "hour": time.Hour, "day": 24 * time.Hour, "year": 8766 * time.Hour} {
		if u.FrameRate == 0 && seconds < length.Seconds() && length.Seconds() <= count {
			name, seconds = longer, length.Seconds()
		}
	}
	return name, count / seconds
}

// shift follows the centre of mass from the start to the end, if the domain has a centre
// and it moves by more than a cell.
func (f narrator) shift() []string {
	grid, density, initial := f.Game.Mesh, f.Density, f.Initial
	if slices.ContainsFunc(grid.Axes, func(axis mesh.Axis) bool { return !axis.Walls }) || !(floats.Sum(initial) > 0) {
		return nil
	}
	centre := func(density []float64) (centre point) {
		mass := floats.Sum(density)
		for n, m := range density {
			x, y := grid.Position(n)
			centre.X, centre.Y = centre.X+x*m/mass, centre.Y+y*m/mass
		}
		return centre
	}
	from, to := centre(initial), centre(density[len(density)-grid.Nodes:])
	if math.Hypot((to.X-from.X)/grid.Axes[0].Spacing(), (to.Y-from.Y)/grid.Axes[len(grid.Axes)-1].Spacing()) < 1 {
		return nil
	}
	return []string{fmt.Sprintf("shifts its centre from %s to %s", f.place(from), f.place(to))}
}

// gathering names the peaks of the mean density over some steps.
func (f narrator) gathering(from, to int) string {
	const even = 1.05 // of the mean density
	grid := f.Game.Mesh
	over := func(field []float64) []float64 {
		mean := make([]float64, grid.Nodes)
		for k := from; k < to && field != nil; k++ {
			floats.AddScaled(mean, 1/float64(to-from), field[k*grid.Nodes:][:grid.Nodes])
		}
		return mean
	}
	density, sd := over(f.Density), over(f.SD)
	mean, top := floats.Sum(density)/float64(grid.Nodes), floats.MaxIdx(density)
	at := func(n int) string {
		x, y := grid.Position(n)
		return f.place(point{x, y})
	}
	low := floats.MinIdx(density)
	flat, unsure := density[top] < even*mean, density[top]-bandWidth*sd[top] < mean
	hollow := mean-density[low] > 2*(density[top]-mean) // a gap is the main feature
	switch {
	case (flat || unsure || hollow) && density[low]+bandWidth*sd[low] < mean/even:
		return fmt.Sprintf("thinnest near %s at %s times its mean density", at(low), significant(max(density[low]/mean, 0), 2))
	case flat:
		return "spread about evenly"
	case unsure:
		return "nowhere clearly denser than its mean"
	}
	text := fmt.Sprintf("densest near %s at %s times its mean density", at(top), significant(density[top]/mean, 2))
	switch others := peaks(grid, density, sd, mean)[1:]; len(others) {
	case 0:
		return text
	case 1:
		return fmt.Sprintf("%s, with a second peak near %s", text, at(others[0]))
	default:
		return fmt.Sprintf("%s, with %d other peaks", text, len(others))
	}
}

// doors names the doors that are used, the busiest first, and in time says how many stay.
func (f narrator) doors() string {
	const leastShare, mostNamed = 0.005, 3
	all := f.Doors
	doors := slices.DeleteFunc(slices.Clone(all), func(door Door) bool { return door.Share < leastShare })
	slices.SortStableFunc(doors, func(a, b Door) int { return cmp.Compare(b.Share, a.Share) })
	var text string
	switch {
	case len(doors) == 0:
		return "uses no door"
	case len(doors) == 1:
		text = "leaves by the door at " + f.place(point{doors[0].X, doors[0].Y})
	default:
		var shares []string
		for _, door := range doors {
			shares = append(shares, fmt.Sprintf("%.0f%% at %s", 100*door.Share, f.place(point{door.X, door.Y})))
		}
		text = "leaves by its doors, " + listed(shares, mostNamed)
	}
	if g := f.Game; !g.Stationary() {
		density, gone := f.Carrier, 0.0
		for _, door := range all {
			gone += door.Flow * g.Horizon()
		}
		inside := floats.Sum(density[len(density)-g.Mesh.Nodes:]) * g.Mesh.CellVolume()
		text += fmt.Sprintf(", with %.0f%% still inside at the end", 100*inside/(inside+gone))
	}
	return text
}

type point struct{ X, Y float64 }

// place is [Fit.Place], under the names of the axes the first time.
func (f narrator) place(p point) string {
	names, values := f.fit.Place(p.X, p.Y)
	if *f.axesNamed {
		return values
	}
	*f.axesNamed = true
	return names + " = " + values
}

// Place writes the names of the axes, and a place in the data's units to a fraction of a cell.
func (f Fit) Place(x, y float64) (names, values string) {
	var axes, numbers, lengthUnits []string
	for d, axis := range f.Game.Mesh.Axes {
		at, cell := [2]float64{x, y}[d], axis.Spacing()
		name, unit := f.axis(d)
		if u := f.Units; u.Projects() {
			name, unit, at, cell = [2]string{"longitude", "latitude"}[d], "", u.InDegrees(d, []float64{at})[0], cell/u.Projection.Metres[d]
		}
		axes, numbers, lengthUnits = append(axes, name), append(numbers, Rounded(at, cell/2)), append(lengthUnits, unit)
	}
	switch {
	case len(axes) == 1:
		return axes[0], numbers[0] + lengthUnits[0]
	case lengthUnits[0] != lengthUnits[1]:
		return "(" + strings.Join(axes, ", ") + ")", "(" + numbers[0] + lengthUnits[0] + ", " + numbers[1] + lengthUnits[1] + ")"
	}
	return "(" + strings.Join(axes, ", ") + ")", "(" + strings.Join(numbers, ", ") + ")" + lengthUnits[0]
}

// axis splits the name of an axis from its unit of length, which begins with a space or is empty.
func (f Fit) axis(d int) (name, unit string) {
	name, unit = SplitUnit(f.AxisName(d))
	return name, strings.TrimRight(" "+unit, " ")
}

// Moment writes a time of the fit's game as its data would, for example as a date, with
// digits enough to tell its steps apart.
func (f Fit) Moment(t float64) string {
	u := f.Units
	unit := cmp.Or(u.Clock.Unit, 1)
	at, step := u.Clock.Zero+t*unit, cmp.Or(f.Game.Dt, 1)*unit
	if u.TimeScale() == table.PlainNumbers {
		return Rounded(at, step/10)
	}
	grain := 1e-3
	for _, coarser := range []float64{1, 60, 24 * 60 * 60} {
		if coarser <= step/4 {
			grain = coarser
		}
	}
	return u.TimeScale().Format(grain * math.Round(at/grain))
}
