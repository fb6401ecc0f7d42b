// Command realdata scores default fits of two public data sets on a held-out fifth,
// against the usual smoothers. docs/real-data.md says where the files come from.
//
//	go run ./scripts/realdata bike-hours.csv histidine-angles.csv
package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/gp"
)

func main() {
	if len(os.Args) != 3 {
		log.Fatal("usage: realdata BIKES.csv ANGLES.csv")
	}
	for _, compare := range []func(seed uint64) string{bikes(os.Args[1]), angles(os.Args[2])} {
		for seed := uint64(1); seed <= 5; seed++ {
			fmt.Printf("split %d: %s\n", seed, compare(seed))
		}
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
