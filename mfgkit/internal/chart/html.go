package chart

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"maps"
	"math"
	"slices"
	"strings"
)

//go:embed chart.js
var script string

// HTML renders a sheet for a notebook cell. Plots come as pictures, which a script
// replaces by live charts where it can. See also Library.
//
// Styles are inline, because notebooks strip style sheets from untrusted output.
func HTML(sheet Sheet) (string, error) {
	var out strings.Builder
	if err := writeRows(&out, sheet.rows(onScreen), true); err != nil {
		return "", err
	}
	if slices.ContainsFunc(sheet.Panels, func(p Panel) bool { return p.Plot != nil || p.Slides != nil }) {
		out.WriteString("<script>\n")
		for line := range strings.Lines(script) {
			if line = strings.TrimLeft(line, " "); !isComment(line) {
				out.WriteString(line)
			}
		}
		out.WriteString("</script>\n")
	}
	return out.String(), nil
}

// isComment knows only the forms that chart.js gives to whole-line comments.
func isComment(line string) bool {
	return strings.HasPrefix(line, "/") || strings.HasPrefix(line, "*")
}

// writeRows gives each plot its share of the widest row, so that on a narrow page
// all shrink alike, to half their size at most, before a row wraps. Unless they
// are live, they stay pictures.
func writeRows(out *strings.Builder, rows [][]Panel, live bool) error {
	scenes, widths := make([][]*scene, len(rows)), make([]rowWidth, len(rows))
	widest := 0.0
	for i, row := range rows {
		scenes[i] = make([]*scene, len(row))
		for j, panel := range row {
			if panel.Plot != nil {
				scenes[i][j] = newScene(panel.Title, panel.Plot)
				widths[i].plots += scenes[i][j].width
			} else if panel.Table != nil {
				widths[i].tables += tableGrowth * panel.picture().width
			}
		}
		widest = max(widest, widths[i].plots)
	}
	for i, row := range rows {
		out.WriteString(`<div class="mfgkit-row tex2jax_ignore mathjax_ignore" style="margin:8px 0;font-family:` + fontFamily + `">`)
		for j, panel := range row {
			var err error
			switch {
			case panel.Plot != nil:
				err = writePlot(out, panel, scenes[i][j], widths[i].style(scenes[i][j].width, widest), live)
			case panel.Table != nil:
				err = writeTable(out, panel.Title, panel.Table)
			case panel.Slides != nil:
				err = writeSlides(out, panel)
			default:
				writeText(out, panel)
			}
			if err != nil {
				return fmt.Errorf("cannot draw %q: %w", panel.Title, err)
			}
		}
		out.WriteString("</div>\n")
	}
	return nil
}

const (
	inRow       = "display:inline-block;vertical-align:top;"
	tableGrowth = 1.15 // a table on a page over its picture, in width
)

// A rowWidth is the pixels that the panels of a row would like.
type rowWidth struct{ plots, tables float64 }

// style sizes one plot of the row. It makes room for small tables, which cannot shrink.
func (r rowWidth) style(plot, widestRow float64) string {
	percent := math.Floor(1e4*plot/widestRow) / 100
	style := fmt.Sprintf("min-width:%gpx;min-width:min(%[1]gpx,100%%);max-width:%gpx;width:%g%%", plot/2, plot, percent)
	if 0 < r.tables && r.tables < 1.5*panelWidth {
		style += fmt.Sprintf(";width:min(%g%%,(100%% - %.0fpx)*%.3f)", percent, r.tables, plot/r.plots)
	}
	return style
}

func writePlot(out *strings.Builder, panel Panel, s *scene, style string, live bool) error {
	out.WriteString(`<div class="mfgkit-plot" style="` + inRow + style + `"`)
	if live && s.relief == nil { // ECharts has no surfaces
		spec, err := s.spec(panel.Plot)
		if err != nil {
			return err
		}
		// Package json has escaped <, > and &, and single quotes spare its double ones.
		fmt.Fprintf(out, ` data-mfgkit-chart='%s'`, bytes.ReplaceAll(spec, []byte("'"), []byte("&#39;")))
		from := configuredSource()
		fmt.Fprintf(out, ` data-echarts="%s" data-integrity="%s"`, html.EscapeString(from.address), from.integrity)
	}
	out.WriteString(">")
	var err error
	if s.relief != nil && len(s.frames) > 1 {
		err = writeSlides(out, Panel{Slides: s.stills(panel)})
	} else {
		err = writePicture(out, panel.Title, s.picture())
	}
	out.WriteString("</div>")
	return err
}

func writePicture(out *strings.Builder, title string, p picture) error {
	var svg bytes.Buffer
	err := page{p, 1}.writeSVG(&svg)
	fmt.Fprintf(out, `<img alt="%s" width="%g" style="display:block;max-width:100%%;border-radius:4px" src="data:image/svg+xml;base64,%s">`,
		html.EscapeString(title), p.width, base64.StdEncoding.EncodeToString(svg.Bytes()))
	return err
}

// writeSlides hides all but the middle slide, or of a film the middle still. The script adds the slider.
func writeSlides(out *strings.Builder, panel Panel) error {
	out.WriteString("<div data-mfgkit-slides>")
	printed, opening := panel.printed(), len(panel.Slides)/2
	if panel.Stills != nil {
		opening = printed[len(printed)/2]
	}
	if panel.Featured > 0 {
		opening = panel.Featured - 1
	}
	for k, slide := range panel.Slides {
		fmt.Fprintf(out, `<div data-label="%s"`, html.EscapeString(slide.Label))
		if !slices.Contains(printed, k) {
			out.WriteString(" data-minor")
		}
		if k != opening {
			out.WriteString(" hidden")
		}
		out.WriteString(">")
		if err := writeRows(out, Sheet{Panels: panel.slide(k)}.rows(onScreen), panel.Stills == nil); err != nil {
			return err
		}
		out.WriteString("</div>")
	}
	out.WriteString("</div>")
	return nil
}

func writeTable(out *strings.Builder, title string, t *Table) error {
	out.WriteString(`<div style="` + inRow + `box-sizing:border-box;max-width:100%;overflow-x:auto;padding:0 12px"><table`)
	if t.Scores != nil {
		scores := maps.Clone(t.Scores)
		maps.DeleteFunc(scores, func(_ string, v float64) bool { return !drawable(v) }) // JSON has no NaN
		encoded, err := json.Marshal(scores)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, ` data-mfgkit-scores="%s"`, html.EscapeString(string(encoded)))
	}
	out.WriteString(` style="border-collapse:collapse;table-layout:auto;margin:0;color:inherit;font-size:13px;font-variant-numeric:tabular-nums">`)
	if title != "" {
		fmt.Fprintf(out, `<caption style="caption-side:top;text-align:left;color:inherit;padding:6px 0">%s</caption>`, html.EscapeString(title))
	}
	numeric := t.numericColumns()
	writeRow := func(tag, rule string, cells []string) {
		out.WriteString("<tr>")
		for j, cell := range cells {
			align := "left"
			if numeric[j] {
				align = "right"
			}
			fmt.Fprintf(out, `<%s style="padding:3px 10px;text-align:%s;border-bottom:1px solid %s">%s</%[1]s>`, tag, align, rule, html.EscapeString(cell))
		}
		out.WriteString("</tr>")
	}
	if t.Header != nil {
		writeRow("th", "#888", t.Header)
	}
	for _, row := range t.Rows {
		writeRow("td", "#8884", row)
	}
	out.WriteString("</table></div>")
	return nil
}

func writeText(out *strings.Builder, panel Panel) {
	style, title := "font-size:13px", `<div style="font-weight:bold;font-size:15px">%s</div>`
	switch panel.Role {
	case Lead:
		style, title = "font-size:16px", `<div style="font-size:12px;font-weight:bold;opacity:0.7">%s</div>`
	case Heading:
		style, title = "font-size:14px;margin-bottom:12px", `<div role="heading" aria-level="1" style="font-weight:bold;font-size:26px">%s</div>`
	case Section:
		style = "font-size:13px;break-after:avoid"
		title = `<div role="heading" aria-level="2" style="font-weight:bold;font-size:19px;margin:24px 0 4px;border-bottom:1px solid #8886">%s</div>`
	}
	out.WriteString(`<div style="white-space:pre-wrap;overflow-wrap:anywhere;line-height:1.45;padding:2px 12px;` + style)
	if panel.Alert {
		out.WriteString(`;padding-left:9px;border-left:3px solid #e06c10" role="alert`)
	}
	out.WriteString(`">`)
	if panel.Title != "" {
		fmt.Fprintf(out, title, html.EscapeString(panel.Title))
	}
	out.WriteString(html.EscapeString(panel.Text) + "</div>")
}

// pageWidth is narrower for sections of prose, unless a wide map needs the room.
func (s Sheet) pageWidth() int {
	prose := slices.ContainsFunc(s.Panels, func(p Panel) bool { return p.Role == Section })
	wide := slices.ContainsFunc(s.Panels, func(p Panel) bool { return p.Plot != nil && p.Plot.HasMap() && p.Plot.aspect() < 0.8 })
	if prose && !wide {
		return 1000
	}
	return 1320
}

func writePage(w io.Writer, title string, sheet Sheet) error {
	body, err := HTML(sheet)
	if err != nil {
		return err
	}
	library, err := Library()
	if err != nil {
		return err
	}
	if len(sheet.Panels) > 0 && sheet.Panels[0].Role == Heading {
		title = sheet.Panels[0].Title
	}
	_, err = fmt.Fprintf(w, `<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<link rel="icon" href="data:,">
<title>%s</title>
</head>
<body style="max-width:%dpx;margin:16px auto">
%s%s</body>
</html>
`, html.EscapeString(title), sheet.pageWidth(), body, library)
	return err
}
