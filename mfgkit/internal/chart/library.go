package chart

import (
	"fmt"
	"os"
	"regexp"
	"strings"
)

const (
	libraryVariable = "MFGKIT_ECHARTS"
	pinnedAddress   = "https://cdn.jsdelivr.net/npm/echarts@5.6.0/dist/echarts.min.js"
	pinnedIntegrity = "sha384-pPi0zxBAoDu6+JXW/C68UZLvBUUtU+7zonhif43rqj7pxsGyqyqzcian2Rj37Rss"
)

// A source says where a page finds ECharts: at an address, or in a file that
// the page must carry.
type source struct{ address, integrity, file string }

func configuredSource() source {
	setting := os.Getenv(libraryVariable)
	address, relative := strings.CutPrefix(setting, "url:")
	switch {
	case setting == "":
		return source{address: pinnedAddress, integrity: pinnedIntegrity}
	case relative, strings.Contains(setting, "://"):
		return source{address: address}
	}
	return source{file: setting}
}

// Library returns a script element holding ECharts if MFGKIT_ECHARTS names a
// file, and otherwise nothing. A page needs it once, in any place.
func Library() (string, error) {
	file := configuredSource().file
	if file == "" {
		return "", nil
	}
	code, err := os.ReadFile(file)
	if err == nil && !strings.Contains(string(code), ".echarts") {
		err = fmt.Errorf("%s is not ECharts", file)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w; name a copy of echarts.min.js or its URL, or unset the variable", libraryVariable, err)
	}
	// Given exports and module, ECharts leaves RequireJS and the globals alone.
	inert := regexp.MustCompile(`(?i)<(/script|!--)`).ReplaceAllString(string(code), `\x3c$1`)
	return "<script>window.mfgkitECharts ??= (function (exports, module) {\n" + inert +
		"\nreturn exports;\n})({}, {});\ndispatchEvent(new Event(\"mfgkit-echarts\"));</script>\n", nil
}
