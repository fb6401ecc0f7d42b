package notebook

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAFailureIsLocatedAndSparesTheOtherNotebooks(t *testing.T) {
	folder, out := t.TempDir(), t.TempDir()
	for name, sources := range map[string][]string{
		"a broken":  {"var x = 1", "%%\n\n_ = missing"},
		"b unknown": {"%wasm"},
		"c sound":   {"%env WORD <b>\nvar x, y = 1, 2\nfunc f() int { return 1 }", "func f() int { return 40 }\n%%\nfmt.Println(f()+x*y, os.Getenv(\"WORD\"), os.Getenv(\"MFGKIT_SEED\"))"},
	} {
		n := notebook{Major: 4}
		for _, source := range sources {
			n.Cells = append(n.Cells, &cell{Type: "code", Source: text(source)})
		}
		data, _ := json.Marshal(n)
		if err := os.WriteFile(filepath.Join(folder, name+".ipynb"), data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := Open([]string{folder}, folder); err == nil {
		t.Error("the results may overwrite the notebooks")
	}
	batch, err := Open([]string{folder}, out)
	if err != nil {
		t.Fatal(err)
	}
	err = batch.Run(t.Context(), 7, func(Progress) {})
	for _, want := range []string{"a broken.ipynb, cell 2", "cell 2, line 3", "undefined: missing", "%wasm"} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v lacks %q", err, want)
		}
	}
	if page, _ := os.ReadFile(filepath.Join(out, "c sound.html")); !strings.Contains(string(page), "42 &lt;b&gt; 7") {
		t.Errorf("the sound notebook gave %s", page)
	}
}

func TestMarkdownDrawsFormulasAndLeavesOtherDollars(t *testing.T) {
	for source, want := range map[text]string{
		"so $a_1 * b_2$ *is*": "<math><mrow><msub><mi>a</mi>", "$$\nx\n$$": `<math display="block">`, "$5 or $6": "<p>$5 or $6</p>",
	} {
		if got := renderMarkdown(source); !strings.Contains(got, want) {
			t.Errorf("%q gives %s", source, got)
		}
	}
}
