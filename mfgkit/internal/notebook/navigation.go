package notebook

import (
	"fmt"
	"html"
	"regexp"
	"strings"
)

var (
	sectionHeading = regexp.MustCompile(`(?s)<h([23])>(.*?)</h[23]>`)
	anyTag         = regexp.MustCompile(`<[^>]*>`)
	linkTag        = regexp.MustCompile(`</?a\b[^>]*>`)
)

// contents gathers a page's table of contents.
type contents struct {
	entries strings.Builder
	taken   map[string]bool
}

// anchor lists the headings in rendered Markdown and gives them the ids that Jupyter
// does, so that a notebook's own links to them work too.
func (c *contents) anchor(rendered string) string {
	return sectionHeading.ReplaceAllStringFunc(rendered, func(heading string) string {
		parts := sectionHeading.FindStringSubmatch(heading)
		level, title := parts[1], parts[2]
		id := strings.Join(strings.Fields(html.UnescapeString(anyTag.ReplaceAllString(title, ""))), "-")
		for id == "" || c.taken[id] {
			id += "-"
		}
		c.taken[id], id = true, html.EscapeString(id)
		fmt.Fprintf(&c.entries, "<li class=\"level-%s\"><a href=\"#%s\">%s</a></li>\n", level, id, linkTag.ReplaceAllString(title, ""))
		return fmt.Sprintf(`<h%s id="%s">%s</h%[1]s>`, level, id, title)
	})
}

func (c *contents) html() string {
	if c.entries.Len() == 0 {
		return ""
	}
	return "<nav class=\"contents\" aria-label=\"Contents\"><b>Contents</b><ul>\n" + c.entries.String() + "</ul></nav>\n"
}

// neighbours links a notebook's page to the index and to the pages before and after it.
func (b *Batch) neighbours(i int) string {
	link := func(j int, relation, format string) string {
		if j < 0 || j >= len(b.notebooks) {
			return "<span></span>"
		}
		title, _ := b.title(b.notebooks[j])
		return fmt.Sprintf(`<a rel="%s" href="%s">`+format+"</a>", relation, b.notebooks[j].link(), linkTag.ReplaceAllString(title, ""))
	}
	return `<nav class="neighbours">` + link(i-1, "prev", "← %s") + `<a href="index.html">All notebooks</a>` + link(i+1, "next", "Next: %s →") + "</nav>\n"
}
