package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"

	"codeberg.org/sbinet/npyio"
	"gonum.org/v1/gonum/stat/distuv"

	"example.org/surrogate-mfg/mfgkit"
)

// readClouds reads a NumPy array over times, individuals and two coordinates.
func readClouds(path string) snapshots {
	file := mfgkit.Must(os.Open(path))
	defer func() { _ = file.Close() }() // only read
	reader := mfgkit.Must(npyio.NewReader(file))
	var values []float64
	mfgkit.Must(0, reader.Read(&values))
	all, individuals := snapshots{}, reader.Header.Descr.Shape[1]
	for i := range len(values) / 2 {
		t := float64(i / individuals)
		all[t] = append(all[t], mfgkit.Point{X: values[2*i], Y: values[2*i+1], T: t})
	}
	return all
}

// clouds fits the even times, and scores samples of the fit at the odd ones by their mean W1.
func clouds(path string) {
	const draws = 10
	all := readClouds(path)
	var odd []float64
	for t := 1; t < len(all)-1; t += 2 {
		odd = append(odd, float64(t))
	}
	result, seconds, err := all.fitWithout(true, odd...)
	if err != nil {
		fmt.Printf("%s: %v\n", filepath.Base(path), err)
		return
	}
	fine := all.bins(200)
	var ours, matching float64
	for _, t := range odd {
		centres := fine.centres(t)
		place := distuv.NewCategorical(densityAt(result, centres), rand.NewPCG(1, 0))
		for range draws {
			sample := make([]mfgkit.Point, len(all[t]))
			for i := range sample {
				sample[i] = centres[int(place.Rand())]
			}
			ours += earthMovers(sample, all[t]) / float64(draws*len(odd))
		}
		matching += earthMovers(midpoints(all[t-1], all[t+1]), all[t]) / float64(len(odd))
	}
	fmt.Printf("%s, mean W1: ours %.3f in %.2g s, optimal matching %.3f\n", filepath.Base(path), ours, seconds, matching)
}
