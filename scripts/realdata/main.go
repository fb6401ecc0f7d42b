// Command realdata scores default fits of public data sets on what was held out, against
// the usual smoothers. It knows each file by its name, and docs/real-data.md says where the
// files come from.
//
//	go run ./scripts/realdata bike-hours.csv gapminder.tsv
package main

import (
	"flag"
	"fmt"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"time"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

var verbose = flag.Bool("v", false, "print each fit of snapshots or tracks")

var studies = map[string]func(path string){
	"bike-hours.csv":       func(path string) { overSplits(bikes(path)) },
	"histidine-angles.csv": func(path string) { overSplits(angles(path)) },
	"mouse_hematopoiesis.csv": func(path string) {
		holdOutEachTime("blood cells", mfgkit.ReadTable(path).Columns("", "", "samples", ""))
	},
	"gapminder.tsv": func(path string) {
		holdOutEachTime("life expectancy", mfgkit.ReadTable(path).Columns("lifeExp", "", "", ""))
	},
	"GoMvortex_data.npy":       clouds,
	"GoMvortexsmall_data.npy":  clouds,
	"LV_data.npy":              clouds,
	"two-doors":                twoDoors,
	"corridor-runs":            runs,
	"traj_UNI_CORR_500_01.txt": corridor,
	"040_c_56_h-.txt":          bottleneck,
}

func main() {
	flag.Parse()
	unknown := func(path string) bool { return studies[filepath.Base(path)] == nil }
	if flag.NArg() == 0 || slices.ContainsFunc(flag.Args(), unknown) {
		log.Fatalf("usage: realdata [-v] [-first SEED] [-splits N] FILE..., each named one of %q", slices.Sorted(maps.Keys(studies)))
	}
	for _, path := range flag.Args() {
		studies[filepath.Base(path)](path)
	}
}

func overSplits(compare func(seed uint64) string) {
	for seed := uint64(1); seed <= 5; seed++ {
		fmt.Printf("split %d: %s\n", seed, compare(seed))
	}
}

// entropic is the plainest game for a free-form density: m is proportional to exp(-V).
func entropic(grid mfgkit.Grid) mfgkit.Game { return mfgkit.Stationary(grid).Coupling(mfgkit.Log(1)) }

func read(table mfgkit.Table, game mfgkit.Game) mfgkit.Observations {
	data, _, err := table.Density(game)
	return mfgkit.Must(data, err)
}

func fit(game mfgkit.Game, data mfgkit.Observations) *mfgkit.Fit {
	return mfgkit.Must(mfgkit.Infer(game).DensityData(data).UnknownCost(gp.Auto()).Fit())
}

// split returns a random four fifths of so many indices, and the rest.
func split(count int, seed uint64) (train, test []int) {
	order := rand.New(rand.NewPCG(seed, 0)).Perm(count)
	return order[count/5:], order[:count/5]
}

// fitText fits a table of some kind with the defaults, by way of a file. The time includes its reading.
func fitText(text string, kind func(mfgkit.Table) mfgkit.Table) (result *mfgkit.Fit, seconds float64, err error) {
	file := mfgkit.Must(os.CreateTemp("", "realdata*.txt"))
	defer func() { _, _ = file.Close(), os.Remove(file.Name()) }() // a leftover does no harm
	mfgkit.Must(file.WriteString(text))
	started := time.Now()
	result, err = kind(mfgkit.ReadTable(file.Name())).Infer().Fit()
	if seconds = time.Since(started).Seconds(); *verbose && result != nil {
		fmt.Println(result)
	}
	return result, seconds, err
}
