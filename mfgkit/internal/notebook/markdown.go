package notebook

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/microcosm-cc/bluemonday"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/renderer"
	gmtext "github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"example.org/surrogate-mfg/mfgkit/internal/mathml"
)

var markdown = goldmark.New(
	goldmark.WithExtensions(extension.GFM),
	goldmark.WithParserOptions(parser.WithInlineParsers(util.Prioritized(formulas{}, 50))),
	goldmark.WithRendererOptions(renderer.WithNodeRenderers(util.Prioritized(newSanitiser(), 50))))

// renderMarkdown draws a cell as Jupyter does, with its formulas and its harmless HTML.
func renderMarkdown(source text) string {
	var page bytes.Buffer
	if markdown.Convert([]byte(source), &page) != nil {
		return preformatted("code", source)
	}
	return page.String()
}

// formulaForms are the delimiters of TeX. Between single dollars a formula has a space at both
// ends or at neither, so that "$5 or $6" stays text.
var formulaForms = []struct {
	pattern *regexp.Regexp
	display bool
}{
	{regexp.MustCompile(`(?s)^\$\$(.+?)\$\$`), true},
	{regexp.MustCompile(`^\$([^\s$](?:[^$\n]*[^\s$])?| [^$\n]+ )\$`), false},
	{regexp.MustCompile(`(?s)^\\\\\[(.+?)\\\\\]`), true},
	{regexp.MustCompile(`^\\\\?\((.+?)\\\\?\)`), false},
	{regexp.MustCompile(`(?s)^(\\begin\{(?:equation|align|gather|eqnarray|multline)\*?\}.*?\\end\{(?:equation|align|gather|eqnarray|multline)\*?\})`), true},
	{regexp.MustCompile(`(?s)^(\\begin\{\w+\}.*?\\end\{\w+\})`), true},
}

// formulas parses TeX.
type formulas struct{}

func (formulas) Trigger() []byte { return []byte(`$\`) }

func (formulas) Parse(_ ast.Node, block gmtext.Reader, _ parser.Context) ast.Node {
	for _, form := range formulaForms {
		if match := block.FindSubMatch(form.pattern); match != nil {
			node := ast.NewString([]byte(mathml.Render(string(match[1]), form.display)))
			node.SetCode(true) // written as it is
			return node
		}
	}
	return nil
}

// sanitiser renders the HTML in a cell without scripts, styles or forms.
type sanitiser struct{ policy *bluemonday.Policy }

func newSanitiser() sanitiser {
	policy := bluemonday.UGCPolicy().AllowElements("center", "kbd").AllowURLSchemes("attachment")
	policy.AllowDataURIImages()
	return sanitiser{policy}
}

func (s sanitiser) RegisterFuncs(funcs renderer.NodeRendererFuncRegisterer) {
	funcs.Register(ast.KindRawHTML, s.render)
	funcs.Register(ast.KindHTMLBlock, s.render)
}

func (s sanitiser) render(w util.BufWriter, source []byte, node ast.Node, entering bool) (ast.WalkStatus, error) {
	if !entering {
		return ast.WalkContinue, nil
	}
	var raw []byte
	switch node := node.(type) {
	case *ast.RawHTML:
		raw = node.Segments.Value(source)
	case *ast.HTMLBlock:
		if raw = node.Lines().Value(source); node.HasClosure() {
			raw = slices.Concat(raw, node.ClosureLine.Value(source))
		}
	}
	_, err := w.Write(s.policy.SanitizeBytes(raw))
	return ast.WalkSkipChildren, err
}
