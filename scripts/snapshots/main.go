// Command snapshots scores default fits of generated snapshots at the times halfway between
// them, where the true density is known. It prints the figures of docs/snapshots.md.
//
//	go run ./scripts/snapshots -first 101 -seeds 3
package main

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"syscall"
	"time"

	"gonum.org/v1/gonum/floats"

	"example.org/surrogate-mfg/mfgkit"
)

func main() {
	first, seeds := flag.Uint64("first", 1, "the first seed"), flag.Uint64("seeds", 1, "how many")
	only, verbose := flag.String("only", "", "a part of the names to run"), flag.Bool("v", false, "print each fit")
	flag.Parse()
	fmt.Println("| Crowd | No game | Misplaced | Covered | Band over error | Covered at snapshots | Warned | CPU seconds |\n|---|---|---|---|---|---|---|---|")
	for _, kind := range kinds {
		if !strings.Contains(kind.name, *only) {
			continue
		}
		means, described, warned := make([]float64, 5), 0, 0
		for seed := *first; seed < *first+*seeds; seed++ {
			random := rand.New(rand.NewPCG(seed, 0))
			c := kind.draw(random)
			started := cpuSeconds()
			fit := c.fit(random)
			seconds := cpuSeconds() - started
			if *verbose {
				fmt.Println(fit)
			}
			if fit.Described() {
				described++
			}
			if len(fit.Warnings()) > 0 {
				warned++
			}
			floats.AddScaled(means, 1/float64(*seeds), append(c.scores(fit, c.halfway()), c.scores(fit, c.times)[1], seconds))
		}
		fmt.Printf("| %s | %d | %.0f%% | %.0f%% | %.1f | %.0f%% | %d | %.1f |\n", kind.name, described, 100*means[0], 100*means[1], means[2], 100*means[3], warned, means[4])
	}
}

func cpuSeconds() float64 {
	var usage syscall.Rusage
	mfgkit.Must(0, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano()).Seconds()
}

// fit writes samples of the crowd to a file, and fits that with the defaults.
func (c crowd) fit(random *rand.Rand) *mfgkit.Fit {
	var text strings.Builder
	text.WriteString(map[bool]string{true: "t,x,y\n", false: "t,x,unused\n"}[c.plane])
	for _, t := range c.times {
		for range c.size {
			x, y := c.sample(t, random)
			fmt.Fprintf(&text, "%v,%v,%v\n", t, x, y)
		}
	}
	file := mfgkit.Must(os.CreateTemp("", "snapshots*.csv"))
	defer func() { _, _ = file.Close(), os.Remove(file.Name()) }() // a leftover does no harm
	mfgkit.Must(file.WriteString(text.String()))
	return mfgkit.Must(mfgkit.ReadTable(file.Name()).Positions().Infer().Fit())
}

// scores returns the share of the crowd that is misplaced, that of the places whose 95% band holds
// the truth, and the root mean square deviation over that of the error. Places count as often
// as the true or the fitted crowd is there.
func (c crowd) scores(fit *mfgkit.Fit, times []float64) []float64 {
	var misplaced, covered, total, variance, squares float64
	for _, t := range times {
		points := placesAround(fit.Game().Grid().Axes(), t)
		for _, p := range mfgkit.Must(fit.Predict(points...)) {
			truth := c.density(p.Point)
			miss, weight := math.Abs(p.Density-truth), p.Density+truth
			if miss <= 1.96*p.DensitySD {
				covered += weight
			}
			misplaced, total, variance, squares = misplaced+miss, total+weight, variance+p.DensitySD*p.DensitySD, squares+miss*miss
		}
	}
	return []float64{misplaced / total, covered / total, math.Sqrt(variance / squares)}
}

// placesAround lie evenly over the domain, and a fifth of it beyond each wall.
func placesAround(axes []mfgkit.Axis, t float64) (points []mfgkit.Point) {
	along := [2][]float64{1: {0}}
	for d, axis := range axes {
		along[d] = floats.Span(make([]float64, 150), axis.Origin-axis.Length/5, axis.Origin+1.2*axis.Length)
	}
	for _, x := range along[0] {
		for _, y := range along[1] {
			points = append(points, mfgkit.Point{X: x, Y: y, T: t})
		}
	}
	return points
}
