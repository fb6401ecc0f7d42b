package notebook

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// publishing returns a notebook whose cell publishes a line under each name.
func publishing(t *testing.T, names ...string) []byte {
	t.Helper()
	checkout, err := filepath.Abs("../../..")
	if err != nil {
		t.Fatal(err)
	}
	source := fmt.Sprintf("!*go work init . %q\nimport \"example.org/surrogate-mfg/mfgkit/plot\"\n%%%%\n", checkout)
	for _, name := range names {
		source += fmt.Sprintf("plot.Publish(%q, `a < b`, plot.Lines(plot.Line{X: []float64{0, 1}, Y: []float64{0, 1}}))\n", name)
	}
	data, _ := json.Marshal(notebook{Major: 4, Cells: []*cell{{Type: "markdown"}, {Type: "code", Source: text(source)}}})
	return data
}

func TestPublishedFiguresAreSavedAndOpenTheIndex(t *testing.T) {
	file := publishing(t, "figure-02", "figure-01")
	t.Chdir(t.TempDir())
	if err := os.WriteFile("a study.ipynb", file, 0o600); err != nil {
		t.Fatal(err)
	}
	batch, err := Open([]string{"."}, "out")
	if err != nil {
		t.Fatal(err)
	}
	var reports []Progress
	if err := batch.Run(t.Context(), 1, func(p Progress) { reports = append(reports, p) }); err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(reports, []Progress{{"a study.ipynb", 1, 1, 2, 2}}) {
		t.Errorf("the progress was %v", reports)
	}
	if files, _ := filepath.Glob("out/figures/figure-0[12].[ps][dv][fg]"); len(files) != 4 {
		t.Errorf("the figures are %v", files)
	}
	index, _ := os.ReadFile("out/index.html")
	rest := string(index)
	for _, want := range []string{"figures/figure-01.pdf", "a &lt; b", "a%20study.html#figure-01", "figures/figure-02.svg", "<h1>Notebooks"} {
		var found bool
		if _, rest, found = strings.Cut(rest, want); !found {
			t.Fatalf("the index lacks %s in its turn", want)
		}
	}
}

func TestTwoNotebooksMayNotPublishOneName(t *testing.T) {
	shown := &cell{}
	shown.Display("", map[string]any{"text/html": `<figcaption data-mfgkit-figure="map"></figcaption>`})
	twice, other := &notebook{path: "twice", Cells: []*cell{shown, shown}}, &notebook{path: "other", Cells: []*cell{shown}}
	if figures, err := (&Batch{notebooks: []*notebook{twice}}).figures(); len(figures) != 1 || err != nil {
		t.Errorf("one notebook gave %v and %v", figures, err)
	}
	if _, err := (&Batch{notebooks: []*notebook{twice, other}}).figures(); err == nil || !strings.Contains(err.Error(), "map of twice") {
		t.Errorf("two notebooks gave %v", err)
	}
}

func TestATagChoosesTheThumbnail(t *testing.T) {
	drawing := func(metadata string, titles ...string) *cell {
		c := &cell{Metadata: []byte(metadata)}
		for _, title := range titles {
			c.Display("", map[string]any{"text/html": fmt.Sprintf(`<img alt="(a) %s" width="9" src="data:image/svg+xml;base64,%[1]s">`, title)})
		}
		return c
	}
	for tags, want := range map[string]string{`[]`: "first", `["thumbnail"]`: "dots", `["slow", "thumbnail: result"]`: "result", `["thumbnail: gone"]`: "first"} {
		n := &notebook{Cells: []*cell{drawing("", "first"), drawing(`{"tags": `+tags+"}", "dots", "result")}}
		if got := n.thumbnail(); !strings.HasSuffix(got, ","+want+`"`) {
			t.Errorf("%s: got %s", tags, got)
		}
	}
}
