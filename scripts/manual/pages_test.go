package manual

import (
	"encoding/json"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// A page is Markdown, reduced to what can drift.
type page struct {
	path           string // from the root of the checkout
	anchors, links []string
	blocks         []block
}

// A block is fenced code.
type block struct{ language, text string }

var (
	htmlLink    = regexp.MustCompile(`(?:src|href)="([^"]+)"`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
)

func parse(path, markdown string) page {
	p, source := page{path: path}, []byte(markdown)
	document := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source))
	_ = ast.Walk(document, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		switch node := node.(type) {
		case *ast.Heading: // as GitHub names it
			title := punctuation.ReplaceAllString(strings.ToLower(string(node.Lines().Value(source))), "")
			p.anchors = append(p.anchors, strings.ReplaceAll(title, " ", "-"))
		case *ast.Link:
			p.links = append(p.links, string(node.Destination))
		case *ast.Image:
			p.links = append(p.links, string(node.Destination))
		case *ast.HTMLBlock:
			for _, match := range htmlLink.FindAllSubmatch(node.Lines().Value(source), -1) {
				p.links = append(p.links, string(match[1]))
			}
		case *ast.FencedCodeBlock:
			p.blocks = append(p.blocks, block{string(node.Language(source)), string(node.Lines().Value(source))})
		}
		return ast.WalkContinue, nil
	})
	return p
}

// glob matches paths from the root of the checkout, and fails if there are none.
func glob(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := fs.Glob(os.DirFS(root), pattern)
	if len(paths) == 0 {
		t.Fatalf("nothing matches %s: %v", pattern, err)
	}
	return paths
}

func manual(t *testing.T) (pages []page) {
	t.Helper()
	for _, path := range append([]string{"README.md"}, glob(t, "docs/*.md")...) {
		pages = append(pages, parse(path, read(t, filepath.Join(root, path))))
	}
	return pages
}

// notebooks returns the prose of each notebook as a page.
func notebooks(t *testing.T) (pages []page) {
	t.Helper()
	for _, path := range glob(t, "notebooks/*/*.ipynb") {
		var notebook struct {
			Cells []struct {
				Type   string `json:"cell_type"`
				Source []string
			}
		}
		if err := json.Unmarshal([]byte(read(t, filepath.Join(root, path))), &notebook); err != nil {
			t.Fatal(path, err)
		}
		var prose []string
		for _, cell := range notebook.Cells {
			if cell.Type == "markdown" {
				prose = append(prose, strings.Join(cell.Source, ""))
			}
		}
		pages = append(pages, parse(path, strings.Join(prose, "\n\n")))
	}
	return pages
}

// target returns the path from the root of the checkout that a link names, and its anchor.
func (p page) target(link string) (path, anchor string) {
	if path, anchor, _ = strings.Cut(link, "#"); path == "" {
		return p.path, anchor
	}
	return filepath.Join(filepath.Dir(p.path), path), anchor
}

func TestLinksAndAnchorsLeadSomewhere(t *testing.T) {
	pages := append(manual(t), notebooks(t)...)
	for _, p := range pages {
		for _, link := range p.links {
			if strings.Contains(link, "://") {
				continue
			}
			path, anchor := p.target(link)
			hasAnchor := func(other page) bool { return other.path == path && slices.Contains(other.anchors, anchor) }
			if _, err := os.Stat(filepath.Join(root, path)); err != nil {
				t.Errorf("%s links to %s, which does not exist", p.path, link)
			} else if anchor != "" && !slices.ContainsFunc(pages, hasAnchor) {
				t.Errorf("%s links to %s, but there is no such heading", p.path, link)
			}
		}
	}
}

func TestTheReadmeLinksToEveryPage(t *testing.T) {
	pages := manual(t)
	for _, p := range pages[1:] {
		if !slices.Contains(pages[0].links, p.path) {
			t.Errorf("the README has no link to %s", p.path)
		}
	}
}

func TestCIRunsTheReadmesTestCommand(t *testing.T) {
	command := regexp.MustCompile(`(?m)^go test [^#\n]*[^#\s]`).FindString(read(t, filepath.Join(root, "README.md")))
	if command == "" || !strings.Contains(read(t, filepath.Join(root, ".ci/run")), command+"\n") {
		t.Errorf(".ci/run does not call %q", command)
	}
}
