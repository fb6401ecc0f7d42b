package notebook

import (
	"fmt"
	"html"
	"net/url"
	"regexp"
	"strings"
)

var (
	heading = regexp.MustCompile(`(?s)<h1>(.*?)</h1>\s*(<p>.*?</p>)?`)
	picture = regexp.MustCompile(`src="data:image/svg\+xml;base64,[^"]*"`)
)

// title returns the notebook's heading and the paragraph below it, as HTML.
func (n *notebook) title() (title, lead string) {
	for _, c := range n.Cells {
		if c.Type != "markdown" {
			continue
		}
		if match := heading.FindStringSubmatch(renderMarkdown(c.Source)); match != nil {
			return match[1], match[2]
		}
	}
	return html.EscapeString(baseName(n.path)), ""
}

// thumbnail is the first picture of the cell tagged "thumbnail", or else of the notebook.
func (n *notebook) thumbnail() (source string) {
	for _, c := range n.Cells {
		for _, o := range c.Outputs {
			if found := picture.FindString(o.html()); found != "" && strings.Contains(string(c.Metadata), `"thumbnail"`) {
				return found
			} else if source == "" {
				source = found
			}
		}
	}
	return source
}

func (b *Batch) index() string {
	var page strings.Builder
	page.WriteString("<h1>Notebooks</h1>\n<div class=\"gallery\">\n")
	for _, n := range b.notebooks {
		name := baseName(n.path)
		link := "./" + html.EscapeString(url.PathEscape(name)) + ".html"
		title, lead := n.title()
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
