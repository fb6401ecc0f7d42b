package plot

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.org/surrogate-mfg/mfgkit/internal/chart"
	"example.org/surrogate-mfg/mfgkit/internal/gonb"
	"example.org/surrogate-mfg/mfgkit/internal/progress"
)

// Slider draws a figure for each value of a parameter, and shows one at a time. All
// are drawn beforehand, so the slider works in saved pages too. In PDF, SVG and PNG
// each panel becomes a row that runs through the values. A panel keeps the same axes
// and colours at every value.
//
// The calls of draw run on all cores under one progress bar, so they must not write
// to shared variables. Make the fits in it [mfgkit.Problem.Cached], or take them from
// [mfgkit.Sweep]. In a notebook an interrupt keeps the values that are done.
func Slider(name string, values []float64, draw func(value float64) Figure) Figure {
	return slider(gonb.Interruption(), name, values, draw)
}

func slider(ctx context.Context, name string, values []float64, draw func(float64) Figure) Figure {
	if len(values) == 0 || draw == nil {
		return Figure{err: errors.New("a slider needs at least one value, and a function that draws it")}
	}
	figures := drawAll(ctx, values, draw)
	var slides []chart.Slide
	var layout chart.Layout
	for k, label := range sliderLabels(name, values) {
		if figures[k] == nil {
			continue
		}
		sheet, err := layOut([]Figure{*figures[k]})
		if err == nil {
			err = checkSlide(sheet.Panels, slides)
		}
		if err != nil {
			return Figure{err: fmt.Errorf("at %s: %w", label, err)}
		}
		panels, _ := copied(sheet.Panels)
		slides, layout = append(slides, chart.Slide{Label: label, Panels: panels}), sheet.Layout
	}
	if len(slides) == 0 {
		return Figure{err: errors.New("the slider was interrupted before its first figure")}
	}
	shareScales(slides)
	figure := Figure{panels: []chart.Panel{{Slides: slides}}, layout: layout}
	if len(slides) < len(values) {
		figure.panels = append(figure.panels, chart.Panel{Text: fmt.Sprintf("Interrupted after %d of %d values.", len(slides), len(values)), Alert: true})
	}
	return figure
}

// drawAll leaves nil the figures that an interrupt prevented or may have spoilt.
func drawAll(ctx context.Context, values []float64, draw func(float64) Figure) []*Figure {
	figures := make([]*Figure, len(values))
	progress.Each(ctx, len(values), "figures", func(k int) {
		defer func() {
			if ctx.Err() != nil {
				_ = recover() // mfgkit.Must panics at an interrupted fit
			}
		}()
		if figure := draw(values[k]); ctx.Err() == nil {
			figures[k] = &figure
		}
	})
	return figures
}

// sliderLabels have four digits, or as many more as tell the values apart.
func sliderLabels(name string, values []float64) []string {
	distinct := len(slices.Compact(slices.Sorted(slices.Values(values))))
	labels := make([]string, len(values))
	for digits := 4; digits <= 17; digits++ {
		for k, value := range values {
			labels[k] = fmt.Sprintf("%s = %.*g", name, digits, value)
		}
		if len(slices.Compact(slices.Sorted(slices.Values(labels)))) == distinct {
			break
		}
	}
	return labels
}

func checkSlide(panels []chart.Panel, earlier []chart.Slide) error {
	if slices.ContainsFunc(panels, func(p chart.Panel) bool { return p.Slides != nil }) {
		return errors.New("a slider cannot hold another; show them one below the other")
	}
	if len(earlier) > 0 && len(panels) != len(earlier[0].Panels) {
		return fmt.Errorf("there are %d panels, but %d at %s; draw the same panels for every value", len(panels), len(earlier[0].Panels), earlier[0].Label)
	}
	return nil
}

func shareScales(slides []chart.Slide) {
	for i := range slides[0].Panels {
		var plots []*chart.Plot
		for _, slide := range slides {
			if plot := slide.Panels[i].Plot; plot != nil {
				plots = append(plots, plot)
			}
		}
		chart.ShareColours(plots)
		chart.ShareAxes(plots)
		chart.ShareArrows(plots)
	}
}
