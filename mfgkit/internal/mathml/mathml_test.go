package mathml

import (
	"encoding/xml"
	"strings"
	"testing"
)

func TestFormulasBecomeTheirElements(t *testing.T) {
	for tex, want := range map[string]string{
		`m^23`:                         `<msup><mi>m</mi><mn>2</mn></msup><mn>3</mn>`,
		`\frac{\nu}{2.5}`:              `<mfrac><mrow><mi>ν</mi></mrow><mrow><mn>2.5</mn></mrow></mfrac>`,
		`\sum_i^n`:                     `<munderover><mo stretchy="false">∑</mo><mi>i</mi><mi>n</mi></munderover>`,
		`\text{<b>}`:                   `<mtext>&lt;b&gt;</mtext>`,
		`\begin{cases}a\\b\end{cases}`: `</mtd></mtr><mtr><mtd`,
		`\unknown <b>`:                 `<code>\unknown &lt;b&gt;</code>`,
		`{a`:                           `<code>{a</code>`,
	} {
		if got := Render(tex, false); !strings.Contains(got, want) {
			t.Errorf("%s gives %s", tex, got)
		}
	}
}

func FuzzRender(f *testing.F) {
	f.Add(`\left(\hat x_1^{2}\right) \begin{aligned} a &= \sqrt b \\ \end{aligned} \text{"}`)
	f.Fuzz(func(t *testing.T, tex string) {
		printable := strings.Map(func(r rune) rune { return min(max(r, ' '), 0xd7ff) }, tex)
		if got := Render(printable, true); xml.Unmarshal([]byte(got), new(struct{})) != nil {
			t.Errorf("%q gives the ill-formed %s", printable, got)
		}
	})
}
