package main

import (
	"bytes"
	"fmt"
	"html"
	"os"
	"strings"
	"testing"

	"example.org/surrogate-mfg/mfgkit"
)

func TestAWarningOfTheReadingOpensTheReport(t *testing.T) {
	t.Chdir(t.TempDir())
	rows := "id,x\n"
	for i := range 200 {
		rows += fmt.Sprintf("%d,%g\n", i%4, float64(i)/200)
	}
	if err := os.WriteFile("rows.csv", []byte(rows), 0o600); err != nil {
		t.Fatal(err)
	}
	var stdout, stderr bytes.Buffer
	if status := execute(t.Context(), strings.Fields("fit --density rows.csv --kind positions --out out"), &stdout, &stderr); status != 0 {
		t.Fatalf("status %d: %s", status, &stderr)
	}
	found, certainty, assumed := mfgkit.Must(mfgkit.LoadFit("out/fit.json")).Synopsis()
	if !strings.HasPrefix(certainty, `Warning: rows.csv: the id column "id" gives 200 rows to 4 walkers`) {
		t.Errorf("the second sentence is %q", certainty)
	}
	opening, _, _ := strings.Cut(contents(t, "out/report.html"), "<img")
	for _, sentence := range []string{found, certainty, assumed} {
		if !strings.Contains(stderr.String(), sentence+"\n") || !strings.Contains(opening, html.EscapeString(sentence)) {
			t.Errorf("the command or the report's opening lacks %q", sentence)
		}
	}
}
