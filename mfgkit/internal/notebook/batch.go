package notebook

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
)

// Batch is a set of notebooks and the folder for their results.
type Batch struct {
	notebooks []*notebook
	out       string
}

// Open reads notebooks and folders of them.
func Open(paths []string, out string) (*Batch, error) {
	files, err := expand(paths)
	if err != nil {
		return nil, err
	}
	b, taken := &Batch{out: out}, map[string]bool{"index": true}
	for _, path := range files {
		n, err := read(path)
		if err != nil {
			return nil, err
		}
		if taken[baseName(path)] {
			return nil, fmt.Errorf("%s: its results would overwrite others; rename it", path)
		}
		source, _ := os.Stat(filepath.Dir(path))
		if target, err := os.Stat(out); err == nil && os.SameFile(source, target) {
			return nil, fmt.Errorf("%s would be overwritten; choose another --out", path)
		}
		b.notebooks, taken[baseName(path)] = append(b.notebooks, n), true
	}
	return b, nil
}

func expand(paths []string) (files []string, err error) {
	for _, path := range paths {
		entries, notFolder := os.ReadDir(path)
		if notFolder != nil {
			files = append(files, path)
		}
		slices.SortStableFunc(entries, func(a, b os.DirEntry) int { return cmp.Compare(leadingNumber(a.Name()), leadingNumber(b.Name())) })
		for _, entry := range entries {
			if strings.HasSuffix(entry.Name(), ".ipynb") {
				files = append(files, filepath.Join(path, entry.Name()))
			}
		}
	}
	if len(files) == 0 {
		return nil, errors.New("there are no notebooks to run; name .ipynb files, or folders that hold some")
	}
	return files, nil
}

// leadingNumber puts the tenth notebook after the ninth, and those without a number last.
func leadingNumber(name string) int {
	digits, _, _ := strings.Cut(name, "-")
	if number, err := strconv.Atoi(digits); err == nil {
		return number
	}
	return math.MaxInt
}

// Progress names the cell that a batch is about to run. All count from 1.
type Progress struct {
	Path                string
	Notebook, Notebooks int
	Cell, Cells         int
}

// Run executes every notebook, whether or not others fail, and writes each as
// .ipynb and .html, with index.html, results.json and the published figures.
func (b *Batch) Run(ctx context.Context, seed uint64, report func(Progress)) error {
	if err := os.MkdirAll(b.out, 0o755); err != nil {
		return err
	}
	figures, err := filepath.Abs(filepath.Join(b.out, figuresFolder))
	if err != nil {
		return err
	}
	var failures []error
	results := map[string]map[string]float64{}
	for i, n := range b.notebooks {
		if ctx.Err() != nil {
			return errors.Join(append(failures, ctx.Err())...)
		}
		name := baseName(n.path)
		n.err = n.execute(ctx, seed, figures, func(cell int) { report(Progress{n.path, i + 1, len(b.notebooks), cell, len(n.Cells)}) })
		results[name] = n.scores()
		failures = append(failures, n.err, b.writeJSON(name+".ipynb", n), b.writePage(name+".html", name, b.page(i)))
	}
	published, clashes := b.figures()
	return errors.Join(append(failures, clashes, b.writeJSON("results.json", results), b.writePage("index.html", "Results", gallery(published)+b.index()))...)
}

func (b *Batch) writeJSON(name string, value any) error {
	data, err := json.MarshalIndent(value, "", " ")
	if err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(b.out, name), append(data, '\n'))
}
