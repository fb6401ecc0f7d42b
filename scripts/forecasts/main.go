// Command forecasts prints the figures of docs/forecasts.md. Each world plays a known game on a grid far
// finer than a fit's. The command writes a table of what is seen of it, fits that with default
// settings, and scores the forecast of a toll against the truth. Run it from the checkout:
//
//	go run ./scripts/forecasts [-first 401] [-seeds 20] [-only TEXT] [-v]
//	go run ./scripts/forecasts FOLDER...
//
// A seed draws both the world's parameters and its sample. A folder holds one case of your own: data.csv
// with positions, or tracks if it has a column id; toll.csv; and truth.csv, with x, y, t and true_change.
package main

import (
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"example.org/surrogate-mfg/mfgkit"
)

func main() {
	first, seeds := flag.Uint64("first", 401, "the first seed"), flag.Uint64("seeds", 20, "how many")
	only, verbose := flag.String("only", "", "run the worlds whose name holds this"), flag.Bool("v", false, "print each fit")
	flag.Parse()
	folder := mfgkit.Must(os.MkdirTemp("", "mfgkit-forecasts-"))
	defer func() { check(os.RemoveAll(folder)) }()
	fmt.Println("| World | Forecast | Error, median | Error, worst | Covered | Band over error | Error of V | V covered | ν covered | Seconds |\n|---|---|---|---|---|---|---|---|---|---|")
	for _, path := range flag.Args() {
		fmt.Println(summary(filepath.Base(path), []score{given(path).score()}))
	}
	for _, w := range worlds {
		if flag.NArg() > 0 || !strings.Contains(w.name, *only) {
			continue
		}
		var scores []score
		for seed := *first; seed < *first+*seeds; seed++ {
			if scores = append(scores, w.draw(rand.New(rand.NewPCG(seed, 0))).observed(folder).score()); *verbose {
				log.Printf("seed %d: %+v", seed, scores[len(scores)-1])
			}
		}
		fmt.Println(summary(w.name, scores))
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
