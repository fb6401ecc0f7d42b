// Command calibration prints the table of docs/uncertainty.md: how often the default fit's
// 95% bands hold the truth, and what it warns of, on many kinds of problem.
//
//	go run ./scripts/calibration [-first SEED] [-seeds N] [-only REGEXP] [-v]
//
// It exits with status 1 if a target is missed.
package main

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"example.org/surrogate-mfg/mfgkit"
)

// The targets.
const (
	leastCoverage, mostCoverage = 0.85, 0.99
	leastNamed                  = 0.9  // the share of runs whose warning names the cause, where coverage fails
	mostFalseAlarms             = 0.05 // of clean runs
)

// score is what the runs of one kind came to.
type score struct {
	density, cost, errors []float64 // the coverage of each run, and its relative error of m
	warned, named, failed float64
}

func main() {
	first, seeds := flag.Uint64("first", 1, "the first seed"), flag.Uint64("seeds", 20, "seeds for each kind")
	only, verbose := flag.String("only", "", "run the kinds whose name matches"), flag.Bool("v", false, "print every fit")
	flag.Parse()
	fmt.Println("| Kind | m | V | Error of m | Warns | Names the cause | Target |\n|---|---|---|---|---|---|---|")
	var clean, warned float64
	met := true
	for _, k := range kinds() {
		if !regexp.MustCompile(*only).MatchString(k.name) {
			continue
		}
		var s score
		for seed := *first; seed < *first+*seeds; seed++ {
			s.add(k, k.draw(newWorld(seed)), *verbose)
		}
		if met = s.print(k, float64(*seeds)) && met; k.cause == "" {
			clean, warned = clean+float64(*seeds), warned+s.warned
		}
	}
	fmt.Printf("\n%.0f of %.0f clean runs warned (%.1f%%).\n", warned, clean, 100*warned/max(clean, 1))
	if !met || warned > mostFalseAlarms*clean {
		os.Exit(1)
	}
}

// alarms lists the keys of a fit's warnings, and of the assumptions that its data reject.
func alarms(fit *mfgkit.Fit) (keys []string) {
	if fit == nil {
		return nil
	}
	for _, n := range fit.Notes() {
		if n.Severity >= mfgkit.Mild {
			keys = append(keys, n.Key)
		}
	}
	for _, a := range fit.Assumptions() {
		if a.Verdict == mfgkit.Rejected {
			keys = append(keys, a.Key)
		}
	}
	return keys
}

func (s *score) add(k kind, t trial, verbose bool) {
	fit, err := t.problem.Fit()
	if verbose {
		fmt.Fprintf(os.Stderr, "\n%s: %v\n%v\n", k.name, err, fit)
	}
	if raised := alarms(fit); raised != nil || err != nil {
		if s.warned++; slices.ContainsFunc(strings.Fields(k.cause), func(key string) bool { return slices.Contains(raised, key) }) {
			s.named++
		}
	}
	if err != nil {
		s.failed++
		return
	}
	s.density = append(s.density, mfgkit.Must(fit.Density().Coverage(fit.DensitySD(), t.density)))
	s.errors = append(s.errors, mfgkit.Must(fit.Density().Distance(t.density))/mfgkit.Must(t.density.Distance(t.density.Minus(t.density))))
	s.cost = append(s.cost, mfgkit.Must(fit.Cost().Centred().Coverage(fit.CostShapeSD(), t.cost.Centred())))
	if verbose {
		fmt.Fprintln(os.Stderr, "coverage:", s.density[len(s.density)-1], s.cost[len(s.cost)-1])
	}
}

// covers wants each field's mean coverage above the least, and that of both below the most.
func (s *score) covers() bool {
	density, cost := stat.Mean(s.density, nil), stat.Mean(s.cost, nil)
	return min(density, cost) >= leastCoverage && (density+cost)/2 <= mostCoverage
}

// print writes the kind's row, and reports whether it meets the target.
func (s *score) print(k kind, runs float64) (met bool) {
	percent := func(shares []float64) string { return fmt.Sprintf("%.1f%%", 100*stat.Mean(shares, nil)) }
	named, verdict := "", "missed"
	if k.cause != "" {
		named = fmt.Sprintf("%.0f", s.named)
	}
	if met = s.covers() || s.named >= leastNamed*runs; met {
		verdict = "met"
	}
	if s.failed > 0 {
		verdict += fmt.Sprintf("; %.0f did not converge", s.failed)
	}
	fmt.Printf("| %s | %s | %s | %.2g | %.0f | %s | %s |\n", k.name, percent(s.density), percent(s.cost), stat.Mean(s.errors, nil), s.warned, named, verdict)
	return met
}
