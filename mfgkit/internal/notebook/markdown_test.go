package notebook

import (
	"strings"
	"testing"
)

func TestMarkdownShowsAsInJupyter(t *testing.T) {
	first, second := &notebook{path: "book/paper/1.ipynb"}, &notebook{path: "book/tutorials/2 b.ipynb"}
	b := &Batch{notebooks: []*notebook{first, second}, out: "out/pages"}
	for source, want := range map[text]string{
		"H<sub>2</sub>O<br>~~old~~":                  "H<sub>2</sub>O<br><del>old</del>",
		"<details><summary>More</summary></details>": "<details><summary>More</summary></details>",
		`a <b onclick="f()">b</b>`:                   "a <b>b</b>",
		"<script>\nf()\n</script>\n\nafter":          "\n<p>after",
		"`<sub> $x$` costs $5 or $6":                 "<code>&lt;sub&gt; $x$</code> costs $5 or $6",

		"$ x $": "<math><mrow><mi>x", `\(y\)`: "<math><mrow><mi>y", `\\[z\\]`: `"block"><mrow><mi>z`, `\[1\]`: "<p>[1]",
		"\\begin{align}\na &= b \\\\\nc &= \\begin{cases}d\\end{cases}\n\\end{align}": "<mi>d</mi>",
		`\begin{equation*} a \label{first} \end{equation*}`:                           "<mi>a</mi>",

		"![plan](attachment:a%20b.png)":            `src="data:image/png;base64,AAAA"`,
		`<img src="attachment:a%20b.png" width=9>`: `src="data:image/png;base64,AAAA"`,
		"[next](../tutorials/2%20b.ipynb#top)":     `href="2%20b.html#top"`,
		"[manual](../../docs/model.md#the-game)":   `href="../../docs/model.md#the-game"`,
		"![](plan.png)":                            `src="../../book/paper/plan.png"`,
		"[here](#top) <https://example.org/a>":     `href="#top">here</a> <a href="https://example.org/a"`,
	} {
		got := b.render(first, &cell{Source: source, Attachments: []byte(`{"a b.png": {"image/png": ["AA\n", "AA"]}}`)})
		if !strings.Contains(got, want) || strings.Contains(got, "f()") {
			t.Errorf("%q gives %s", source, got)
		}
	}
}
