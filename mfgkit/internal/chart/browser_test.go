package chart

import (
	"crypto/sha512"
	"encoding/base64"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/go-rod/rod"
	"github.com/go-rod/rod/lib/launcher"
	"github.com/go-rod/rod/lib/proto"
)

const (
	packages    = "../../../scripts/web/node_modules"
	echartsPath = "/echarts/dist/echarts.min.js"
	requireJS   = `<script src="/requirejs/require.js"></script>`
	// spy records what a reader would find in red in the console.
	spy = `<!DOCTYPE html><meta charset="utf-8"><meta name="color-scheme" content="light dark"><script>
window.problems = [];
addEventListener("error", e => problems.push(e.message));
addEventListener("unhandledrejection", e => problems.push(String(e.reason)));
console.error = (...parts) => problems.push(parts.join(" "));
</script>`
)

// missing skips a test that lacks a tool, or fails it where all must be installed.
func missing(t *testing.T, tool string) {
	t.Helper()
	if os.Getenv("MFGKIT_BROWSER_TESTS") == "required" {
		t.Fatal("this test needs ", tool)
	}
	t.Skip("this test needs ", tool)
}

func installed(t *testing.T, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		missing(t, program+" on PATH")
	}
	return path
}

func startBrowser(t *testing.T) *rod.Browser {
	t.Helper()
	if _, err := os.Stat(packages + echartsPath); err != nil {
		missing(t, "`npm ci` to be run in scripts/web/")
	}
	process := launcher.New().Bin(installed(t, "chromium")).Leakless(false).NoSandbox(os.Geteuid() == 0).
		Set("disable-gpu").Set("disable-quic").Set("disable-component-update").
		Set("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
	browser := rod.New().ControlURL(process.MustLaunch()).MustConnect()
	t.Cleanup(func() {
		browser.MustClose()
		process.Cleanup()
	})
	return browser
}

// A tab is a page under test, served on loopback beside the npm packages.
type tab struct {
	*rod.Page
	t *testing.T
}

func open(t *testing.T, browser *rod.Browser, scripts bool, body string) tab {
	t.Helper()
	mux := http.NewServeMux()
	mux.Handle("/", http.FileServer(http.Dir(packages)))
	mux.HandleFunc("/page", func(w http.ResponseWriter, _ *http.Request) { _, _ = fmt.Fprint(w, spy, body) })
	server := httptest.NewServer(mux)
	t.Cleanup(server.Close)
	page := browser.MustPage().Timeout(2*time.Minute).MustSetViewport(1060, 1100, 1, false)
	t.Cleanup(page.MustClose)
	check(t, proto.EmulationSetScriptExecutionDisabled{Value: !scripts}.Call(page))
	loaded := page.WaitNavigation(proto.PageLifecycleEventNameLoad)
	page.MustNavigate(server.URL + "/page")
	loaded()
	if scripts {
		page.MustWait(`() => !document.querySelector('[data-mfgkit-state="loading"]')`)
	}
	return tab{page, t}
}

// cells renders each panel as a notebook would, with a script of its own.
func cells(t *testing.T, setting string, panels ...Panel) string {
	t.Helper()
	t.Setenv(libraryVariable, setting)
	var page strings.Builder
	for row := range slices.Chunk(panels, 3) {
		cell, err := HTML(Sheet{Panels: row})
		check(t, err)
		page.WriteString(cell)
	}
	return page.String()
}

func (b tab) expect(expression string, want any) {
	b.t.Helper()
	if got := b.MustEval("() => String(" + expression + ")").Str(); got != fmt.Sprint(want) {
		b.t.Errorf("%s is %q, want %q", expression, got, fmt.Sprint(want))
	}
}

func (b tab) expectPlots(live, static int) {
	b.t.Helper()
	b.expect(`[...document.querySelectorAll('[data-mfgkit-state="live"] svg')].filter(e => e.querySelectorAll("text").length > 4).length`, live)
	b.expect(`[...document.images].filter(e => e.naturalWidth > 0 && e.offsetHeight > 200).length`, static)
	b.expect(`document.getElementById("injected")`, "null")
	b.expect(`window.problems ?? ""`, "")
}

// expectTooltip points at (x, y) in the first plot that shows.
func (b tab) expectTooltip(p Panel, x, y float64, want string) {
	b.t.Helper()
	s := newScene(p.Title, p.Plot)
	at, corner := s.pixel(s.x.place(x), s.y.place(y)), b.MustElement(":not([hidden]) > * > .mfgkit-plot").MustShape().Box()
	shrunk := corner.Width / s.width
	check(b.t, b.Mouse.MoveLinear(proto.Point{X: corner.X + shrunk*at.x, Y: corner.Y + shrunk*at.y}, 3))
	const text = `document.querySelector(".mfgkit-tooltip")?.textContent`
	_ = b.Timeout(10 * time.Second).Wait(rod.Eval("want => "+text+" === want", want)) // expect says what it found
	b.expect(text, want)
}

// photograph saves both themes if MFGKIT_SCREENSHOTS names a folder.
func (b tab) photograph(name string) {
	folder := os.Getenv("MFGKIT_SCREENSHOTS")
	if folder == "" {
		return
	}
	for _, theme := range []string{"light", "dark"} {
		check(b.t, proto.EmulationSetEmulatedMedia{Features: []*proto.EmulationMediaFeature{{Name: "prefers-color-scheme", Value: theme}}}.Call(b))
		b.MustScreenshot(filepath.Join(folder, name+"-"+theme+".png"))
	}
}

func TestInBrowser(t *testing.T) {
	browser := startBrowser(t)
	const plots, served = 10, "url:" + echartsPath
	code, err := os.ReadFile(packages + echartsPath)
	check(t, err)

	t.Run("the pinned hash is that of the npm package", func(t *testing.T) {
		sum := sha512.Sum384(code)
		if got := "sha384-" + base64.StdEncoding.EncodeToString(sum[:]); got != pinnedIntegrity {
			t.Errorf("the package has the hash %s", got)
		}
	})
	for name, head := range map[string]string{"plain": "", "RequireJS": requireJS} {
		t.Run("every kind draws, "+name, func(t *testing.T) {
			b := open(t, browser, true, head+cells(t, served, everyKind()...))
			b.expectPlots(plots, 0)
			b.expect(`document.querySelectorAll('script[src*="echarts"]').length`, 1)
			b.expect(`[...document.querySelectorAll("svg text")].some(e => e.textContent.startsWith("</script><b"))`, true)
			b.expect(`document.querySelector("td").textContent`, hostile)
			b.expect(`Object.entries(JSON.parse(document.querySelector("table").dataset.mfgkitScores))`, hostile+",1.25")
			b.photograph("live")
		})
		t.Run("integrity is checked, "+name, func(t *testing.T) {
			for integrity, live := range map[string]int{pinnedIntegrity: 1, "sha384-" + strings.Repeat("A", 64): 0} {
				body := strings.ReplaceAll(cells(t, served, movie(1)), `data-integrity=""`, `data-integrity="`+integrity+`"`)
				open(t, browser, true, head+body).expectPlots(live, 1-live)
			}
		})
	}
	t.Run("a file is carried by the page", func(t *testing.T) {
		body := cells(t, packages+echartsPath, movie(1))
		library, err := Library()
		check(t, err)
		open(t, browser, true, requireJS+body+library+body).expectPlots(2, 0)
	})
	t.Run("pictures stay without ECharts", func(t *testing.T) {
		b := open(t, browser, true, cells(t, "url:/missing.js", everyKind()...))
		b.expectPlots(0, plots)
		b.photograph("static")
	})
	t.Run("pictures stay without scripts", func(t *testing.T) {
		open(t, browser, false, cells(t, served, everyKind()...)).expectPlots(0, plots)
	})
	t.Run("tooltips use the user's coordinates", func(t *testing.T) {
		field := mapPanel("", sampled(24, func(x, y float64) float64 { return x + y/10 }), Series{Kind: Dots, X: []float64{20.5}, Y: []float64{103.25}})
		field.Plot.Frames[0].Map.Values[2*24+3] = 1e308
		field.Plot.Frames[0].Map.Values[9*24+3], field.Plot.Tags = Blank, []Tag{{X: 23, Y: 123, Text: "<b id=injected>"}}
		b := open(t, browser, true, cells(t, served, field))
		b.expectTooltip(field, 6.2, 117.9, "hour = 6\ndepth = 118\nvalue = 17.8")
		b.expectTooltip(field, 2, 103, "hour = 2\ndepth = 103\nwall or exit")
		b.expectTooltip(field, 9, 103, "hour = 9\ndepth = 103\nno data")
		b.expect(`[...document.querySelectorAll("svg text")].some(e => e.textContent === "<b id=injected>")`, true)
		b.expectTooltip(field, 20.5, 103.25, "hour = 20.5\ndepth = 103.25")

		sweep := Panel{Plot: &Plot{X: Axis{Label: "n", Log: true}, Y: Axis{Log: true}, Series: []Series{
			{Name: "<b id=injected>", X: []float64{10, 200, 3000}, Y: []float64{1, 2.5e-13, 1e-15}},
		}}}
		b = open(t, browser, true, cells(t, served, sweep))
		b.expectTooltip(sweep, 200, 1e-8, "n = 200\n<b id=injected> = 2.5e-13")
		b.expectPlots(1, 0)
	})
	t.Run("a row shrinks and does not wrap", func(t *testing.T) {
		t.Setenv(libraryVariable, served)
		row, err := HTML(Sheet{Panels: slices.Repeat([]Panel{movie(1)}, 5)})
		check(t, err)
		// JupyterLab, with its file browser open, leaves about this much of 1,300 pixels.
		b := open(t, browser, true, `<div style="width:860px">`+row+"</div>")
		b.expect(`new Set([...document.querySelectorAll("svg")].map(e => e.getBoundingClientRect().top)).size`, 1)
		b.expect(`[...document.querySelectorAll("svg")].at(-1).getBoundingClientRect().right < 870`, true)
		b.expectTooltip(movie(1), 20, 103, "hour = 20\ndepth = 103\nvalue = 20")

		table := Panel{Table: &Table{Rows: [][]string{slices.Repeat([]string{"1.000 ± 0.001"}, 4)}}}
		b = open(t, browser, true, `<div style="width:860px">`+cells(t, served, movie(1), movie(1), table)+"</div>")
		b.expect(`new Set([...document.querySelector(".mfgkit-row").children].map(e => e.offsetTop)).size`, 1)
	})
	for name, setting := range map[string]string{"live": served, "static": "url:/missing.js"} {
		t.Run("slides take turns, "+name, func(t *testing.T) {
			const showing = `[...document.querySelectorAll("td")].filter(e => e.offsetHeight).map(e => e.textContent)`
			b := open(t, browser, true, cells(t, setting, deck(3)))
			b.expect(showing, "1")
			b.MustEval(`() => { const r = document.querySelector("input"); r.value = 2; r.dispatchEvent(new Event("input")) }`)
			b.expect(showing+` + " " + document.querySelector("output").value`, "2 ν = 2")
			if setting == served {
				b.expectTooltip(deck(3).slide(2)[0], 5, 110, "hour = 5\ndepth = 110\nvalue = 25")
			}
			b.MustEval(`() => dispatchEvent(new Event("beforeprint"))`)
			b.expect(showing, "0,1,2")
		})
	}
	t.Run("a film plays and pauses without ECharts, and prints its stills", func(t *testing.T) {
		const showing = `[...document.images].filter(e => e.offsetHeight && e.naturalWidth).map(e => e.alt).join("|")`
		film := deck(30)
		film.Stills = []int{0, 20, 29}
		b := open(t, browser, true, cells(t, "url:/missing.js", film))
		b.expect(showing, "m, ν = 20")
		b.expect(`document.querySelectorAll("[data-mfgkit-chart]").length`, 0)
		b.MustEval(`() => { window.seen = []; document.querySelector("input").addEventListener("input", () => seen.push(` + showing + `)) }`)
		b.MustElement("button").MustClick()
		b.MustWait(`() => seen.length > 10`)
		b.expect(`seen.slice(7, 11).join("|")`, "m, ν = 28|m, ν = 29|m, ν = 0|m, ν = 1")
		b.MustElementR("button", "Pause").MustClick()
		b.expect(`document.querySelector("button").textContent`, "Play")
		if moved := b.MustEval(`async () => { const n = seen.length; await new Promise(done => setTimeout(done, 400)); return seen.length - n }`).Int(); moved > 0 {
			t.Errorf("a paused film moved by %d frames", moved)
		}
		b.MustEval(`() => dispatchEvent(new Event("beforeprint"))`)
		b.expect(showing, "m, ν = 0|m, ν = 20|m, ν = 29")
		b.expect(`new Set([...document.images].filter(e => e.offsetHeight).map(e => e.getBoundingClientRect().top)).size + ":" + problems`, "1:")
	})
	t.Run("the slider moves and plays", func(t *testing.T) {
		b := open(t, browser, true, cells(t, served, movie(5)))
		const pictures = `[...document.querySelectorAll("image")].map(e => e.getAttribute("href")).join()`
		b.expectTooltip(movie(5), 3, 110, "hour = 3\ndepth = 110\nvalue = 23")
		b.MustEval(`() => { window.before = ` + pictures + `; const r = document.querySelector("input"); r.value = 4; r.dispatchEvent(new Event("input")) }`)
		b.expect(`document.querySelector("output").value`, "t = 4")
		b.expectTooltip(movie(5), 5, 110, "hour = 5\ndepth = 110\nvalue = 45")
		b.expect(pictures+" !== before", true)
		// A poll could keep missing a frame that comes round at its own pace, so the page remembers.
		b.MustEval(`() => { window.seen = []; document.querySelector("input").addEventListener("input", () => seen.push(document.querySelector("output").value)) }`)
		b.MustElement("button").MustClick()
		b.MustWait(`() => seen.includes("t = 1")`)
		b.expectPlots(1, 0)
	})
}
