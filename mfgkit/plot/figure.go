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
	"regexp"
	"slices"
	"strings"

	"example.org/surrogate-mfg/mfgkit"
	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
	"example.org/surrogate-mfg/mfgkit/internal/chart"
	"example.org/surrogate-mfg/mfgkit/internal/gonb"
	"example.org/surrogate-mfg/mfgkit/internal/progress"
)

// Figure is one or more panels.
type Figure struct {
	panels []chart.Panel
	layout chart.Layout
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
	if len(f.panels) == 0 {
		return f
	}
	first := single(f.panels[0]).editEach(func(plot *chart.Plot) { plot.X.Label, plot.Y.Label = x, y })
	f.panels = append(first.panels, f.panels[1:]...)
	return f
}

// copied returns panels that share no plot with the given ones, and their plots.
func copied(panels []chart.Panel) (copies []chart.Panel, plots []*chart.Plot) {
	copies = slices.Clone(panels)
	for i, panel := range panels {
		if panel.Plot != nil {
			plot := *panel.Plot
			copies[i].Plot, plots = &plot, append(plots, &plot)
		}
		copies[i].Slides = slices.Clone(panel.Slides)
		for k, slide := range panel.Slides {
			var inner []*chart.Plot
			copies[i].Slides[k].Panels, inner = copied(slide.Panels)
			plots = append(plots, inner...)
		}
	}
	return copies, plots
}

// editEach changes a copy of every plot.
func (f Figure) editEach(change func(*chart.Plot)) Figure {
	var plots []*chart.Plot
	f.panels, plots = copied(f.panels)
	for _, plot := range plots {
		change(plot)
	}
	return f
}

// require keeps the first mistake, with the name of its setter.
func (f Figure) require(ok bool, setter, format string, args ...any) Figure {
	if !ok && f.err == nil {
		f.err = fmt.Errorf("%s: %s", setter, fmt.Sprintf(format, args...))
	}
	return f
}

// join keeps the first error, and the first choice of each part of the layout.
func join(figures []Figure) (joined Figure) {
	for _, figure := range figures {
		joined.panels, joined.err = append(joined.panels, figure.panels...), cmp.Or(joined.err, figure.err)
		first, next := joined.layout, figure.layout
		if first.Width == 0 {
			first.Width, first.Height = next.Width, next.Height
		}
		first.Columns, first.FontSize = cmp.Or(first.Columns, next.Columns), cmp.Or(first.FontSize, next.FontSize)
		first.Lettered = first.Lettered || next.Lettered
		joined.layout = first
	}
	return joined
}

func layOut(figures []Figure) (chart.Sheet, error) {
	all := join(figures)
	if all.err == nil && len(all.panels) == 0 {
		all.err = errors.New("there is nothing to draw; give at least one figure")
	}
	return chart.Sheet{Panels: all.panels, Layout: all.layout}, all.err
}

// Show displays figures side by side. Outside a notebook it writes them to a
// temporary HTML file and logs its name. An error is logged as well as returned,
// so that a cell need not check it.
func Show(figures ...Figure) error {
	return logged("plot.Show", show(figures, "", ""))
}

func logged(caller string, err error) error {
	if err != nil {
		log.Print(caller, ": ", err)
	}
	return err
}

// show displays figures between two pieces of HTML.
func show(figures []Figure, before, after string) error {
	sheet, err := layOut(figures)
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
	page, err := chart.HTML(sheet)
	if err = errors.Join(libraryErr, err); err != nil {
		return err
	}
	return gonb.Show(library + before + page + after)
}

// A published name is part of a file's name and of an address.
var publishable = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]{0,99}$`)

// Publish is [Show] with a caption, for a figure that is a result. If the variable
// MFGKIT_FIGURES names a folder, as it does under "mfgkit run", the figure is also
// saved there as name.pdf and name.svg, and that command puts it in its gallery.
func Publish(name, caption string, figures ...Figure) error {
	return logged("plot.Publish", publish(name, caption, figures))
}

func publish(name, caption string, figures []Figure) error {
	if !publishable.MatchString(name) {
		return fmt.Errorf("the name is %q; use up to 100 letters, digits, - and _, as in figure-01", name)
	}
	if folder := os.Getenv(gonb.FiguresVariable); folder != "" {
		if err := os.MkdirAll(folder, 0o755); err != nil {
			return err
		}
		for _, extension := range []string{".pdf", ".svg"} {
			if err := Save(filepath.Join(folder, name+extension), figures...); err != nil {
				return err
			}
		}
	}
	return show(figures, fmt.Sprintf(`<figure id="%s" style="margin:0">`, name),
		fmt.Sprintf(`<figcaption data-mfgkit-figure="%s" style="max-width:60em;padding:0 12px 12px;font-size:14px">%s</figcaption></figure>`, name, html.EscapeString(caption)))
}

// Save writes figures to a file whose name ends in .html, .svg, .png or .pdf. It logs a warning
// if the font of the last two lacks a character.
func Save(path string, figures ...Figure) error {
	sheet, err := layOut(figures)
	if err != nil {
		return err
	}
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".pdf" || extension == ".png" {
		if missing := sheet.MissingGlyphs(); missing != "" {
			log.Printf("plot.Save: warning: the font of %s lacks %q, which will show as boxes; save as .svg or .html, or reword the text", path, missing)
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error { return chart.Export(w, filepath.Ext(path), filepath.Base(path), sheet) })
}

// Live returns a progress callback for a fit. In a notebook it keeps one line up to date, and
// elsewhere it logs. It reports at most four times a second and at the end, and is silent
// while a sweep or a slider shows its progress bar.
func Live() func(mfgkit.Progress) {
	var line progress.Line
	return func(p mfgkit.Progress) {
		line.Set(p.Done, func() string {
			state := "Fitting"
			if p.Done {
				state = "Finished"
			}
			return fmt.Sprintf("%s: iteration %d, misfit %.2f (the noise alone gives 1)", state, p.Iteration, p.Misfit)
		})
	}
}
