package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.org/surrogate-mfg/mfgkit"
)

// changeFlags say what a forecast changes.
type changeFlags struct {
	layout       tableFlags
	toll         string
	inflow, mass float64 // 0 leaves them as fitted
	closed       []string
}

func (o *changeFlags) register(flags *flag.FlagSet) {
	o.layout.registerLayout(flags)
	flags.StringVar(&o.layout.value, "value", "", "")
	flags.StringVar(&o.toll, "toll", "", "")
	for name, target := range map[string]*float64{"inflow": &o.inflow, "mass": &o.mass} {
		flags.Func(name, "", func(text string) (err error) {
			if *target, err = strconv.ParseFloat(text, 64); err != nil || !(*target > 0) || math.IsInf(*target, 0) {
				return errors.New("give a positive number")
			}
			return nil
		})
	}
	flags.Func("close", "", func(text string) error {
		o.closed = append(o.closed, text)
		return nil
	})
}

func (o changeFlags) changesAnything() bool {
	return o.toll != "" || o.inflow > 0 || o.mass > 0 || o.closed != nil
}

// A change is one edit of a game, and a clause that says it.
type change struct {
	edit   func(mfgkit.Game) mfgkit.Game
	clause string
}

type changes []change

func (c changes) apply(game mfgkit.Game) mfgkit.Game {
	for _, change := range c {
		game = change.edit(game)
	}
	return game
}

func (c changes) question() string {
	var clauses []string
	for _, change := range c {
		clauses = append(clauses, change.clause)
	}
	return "What if " + strings.Join(clauses, ", and ") + "?"
}

// changes closes the doors first, so that the totals hold for what stays open.
func (o changeFlags) changes(fit *mfgkit.Fit, messages *log.Logger) (asked changes, err error) {
	if asked, err = o.closures(fit); err != nil {
		return nil, err
	}
	if o.toll != "" {
		table, err := o.layout.table(o.toll)
		if err != nil {
			return nil, err
		}
		toll, warnings, err := table.Toll(fit)
		if warn(messages, warnings); err != nil {
			return nil, err
		}
		asked = append(asked, change{func(g mfgkit.Game) mfgkit.Game { return g.AddCost(toll) }, fmt.Sprintf("the toll in %s is charged", filepath.Base(o.toll))})
	}
	if o.mass > 0 {
		asked = append(asked, change{func(g mfgkit.Game) mfgkit.Game { return g.Mass(o.mass) }, fmt.Sprintf("the size of the population is %g", o.mass)})
	}
	if o.inflow > 0 {
		asked = append(asked, change{func(g mfgkit.Game) mfgkit.Game { return g.TotalInflow(o.inflow) }, fmt.Sprintf("the inflow is %g", o.inflow)})
	}
	return asked, nil
}

func (o changeFlags) closures(fit *mfgkit.Fit) (asked changes, err error) {
	var numbers []int
	for _, text := range o.closed {
		place, err := placeOf(text, fit.Game().Grid().Dimensions())
		if err != nil {
			return nil, err
		}
		door, err := fit.NearestDoor(place)
		if err != nil {
			return nil, fmt.Errorf("--close %s: %w", text, err)
		}
		number := 1 + slices.IndexFunc(fit.Doors(), func(d mfgkit.Door) bool { return d.Place == door.Place })
		if slices.Contains(numbers, number) {
			return nil, fmt.Errorf("--close %s: door %d is the nearest to an earlier --close too; give a point at each door", text, number)
		}
		numbers = append(numbers, number)
		where := []string{fmt.Sprintf("x = %.6g", door.Place.X), fmt.Sprintf("(%.6g, %.6g)", door.Place.X, door.Place.Y)}[fit.Game().Grid().Dimensions()-1]
		asked = append(asked, change{func(g mfgkit.Game) mfgkit.Game { return g.Close(door.Covers) }, fmt.Sprintf("door %d, at %s, is closed", number, where)})
	}
	return asked, nil
}

// placeOf reads X,Y. On a line it needs only X.
func placeOf(text string, dimensions int) (mfgkit.Point, error) {
	var at [2]float64
	parts := strings.Split(text, ",")
	sound := dimensions <= len(parts) && len(parts) <= len(at)
	for d := 0; sound && d < len(parts); d++ {
		var err error
		at[d], err = strconv.ParseFloat(strings.TrimSpace(parts[d]), 64)
		sound = err == nil
	}
	if !sound {
		return mfgkit.Point{}, fmt.Errorf("--close %q: give a point near the door, such as %s", text, []string{"4.5", "4.5,0"}[dimensions-1])
	}
	return mfgkit.Point{X: at[0], Y: at[1]}, nil
}
