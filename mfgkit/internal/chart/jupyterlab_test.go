package chart

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// jupyterLab returns the head of a page that has JupyterLab's renderer and its styles.
func jupyterLab(t *testing.T) string {
	t.Helper()
	bundler, folder := packages+"/.bin/esbuild", t.TempDir()
	if _, err := os.Stat(bundler); err != nil {
		missing(t, "`npm ci` to be run in scripts/web/")
	}
	bundle := exec.Command(bundler, packages+"/../jupyterlab.js", "--bundle", "--global-name=jupyterlab", "--loader:.svg=text", "--outdir="+folder)
	if complaint, err := bundle.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, complaint)
	}
	code, err := os.ReadFile(filepath.Join(folder, "jupyterlab.js"))
	check(t, err)
	style, err := os.ReadFile(filepath.Join(folder, "jupyterlab.css"))
	check(t, err)
	return "<style>" + string(style) + "</style><body><script>" + string(code) + "</script>"
}

func TestInJupyterLabsRenderer(t *testing.T) {
	browser, head := startBrowser(t), jupyterLab(t)
	settle := func(b tab) {
		b.MustWait(`() => ![...document.querySelectorAll("[data-mfgkit-chart]")].some(e => e.offsetHeight > 0 && e.dataset.mfgkitState !== "live")`)
	}
	outputs := func(panels ...Panel) (html []string, plots int) {
		for _, panel := range panels {
			if html = append(html, cells(t, "url:"+echartsPath, panel)); panel.Plot != nil {
				plots++
			}
		}
		return html, plots
	}
	const showAll = `async (outputs, trusted) => { for (const html of outputs) window.update = await jupyterlab.show(html, trusted) }`

	t.Run("trusted outputs are live, also after an update in place", func(t *testing.T) {
		b := open(t, browser, true, head)
		html, plots := outputs(append(everyKind(), movie(2))...)
		b.MustEval(showAll, html, true)
		settle(b)
		b.expectPlots(plots, 0)
		b.expect(`document.querySelectorAll('script[src*="echarts"]').length`, 1)
		b.photograph("jupyterlab-trusted")

		html, _ = outputs(movie(5))
		b.MustEval(`html => window.update(html)`, html[0])
		settle(b)
		b.expectPlots(plots, 0)
		b.expect(`[...document.querySelectorAll("input")].at(-1).max`, 4)
	})
	t.Run("untrusted outputs keep their pictures and tables", func(t *testing.T) {
		b := open(t, browser, true, head)
		html, plots := outputs(append(everyKind(), deck(3))...)
		b.MustEval(showAll, html, false)
		b.MustWait(`() => [...document.images].every(e => e.complete)`)
		b.expectPlots(0, plots+3) // nothing stays hidden, so every slide shows and must say which it is
		b.expect(`[...document.images].slice(-3).map(e => e.alt)`, "m, ν = 0,m, ν = 1,m, ν = 2")
		b.expect(`document.querySelectorAll(".jp-RenderedHTML script").length`, 0)
		b.expect(`document.querySelector("td").textContent`, hostile)
		b.photograph("jupyterlab-untrusted")
	})
}
