package notebook

import (
	"encoding/json"
	"fmt"
	"html"
	"path/filepath"
	"regexp"
	"strings"

	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
)

const pageHead = `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<style>
:root { color-scheme: light dark }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
body > p { max-width: 48rem }
body > pre { background: #8882; padding: .7rem; border-radius: 4px; overflow-x: auto; tab-size: 4 }
body > p img { max-width: 100% }
pre { font-size: 13px }
math { font-size: 1.1em; font-family: math, "Latin Modern Math", "STIX Two Math", serif }
math[display="block"] { margin: .8em 0; overflow-x: auto; padding: .2em 0 }
.gallery { display: grid; grid-template-columns: repeat(auto-fill, minmax(21rem, 1fr)); gap: 1rem }
.gallery section { border: 1px solid #8885; border-radius: 6px; padding: .8rem; min-width: 0; font-size: 14px }
.gallery h2 { font-size: 1.1rem; margin: 0 0 .5rem }
.gallery a img { display: block; margin: auto; max-width: 100%; height: 15rem; object-fit: contain; border-radius: 4px }
body > pre.output { background: none; white-space: pre-wrap; border-left: 3px solid #8886 }
body > pre.error { border-left-color: #d33 }
.code .comment { color: light-dark(#5c6670, #98a2ad) }
.code .keyword { color: light-dark(#b3202c, #ff8f87) }
.code .string { color: light-dark(#1a6b32, #86d993) }
.code .number { color: light-dark(#0b57b0, #82c0ff) }
.code .function { color: light-dark(#6b3bb8, #d0aaff) }
.code .special { color: light-dark(#8a4b00, #f0b95e) }
.contents { border-left: 3px solid #8885; padding-left: 1rem; margin: 1.5rem 0 }
.contents ul { list-style: none; margin: .2rem 0; padding: 0 }
.contents .level-3 { margin-left: 1.2rem }
.neighbours { display: grid; grid-template-columns: 1fr auto 1fr; gap: 1.5rem; margin: 1.5rem 0; font-size: 14px }
.neighbours [rel="next"] { text-align: right }
</style>
`

var scorecard = regexp.MustCompile(`data-mfgkit-scores="([^"]*)"`)

func (b *Batch) writePage(name, title, body string) error {
	page := pageHead + "<title>" + html.EscapeString(title) + "</title>\n<body>\n" + body + "</body></html>\n"
	return atomicfile.WriteBytes(filepath.Join(b.out, name), []byte(page))
}

func preformatted(class string, content text) string {
	return fmt.Sprintf("<pre class=%q>%s</pre>\n", class, html.EscapeString(string(content)))
}

// page is the body of the page of the batch's ith notebook.
func (b *Batch) page(i int) string {
	var page strings.Builder
	toc := contents{taken: map[string]bool{}}
	opening := 0 // where the title and its introduction end
	for k, c := range b.notebooks[i].Cells {
		switch c.Type {
		case "markdown":
			rendered := b.render(b.notebooks[i], c)
			if k == 0 {
				opening = len(sectionHeading.Split(rendered, 2)[0])
			}
			page.WriteString(toc.anchor(rendered))
		case "code":
			page.WriteString(highlightCell(c.Source))
		default:
			page.WriteString(preformatted("code", c.Source))
		}
		for _, o := range c.Outputs {
			switch o.Type {
			case "stream":
				page.WriteString(preformatted("output", o.Text))
			case "error":
				page.WriteString(preformatted("output error", text(strings.Join(o.Traceback, "\n"))))
			default:
				page.WriteString(o.html())
			}
		}
	}
	body, links := page.String(), b.neighbours(i)
	return links + body[:opening] + toc.html() + body[opening:] + links
}

// scorecards returns the displays that hold one.
func (n *notebook) scorecards() (displays []string) {
	for _, c := range n.Cells {
		for _, o := range c.Outputs {
			if scorecard.MatchString(o.html()) {
				displays = append(displays, o.html())
			}
		}
	}
	return displays
}

func (n *notebook) scores() map[string]float64 {
	scores := map[string]float64{}
	for _, display := range n.scorecards() {
		for _, match := range scorecard.FindAllStringSubmatch(display, -1) {
			_ = json.Unmarshal([]byte(html.UnescapeString(match[1])), &scores) // a foreign table adds no scores
		}
	}
	return scores
}
