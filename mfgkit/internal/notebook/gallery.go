package notebook

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

const figuresFolder = "figures"

var (
	heading = regexp.MustCompile(`(?s)<h1>(.*?)</h1>\s*(<p>.*?</p>)?`)
	picture = regexp.MustCompile(`<img alt="([^"]*)"[^>]*? (src="data:image/svg\+xml;base64,[^"]*")`)
	caption = regexp.MustCompile(`<figcaption data-mfgkit-figure="([\w-]+)"[^>]*>([^<]*)</figcaption>`)
)

// A figure is one that a cell gave to plot.Publish.
type figure struct {
	name, caption string // as HTML
	source        *notebook
}

// figures lists them by name. Where a name was used again, the files are those of
// its last use; that is an error unless both uses are in one notebook.
func (b *Batch) figures() (sorted []figure, clashes error) {
	named := map[string]figure{}
	for _, n := range b.notebooks {
		for _, c := range n.Cells {
			for _, o := range c.Outputs {
				for _, match := range caption.FindAllStringSubmatch(o.html(), -1) {
					name := match[1]
					if earlier, used := named[name]; used && earlier.source != n {
						clashes = errors.Join(clashes, fmt.Errorf("%s overwrote the figure %s of %s; publish it under another name", n.path, name, earlier.source.path))
					}
					named[name] = figure{name, match[2], n}
				}
			}
		}
	}
	for _, name := range slices.Sorted(maps.Keys(named)) {
		sorted = append(sorted, named[name])
	}
	return sorted, clashes
}

func gallery(figures []figure) string {
	if len(figures) == 0 {
		return ""
	}
	var page strings.Builder
	page.WriteString("<h1>Figures</h1>\n<div class=\"gallery\">\n")
	for _, f := range figures {
		file := figuresFolder + "/" + f.name
		fmt.Fprintf(&page, `<section><a href="%[1]s.pdf"><img alt="%[2]s" src="%[1]s.svg" style="width:100%%;height:21rem;background:white"></a>
<p>%[3]s</p><small><a href="%[1]s.pdf">%[2]s.pdf</a> · <a href="%[1]s.svg">SVG</a> · in <a href="%[4]s#%[2]s">%[5]s</a></small></section>
`, file, f.name, f.caption, f.source.link(), html.EscapeString(baseName(f.source.path)))
	}
	return page.String() + "</div>\n"
}

// link is the address of the notebook's page, as HTML.
func (n *notebook) link() string {
	return "./" + html.EscapeString(url.PathEscape(baseName(n.path))) + ".html"
}

// title returns the notebook's heading and the paragraph below it, as HTML.
func (b *Batch) title(n *notebook) (title, lead string) {
	for _, c := range n.Cells {
		if c.Type != "markdown" {
			continue
		}
		if match := heading.FindStringSubmatch(b.render(n, c)); match != nil {
			return match[1], match[2]
		}
	}
	return html.EscapeString(baseName(n.path)), ""
}

// thumbnail is the first picture of the cell tagged "thumbnail", or else of the notebook. The
// tag "thumbnail: TITLE" chooses the first whose title holds that text.
func (n *notebook) thumbnail() (source string) {
	for _, c := range n.Cells {
		title, tagged := c.thumbnailTitle()
		for _, o := range c.Outputs {
			for _, found := range picture.FindAllStringSubmatch(o.html(), -1) {
				if tagged && strings.Contains(html.UnescapeString(found[1]), title) {
					return found[2]
				}
				source = cmp.Or(source, found[2])
			}
		}
	}
	return source
}

func (c *cell) thumbnailTitle() (title string, tagged bool) {
	var metadata struct{ Tags []string }
	_ = json.Unmarshal(c.Metadata, &metadata) // a cell may have none
	for _, tag := range metadata.Tags {
		if name, title, _ := strings.Cut(tag, ":"); name == "thumbnail" {
			return strings.TrimSpace(title), true
		}
	}
	return "", false
}

func (b *Batch) index() string {
	var page strings.Builder
	page.WriteString("<h1>Notebooks</h1>\n<div class=\"gallery\">\n")
	for _, n := range b.notebooks {
		name, link := baseName(n.path), n.link()
		title, lead := b.title(n)
		fmt.Fprintf(&page, "<section><small>%s</small><h2><a href=\"%s\">%s</a></h2>\n", html.EscapeString(name), link, title)
		if source := n.thumbnail(); source != "" {
			fmt.Fprintf(&page, "<a href=\"%s\"><img alt=\"a figure of %s\" %s></a>\n", link, html.EscapeString(name), source)
		}
		if page.WriteString(lead + strings.Join(n.scorecards(), "")); n.err != nil {
			page.WriteString(preformatted("output", text(n.err.Error())))
		}
		page.WriteString("</section>\n")
	}
	return page.String() + "</div>\n"
}
