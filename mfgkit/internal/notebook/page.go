package notebook

import (
	"encoding/json"
	"fmt"
	"html"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"

	"example.org/surrogate-mfg/mfgkit/internal/atomicfile"
)

const pageHead = `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<style>
:root { color-scheme: light dark }
body { font: 16px/1.5 system-ui, sans-serif; max-width: 76rem; margin: 2rem auto; padding: 0 1rem }
body > p { max-width: 48rem }
body > pre { background: #8882; padding: .7rem; border-radius: 4px; overflow-x: auto; tab-size: 4 }
body > pre.output { background: none; border-left: 3px solid #8886 }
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

func (n *notebook) sections() string {
	var page strings.Builder
	markdown := goldmark.New(goldmark.WithExtensions(extension.Table))
	for _, c := range n.Cells {
		if c.Type != "markdown" || markdown.Convert([]byte(c.Source), &page) != nil {
			page.WriteString(preformatted("code", c.Source))
		}
		for _, o := range c.Outputs {
			if page.WriteString(o.html()); o.Text != "" {
				page.WriteString(preformatted("output", o.Text))
			}
		}
	}
	return page.String()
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

func (b *Batch) index() string {
	page := "<h1>Notebooks</h1>\n"
	for _, n := range b.notebooks {
		name := baseName(n.path)
		page += fmt.Sprintf("<h2><a href=\"./%s.html\">%s</a></h2>\n%s", html.EscapeString(url.PathEscape(name)), html.EscapeString(name), strings.Join(n.scorecards(), ""))
		if n.err != nil {
			page += preformatted("output", text(n.err.Error()))
		}
	}
	return page
}
