package notebook

import (
	"encoding/json"
	"html"
	"maps"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// address matches where a link or a picture points. In rendered text every < is escaped.
var address = regexp.MustCompile(`(<(?:a|img)\b[^>]*? (?:href|src)=")([^"]*)`)

// render draws a Markdown cell for a page in the batch's folder.
func (b *Batch) render(n *notebook, c *cell) string {
	return address.ReplaceAllStringFunc(renderMarkdown(c.Source), func(tag string) string {
		parts := address.FindStringSubmatch(tag)
		target, err := url.Parse(html.UnescapeString(parts[2]))
		switch {
		case err != nil:
		case target.Scheme == "attachment":
			return parts[1] + html.EscapeString(c.attachment(target.Opaque))
		case target.Scheme == "" && target.Host == "" && target.Path != "" && !strings.HasPrefix(target.Path, "/"):
			target.Path = b.fromPage(filepath.Join(filepath.Dir(n.path), target.Path))
			return parts[1] + html.EscapeString(target.String())
		}
		return tag
	})
}

// fromPage returns the way from a page to a file, or to the file's own page if it is in the batch.
func (b *Batch) fromPage(file string) string {
	file = absolute(file)
	if slices.ContainsFunc(b.notebooks, func(n *notebook) bool { return absolute(n.path) == file }) {
		return baseName(file) + ".html"
	}
	if way, err := filepath.Rel(absolute(b.out), file); err == nil {
		file = way
	}
	return filepath.ToSlash(file)
}

func absolute(path string) string {
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

// attachment returns a picture that was pasted into the cell, as a data URL.
func (c *cell) attachment(name string) string {
	var attachments map[string]map[string]text
	if plain, err := url.PathUnescape(name); err == nil {
		name = plain
	}
	if json.Unmarshal(c.Attachments, &attachments) != nil {
		return ""
	}
	for _, kind := range slices.Sorted(maps.Keys(attachments[name])) {
		if strings.HasPrefix(kind, "image/") {
			return "data:" + kind + ";base64," + strings.Join(strings.Fields(string(attachments[name][kind])), "")
		}
	}
	return ""
}
