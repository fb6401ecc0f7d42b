package observe

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit/internal/fault"
	"example.org/surrogate-mfg/mfgkit/internal/format"
	"example.org/surrogate-mfg/mfgkit/internal/model"
	"example.org/surrogate-mfg/mfgkit/internal/note"
	"example.org/surrogate-mfg/mfgkit/internal/unknown"
)

// The names of what can be observed of the motion, also in files. A current is the walkers' mean
// velocity in a cell, and the heads are their number in view.
var (
	VelocityNames = []string{"vx", "vy"}
	FluxNames     = []string{"jx", "jy"}
	CurrentNames  = []string{"net_vx", "net_vy"}
)

// The names of the further observations of the motion.
const (
	CrossingsName = "crossings"
	HeadsName     = "heads"
	JitterName    = "jitter"
)

// Component is the observations of one component of the motion.
type Component struct {
	Data
	Setter string // that was given them
	Name   string

	sums *trackSums // of tracks
}

// Observed is all the data on one game.
type Observed struct {
	Density, Cost []Data
	Motion        []Component
}

// Options say how the data of a fit are to be read.
type Options struct {
	Unknowns                unknown.Spec
	Units                   format.Units
	DensityNoise, CostNoise float64 // if positive, it replaces that of all values
	Screens                 bool    // the method can leave out outliers
}

// Assembly is data as a fit sees them.
type Assembly struct {
	Sets                  []Set            // of the density, then the motion, then V
	Density, Motion, Cost []format.Reading // what a saved fit remembers of each observation
	Components            []Component      // of the motion, with those that tracks add
	Tracks                *format.Tracks   // nil without any
	Notes                 note.List        // on what was mended or left out, and on what the game cannot show
}

// assembler turns data into sets.
type assembler struct {
	fault.First
	Options
	Assembly
	game *model.Game
}

// Assemble locates the data on a game's grid, and gives each its likelihood.
func (o Observed) Assemble(g *model.Game, options Options) (Assembly, error) {
	a := &assembler{Options: options, game: g, Assembly: Assembly{Components: slices.Clip(o.Motion)}}
	sums := a.sumTracks(o.Density)
	for i, data := range o.Density {
		population := data.Population()
		l := a.locator("DensityData", "m", population, i, &a.Density)
		l.scale, l.noise, l.sums = MeanDensityOf(g, population), a.DensityNoise, sums[i]
		l.locate(data)
	}
	for i, data := range a.Components {
		l := a.locator(data.Setter, data.Name, data.Population(), i, &a.Motion)
		l.of = string(unknown.Key(data.Name).Of(data.Population()))
		// A game at rest has no scale of motion, so it comes from the data.
		if l.scale = 1; len(data.Values) > 0 {
			l.scale = cmp.Or(floats.Norm(data.Values, 2)/math.Sqrt(float64(len(data.Values))), 1)
		}
		l.sums = data.sums
		l.locate(data.Data)
	}
	for i, data := range o.Cost {
		a.Require(data.Population() != model.Everybody || g.Others == nil, "CostData", "each population has its own V; give its data within ForPopulation")
		own, l := g.Populations()[max(data.Population(), 0)], a.locator("CostData", "V", data.Population(), i, &a.Cost)
		l.Layout, l.scale, l.noise = CostLayout(own, a.Unknowns.CostInTime), own.CostScale(), a.CostNoise
		l.locate(data)
	}
	return a.Assembly, a.Err
}

func (a *assembler) locator(setter, name string, population, index int, readings *[]format.Reading) *locator {
	l := &locator{assembler: a, Layout: DensityLayout(a.game.Populations()[max(population, 0)]), setter: setter, name: name, population: population, index: index, readings: readings}
	if population != model.Everybody {
		l.of = string(unknown.Key(name).Of(population))
	}
	return l
}

// own returns the game of the locator's population, or of the first.
func (l *locator) own() *model.Game { return l.game.Populations()[max(l.population, 0)] }

// readsStart reports whether that population's m0 is unknown, so that its data at the start count.
func (l *locator) readsStart() bool { return l.Unknowns.Has(unknown.Initial.Of(l.population)) }

// tell adds notes on the data of a population, and names it if it is an experiment.
func (a *assembler) tell(population int, notes note.List) {
	if a.Unknowns.Experiments {
		notes = notes.From(fmt.Sprint("experiment ", population+1))
	}
	a.Notes = slices.Concat(a.Notes, notes)
}

// operator returns the one that reads the locator's quantity.
func (l *locator) operator(probes []Probe) Operator {
	if axis := slices.Index(VelocityNames, l.name); axis >= 0 {
		return Motion[Velocity]{probes, Velocity{l.population, axis}}
	} else if axis := slices.Index(FluxNames, l.name); axis >= 0 {
		return Motion[Flux]{probes, Flux{l.population, axis}}
	} else if axis := slices.Index(CurrentNames, l.name); axis >= 0 {
		return Motion[Current]{probes, Current{l.population, axis, l.Unknowns.CostInTime}}
	}
	switch l.name {
	case CrossingsName:
		return Motion[Passage]{probes, Passage{l.population}}
	case JitterName:
		return Motion[Jitter]{probes, Jitter{l.population}}
	case HeadsName:
		return Total{DensityOf(l.game, l.population, probes)}
	case "V":
		return CostOf(max(l.population, 0), probes)
	}
	return DensityOf(l.game, l.population, probes)
}

// MeanDensityOf returns that of a population, or of [model.Everybody].
func MeanDensityOf(g *model.Game, population int) (mean float64) {
	from, to := g.Members(population)
	for _, member := range g.Populations()[from:to] {
		mean += member.MeanDensity()
	}
	return mean
}

// FieldName names a field of a population, or of [model.Everybody], in a sentence.
func FieldName(name string, population int) string {
	if population == model.Everybody {
		return name
	}
	return fmt.Sprintf("%s of population %d", name, population)
}
