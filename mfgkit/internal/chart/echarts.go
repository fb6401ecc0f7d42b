package chart

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
)

type object = map[string]any

// spec is what chart.js needs: an ECharts option, and the data from which it
// makes the parts of an option that JSON cannot hold. Its types are in chart.js.
func (s *scene) spec(p *Plot) ([]byte, error) {
	option, err := s.option()
	if err != nil {
		return nil, err
	}
	frames := make([]object, len(s.frames))
	for i, frame := range s.frames {
		frames[i] = s.layerSpec(frame)
	}
	ramp := make([]byte, 0, 3*len(s.ramp))
	for _, c := range s.ramp {
		ramp = append(ramp, c.R, c.G, c.B)
	}
	overlay := s.layerSpec(s.overlay)
	if at := s.factorAt(); s.z.factor != "" {
		style := object{"text": s.z.factor, "x": at.x, "y": at.y, "verticalAlign": "middle", "fill": css(ink), "fontSize": tickSize, "fontFamily": fontFamily}
		overlay["shapes"] = append(overlay["shapes"].([]object), object{"type": "text", "silent": true, "style": style})
	}
	for _, l := range s.labels {
		overlay["shapes"] = append(overlay["shapes"].([]object), l.elements()...)
	}
	axis := func(label, fallback string, sc scale) object {
		if label == "" {
			label = fallback
		}
		return object{"label": label, "log": sc.log, "lo": sc.lo, "hi": sc.hi, "ticks": append([]tick{}, sc.ticks...)}
	}
	return json.Marshal(object{
		"option": option, "width": s.width, "height": s.height, "area": s.area, "bar": s.bar,
		"x": axis(p.X.Label, "x", s.x), "y": axis(p.Y.Label, "y", s.y), "z": axis(p.Colours.Label, "value", s.z),
		"ramp": ramp, "stripes": []string{css(blocked[0]), css(blocked[1])},
		"frames": frames, "opening": s.opening(), "overlay": overlay,
	})
}

// option is built by go-echarts, then patched with what its types lack or drop.
func (s *scene) option() (object, error) {
	pixels := func(v float64) string { return strconv.Itoa(int(v)) }
	grid := func(b box) opts.Grid {
		return opts.Grid{Left: pixels(b.X), Top: pixels(b.Y), Width: pixels(b.W), Height: pixels(b.H)}
	}
	chart := charts.NewLine()
	chart.SetGlobalOptions(
		charts.WithAnimation(false),
		charts.WithTitleOpts(opts.Title{Title: strings.Join(s.title, "\n"), Left: pixels(s.centre()), Top: "6"}),
		charts.WithTooltipOpts(opts.Tooltip{Show: opts.Bool(true), Trigger: "item"}),
		charts.WithLegendOpts(opts.Legend{Show: opts.Bool(false)}),
		charts.WithGridOpts(grid(s.area), grid(s.bar)),
		charts.WithXAxisOpts(opts.XAxis{Type: "value", Name: s.xLabel, NameLocation: "middle", NameGap: 24}),
		charts.WithYAxisOpts(opts.YAxis{Type: "value", Name: s.yLabel, NameLocation: "middle", NameGap: int(s.y.labelWidth()) + 15}),
	)
	chart.ExtendXAxis(opts.XAxis{GridIndex: 1, Show: opts.Bool(false)})
	chart.ExtendYAxis(opts.YAxis{GridIndex: 1, Show: opts.Bool(s.ramp != nil), Type: "value", Position: "right"})
	chart.Validate()
	encoded, err := json.Marshal(chart.JSON())
	if err != nil {
		return nil, err
	}
	var option object
	if err := json.Unmarshal(encoded, &option); err != nil {
		return nil, err
	}
	delete(option, "toolbox")
	delete(option, "color")
	option["legend"] = s.legendOption()
	patch(option, object{
		"textStyle": object{"fontFamily": fontFamily},
		"title":     object{"textAlign": "center", "padding": 0, "textStyle": object{"color": css(ink), "fontSize": titleSize, "fontWeight": "normal", "lineHeight": lineHeight}},
		"tooltip":   object{"confine": true, "padding": 6, "transitionDuration": 0, "textStyle": object{"color": css(shadow), "fontSize": labelSize}},
		"xAxis":     []object{axisStyle(s.x, s.gridLines, s.gutters[below])},
		"yAxis":     []object{axisStyle(s.y, s.gridLines, s.gutters[leftOf]), axisStyle(s.z, false, 0)},
	})
	return option, nil
}

// patch writes changes into a decoded option, keeping what they do not name.
func patch(option, changes object) {
	for key, change := range changes {
		switch old := option[key].(type) {
		case object:
			patch(old, change.(object))
		case []any:
			for i, item := range change.([]object) {
				patch(old[i].(object), item)
			}
		default:
			option[key] = change
		}
	}
}

func axisStyle(sc scale, gridLines bool, offset float64) object {
	ticks := make([]float64, len(sc.ticks))
	for i, t := range sc.ticks {
		ticks[i] = t.At
	}
	stroke := object{"color": css(ink), "width": 0.8}
	return object{
		"min": sc.lo, "max": sc.hi, "offset": offset,
		"nameTextStyle": object{"color": css(ink), "fontSize": labelSize},
		"axisLine":      object{"show": false, "onZero": false},
		"axisTick":      object{"show": true, "customValues": ticks, "length": tickLength, "lineStyle": stroke},
		"axisLabel":     object{"customValues": ticks, "color": css(ink), "fontSize": tickSize, "margin": 7, "showMinLabel": true, "showMaxLabel": true},
		"splitLine":     object{"show": gridLines, "lineStyle": object{"color": css(ink), "opacity": 0.12}},
	}
}

// legendOption gives each entry a legend of its own, to place it exactly.
func (s *scene) legendOption() []object {
	legends := []object{}
	for _, e := range s.legend {
		legend := object{
			"data": []string{e.name}, "left": e.at.x, "top": e.at.y + 2, "padding": 0,
			"itemWidth": legendSymbol, "itemHeight": 7, "inactiveColor": "#888",
			"textStyle": object{"color": css(ink), "fontSize": tickSize},
		}
		if e.radius == 0 {
			legend["itemStyle"] = object{"opacity": 0}
		}
		legends = append(legends, legend)
	}
	return legends
}

func (s *scene) layerSpec(l layer) object {
	shapes, series := []object{}, []object{}
	for _, sh := range l.shapes {
		style := object{"fill": css(sh.colour), "opacity": math.Round(float64(sh.colour.A)/2.55) / 100}
		if sh.width > 0 {
			style["fill"], style["stroke"], style["lineWidth"] = "none", css(sh.colour), sh.width
		}
		if sh.dashes != nil {
			style["lineDash"] = sh.dashes
		}
		shapes = append(shapes, object{"type": "path", "silent": true, "shape": object{"pathData": pathData(sh.paths)}, "style": style})
	}
	for _, t := range l.traces {
		series = append(series, s.seriesOption(t))
	}
	spec := object{"label": l.label, "shapes": shapes, "series": series}
	if l.raster != nil {
		spec["map"] = rasterSpec(l.raster)
	}
	return spec
}

func pathData(paths [][]point) string {
	var data []byte
	for _, path := range paths {
		command := 'M'
		for _, p := range path {
			data = fmt.Appendf(data, "%c%g %g", command, p.x, p.y)
			command = 'L'
		}
	}
	return string(data)
}

func (s *scene) seriesOption(t trace) object {
	data := make([][]json.Number, len(t.samples)) // a gap stays null
	for i, p := range t.samples {
		if p.gap() {
			continue
		}
		data[i] = []json.Number{s.x.rounded(p.x), s.y.rounded(p.y)}
		if t.shaded {
			data[i] = append(data[i], s.z.rounded(p.value))
		}
	}
	marker := object{"color": css(t.colour), "opacity": 1}
	series := object{
		"type": "scatter", "name": t.name, "data": data, "z": 4, "clip": false, "progressive": 0,
		"symbol": "circle", "symbolSize": 2 * t.radius, "itemStyle": marker, "emphasis": object{"disabled": true},
	}
	if t.rimmed {
		marker["borderColor"], marker["borderWidth"], series["symbolSize"] = css(shadow), 0.6, 2*t.radius+0.5
	}
	if t.line {
		stroke := object{"color": css(t.colour), "width": 1.6}
		if t.dashed {
			stroke["type"] = []int{5, 3}
		}
		series["type"], series["lineStyle"], series["showSymbol"], series["z"] = "line", stroke, t.radius > 0, 3
	}
	return series
}

// rounded keeps five digits, and more on an axis that is far from zero.
func (s scale) rounded(place float64) json.Number {
	digits := 5 + clamp(math.Ceil(math.Log10(math.Abs(place)/(s.hi-s.lo))), 0, 12)
	if s.log {
		digits += 2
	}
	return json.Number(strconv.FormatFloat(place, 'g', int(digits), 64))
}

// rasterSpec packs each value in 16 bits, a tenth of its size as a JSON cell.
func rasterSpec(r *Raster) object {
	const blockedCode, blankCode, lastCode = math.MaxUint16, math.MaxUint16 - 1, math.MaxUint16 - 2
	span := newScale(Axis{}, 0, r.Values)
	codes := make([]byte, 0, 2*len(r.Values))
	for _, v := range r.Values {
		code := uint16(blockedCode)
		if drawable(v) {
			code = uint16(math.Round(span.unit(v) * lastCode))
		} else if v == Blank {
			code = blankCode
		}
		codes = binary.BigEndian.AppendUint16(codes, code)
	}
	return object{"x": r.X, "y": r.Y, "lo": span.lo, "step": (span.hi - span.lo) / lastCode, "codes": codes}
}
