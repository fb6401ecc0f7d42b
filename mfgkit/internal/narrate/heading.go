package narrate

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
)

// Title says what kind of result the fit is. Whether its game holds is for the synopsis to say.
func (f Fit) Title() string {
	switch g := f.Whole().Game; {
	case f.Record.Plan.Describes():
		return "A description of the crowd, which is no game"
	case g.Others != nil:
		if f.Space.Experiments {
			return fmt.Sprintf("A game fitted to %d experiments", 1+len(g.Others))
		}
		return fmt.Sprintf("A game fitted to %d populations", 1+len(g.Others))
	case g.Stationary():
		return "A game fitted to a steady crowd"
	}
	return "A game fitted to a crowd in time"
}

// HeadCount says how many were observed, and how the fitted density counts them.
func (f Fit) HeadCount(density []float64) string {
	g, record := f.Game, f.Record
	present := floats.Sum(density) * g.Mesh.CellVolume() / float64(g.Slices())
	text := "fitted to " + listed(append(f.densityData(), counted(len(record.CostData), "reading", " of V")...), 4)
	if f.Space.Experiments {
		text = fmt.Sprintf("experiment %d of %d is %s", 1+f.Index(), 1+len(f.Whole().Game.Others), text)
	}
	switch f.massUnit() {
	case walkers:
		text += fmt.Sprintf("; the mean number present is %s", significant(present, 3))
	case "share":
		text += "; densities are shares of the crowd, so multiply them by its size to count heads"
	default:
		text += fmt.Sprintf("; the density adds up to %s%s", significant(present, 3), onAverage(g))
	}
	return sentence(text)
}

func onAverage(g *model.Game) string {
	if g.Stationary() || g.Mesh.Exits == nil && g.Inflow == nil {
		return ""
	}
	return " on average"
}

// densityData names each kind of observation of the crowd.
func (f Fit) densityData() (parts []string) {
	if t := f.Record.Tracks; t != nil {
		return []string{fmt.Sprintf("the tracks of %s walkers, in %s rows", grouped(t.Walkers), grouped(t.Rows))}
	}
	heads, readings, times := map[format.ReadingKind]float64{}, map[format.ReadingKind]int{}, map[float64]bool{}
	for _, r := range f.Record.DensityData {
		if r.Counted() && r.Kind != format.Headcount {
			r.Kind = format.Count
		}
		heads[r.Kind], readings[r.Kind], times[r.T] = heads[r.Kind]+r.Value, readings[r.Kind]+1, true
	}
	parts = append(counted(int(math.Round(heads[format.Headcount])), "position", ""), counted(readings[""], "reading", " of the density")...)
	parts = append(parts, counted(readings[format.Count], "count", fmt.Sprintf(" of %s heads in all", grouped(int(math.Round(heads[format.Count])))))...)
	if len(times) > 1 {
		parts[len(parts)-1] += fmt.Sprintf(" at %s times", grouped(len(times)))
	}
	atStart := func(r format.Reading) bool { return r.T < f.Game.Start+f.Game.Dt/2 }
	if parts != nil && !f.Game.Stationary() && !slices.ContainsFunc(f.Record.DensityData, atStart) {
		parts[len(parts)-1] += " after the start" // a table's first snapshot may have become m0
	}
	return append(parts, counted(len(f.Record.MotionData), "reading", " of the motion")...)
}

// counted is a list of one phrase, or of none.
func counted(count int, noun, rest string) []string {
	if count == 0 {
		return nil
	}
	if count > 1 {
		noun += "s"
	}
	return []string{grouped(count) + " " + noun + rest}
}

// grouped writes a count with commas between the thousands.
func grouped(count int) string {
	if count < 1000 {
		return strconv.Itoa(count)
	}
	return fmt.Sprintf("%s,%03d", grouped(count/1000), count%1000)
}
