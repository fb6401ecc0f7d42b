// Package plot draws the fields and fits of package mfgkit. In a notebook a
// figure is an interactive ECharts chart, with a static picture wherever scripts
// cannot run. Elsewhere the same figures go to HTML, SVG, PNG or PDF files.
//
// Figures are values and safe for concurrent use. One made from a faulty input
// keeps the error, and [Show] or [Save] returns it.
package plot

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"io"
	"log"
	"os"
	"path/filepath"
	"slices"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
	"example.org/surrogate-mfg/mfgkit/internal/gonb"
)

// Figure is one or more panels.
type Figure struct {
	panels []chart.Panel
	err    error
}

func single(panel chart.Panel) Figure { return Figure{panels: []chart.Panel{panel}} }

// Title renames the figure's first panel.
func (f Figure) Title(title string) Figure {
	if f.panels = slices.Clone(f.panels); len(f.panels) > 0 {
		f.panels[0].Title = title
	}
	return f
}

// Labels renames the axes of the figure's first panel, if that is a plot.
func (f Figure) Labels(x, y string) Figure {
	if f.panels = slices.Clone(f.panels); len(f.panels) > 0 && f.panels[0].Plot != nil {
		plot := *f.panels[0].Plot
		plot.X.Label, plot.Y.Label, f.panels[0].Plot = x, y, &plot
	}
	return f
}

func join(figures []Figure) (joined Figure) {
	for _, figure := range figures {
		joined.panels, joined.err = append(joined.panels, figure.panels...), cmp.Or(joined.err, figure.err)
	}
	return joined
}

func layOut(figures []Figure) ([]chart.Row, error) {
	all := join(figures)
	if all.err == nil && len(all.panels) == 0 {
		all.err = errors.New("there is nothing to draw; give at least one figure")
	}
	return []chart.Row{all.panels}, all.err
}

// Show displays figures side by side. Outside a notebook it writes them to a
// temporary HTML file and logs its name. An error is logged as well as returned,
// so that a cell need not check it.
func Show(figures ...Figure) error {
	err := show(figures)
	if err != nil {
		log.Print("plot.Show: ", err)
	}
	return err
}

func show(figures []Figure) error {
	rows, err := layOut(figures)
	if err != nil {
		return err
	}
	if !gonb.Active() {
		folder, err := os.MkdirTemp("", "mfgkit-")
		if err != nil {
			return err
		}
		path := filepath.Join(folder, "figures.html")
		log.Print("figures are in ", path)
		return Save(path, figures...)
	}
	library, libraryErr := chart.Library()
	page, err := chart.HTML(rows)
	if err = errors.Join(libraryErr, err); err != nil {
		return err
	}
	return gonb.Show(library + page)
}

// Save writes figures to a file whose name ends in .html, .svg, .png or .pdf.
func Save(path string, figures ...Figure) error {
	rows, err := layOut(figures)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return chart.Export(w, filepath.Ext(path), filepath.Base(path), rows) })
}

// Live returns a progress callback for a fit. In a notebook it keeps one line up
// to date; elsewhere it logs each iteration.
func Live() func(mfgkit.Progress) {
	id := gonb.NewID()
	return func(p mfgkit.Progress) {
		state := "fitting"
		if p.Done {
			state = "finished"
		}
		line := fmt.Sprintf("%s: iteration %d, residuals %.3g times the noise", state, p.Iteration, p.Misfit)
		if !gonb.Active() || gonb.Update(id, "<p>"+html.EscapeString(line)+"</p>") != nil {
			log.Print(line)
		}
	}
}
