package notebook

import (
	"bytes"
	"regexp"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	gmtext "github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"example.org/surrogate-mfg/mfgkit/internal/mathml"
)

var (
	markdown = goldmark.New(goldmark.WithExtensions(extension.Table), goldmark.WithParserOptions(parser.WithInlineParsers(util.Prioritized(formulas{}, 50))))
	// An inline formula hugs its dollars, so that "$5 or $6" stays text.
	formula     = regexp.MustCompile(`^(?:\$\$((?s:.+?))\$\$|\$([^\s$](?:[^$\n]*[^\s$])?)\$)`)
	siblingLink = regexp.MustCompile(`(<a href="[^"/:]+)\.ipynb"`)
)

// renderMarkdown draws formulas, and points links to a notebook beside this one at its page.
func renderMarkdown(source text) string {
	var page bytes.Buffer
	if markdown.Convert([]byte(source), &page) != nil {
		return preformatted("code", source)
	}
	return siblingLink.ReplaceAllString(page.String(), `$1.html"`)
}

// formulas parses TeX between dollars.
type formulas struct{}

func (formulas) Trigger() []byte { return []byte("$") }

func (formulas) Parse(_ ast.Node, block gmtext.Reader, _ parser.Context) ast.Node {
	match := block.FindSubMatch(formula)
	if match == nil {
		return nil
	}
	node := ast.NewString([]byte(mathml.Render(string(match[1])+string(match[2]), len(match[1]) > 0)))
	node.SetCode(true) // written as it is
	return node
}
