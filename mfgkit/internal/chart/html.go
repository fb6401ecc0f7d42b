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
	"strings"
)

//go:embed chart.js
var script string

// HTML renders rows for a notebook cell. Plots come as pictures, which a script
// replaces by live charts where it can. See also Library.
//
// Styles are inline, because notebooks strip style sheets from untrusted output.
func HTML(rows []Row) (string, error) {
	var out strings.Builder
	plots := false
	for _, row := range rows {
		out.WriteString(`<div class="mfgkit-row tex2jax_ignore mathjax_ignore" style="display:flex;flex-wrap:wrap;align-items:flex-start;gap:8px 4px;margin:8px 0;font-family:` + fontFamily + `">`)
		for _, panel := range row {
			var err error
			switch {
			case panel.Plot != nil:
				plots, err = true, writePlot(&out, panel)
			case panel.Table != nil:
				err = writeTable(&out, panel.Title, panel.Table)
			default:
				writeText(&out, panel)
			}
			if err != nil {
				return "", fmt.Errorf("cannot draw %q: %w", panel.Title, err)
			}
		}
		out.WriteString("</div>\n")
	}
	if plots {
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

func writePlot(out *strings.Builder, panel Panel) error {
	s := newScene(panel.Title, panel.Plot)
	var svg bytes.Buffer
	if err := s.picture().writeSVG(&svg); err != nil {
		return err
	}
	out.WriteString(`<div class="mfgkit-plot" style="max-width:100%;overflow-x:auto;overflow-y:hidden"`)
	spec, err := s.spec(panel.Plot)
	if err != nil {
		return err
	}
	// Package json has escaped <, > and &, and single quotes spare its double ones.
	fmt.Fprintf(out, ` data-mfgkit-chart='%s'`, bytes.ReplaceAll(spec, []byte("'"), []byte("&#39;")))
	from := configuredSource()
	fmt.Fprintf(out, ` data-echarts="%s" data-integrity="%s"`, html.EscapeString(from.address), from.integrity)
	fmt.Fprintf(out, `><img alt="%s" width="%g" style="display:block;max-width:100%%;border-radius:4px" src="data:image/svg+xml;base64,%s"></div>`,
		html.EscapeString(panel.Title), s.width, base64.StdEncoding.EncodeToString(svg.Bytes()))
	return nil
}

func writeTable(out *strings.Builder, title string, t *Table) error {
	out.WriteString(`<div style="max-width:100%;overflow-x:auto;padding:0 12px"><table`)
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
	out.WriteString(`<div style="flex-basis:100%;white-space:pre-wrap;overflow-wrap:anywhere;font-size:13px;line-height:1.45;padding:2px 12px`)
	if panel.Alert {
		out.WriteString(`;border-left:3px solid #e06c10" role="alert`)
	}
	out.WriteString(`">`)
	if panel.Title != "" {
		fmt.Fprintf(out, `<div style="font-weight:bold;font-size:15px">%s</div>`, html.EscapeString(panel.Title))
	}
	out.WriteString(html.EscapeString(panel.Text) + "</div>")
}

func writePage(w io.Writer, title string, rows []Row) error {
	body, err := HTML(rows)
	if err != nil {
		return err
	}
	library, err := Library()
	if err != nil {
		return err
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
<body style="max-width:1060px;margin:16px auto">
%s%s</body>
</html>
`, html.EscapeString(title), body, library)
	return err
}
