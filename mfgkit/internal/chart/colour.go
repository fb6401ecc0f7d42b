package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
)

var (
	ink     = rgb(0x222222) // becomes the page's text colour in a live chart
	white   = rgb(0xffffff)
	shadow  = rgb(0x111111)
	blocked = [2]color.NRGBA{rgb(0x9a9a9a), rgb(0x6e6e6e)} // stripes

	// Mid tones, after Okabe and Ito, that show on both black and white.
	seriesColours = []uint32{0x2b83d0, 0xe06c10, 0x10a078, 0xcc66a8, 0xc29a00, 0x8570d8, 0x40b0d0, 0xd84a4a}
)

// A Ramp is the colours of a scale. The zero value is BlueRed on a signed scale,
// and otherwise Viridis.
type Ramp int

// The ramps.
const (
	Viridis Ramp = iota + 1
	Plasma
	Greys
	Jet
	BlueRed
	Greens // for standard deviations, so that none is mistaken for its field
)

// rampStops are evenly spaced samples. BlueRed and Greens are ColorBrewer's RdBu and YlGn.
var rampStops = map[Ramp][]uint32{
	Viridis: {0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151, 0xbddf26, 0xfde725},
	Plasma:  {0x0d0887, 0x41049d, 0x6a00a8, 0x8f0da4, 0xb12a90, 0xcc4778, 0xe16462, 0xf2844b, 0xfca636, 0xfcce25, 0xf0f921},
	Greys:   {0xf4f4f4, 0x1c1c1c},
	Jet:     {0x00007f, 0x0000ff, 0x007fff, 0x00ffff, 0x7fff7f, 0xffff00, 0xff7f00, 0xff0000, 0x7f0000},
	BlueRed: {0x2166ac, 0x4393c3, 0x92c5de, 0xd1e5f0, 0xf7f7f7, 0xfddbc7, 0xf4a582, 0xd6604d, 0xb2182b},
	Greens:  {0xffffe5, 0xf7fcb9, 0xd9f0a3, 0xaddd8e, 0x78c679, 0x41ab5d, 0x238443, 0x006837, 0x004529},
}

// shades is odd, so that zero has a colour of its own, and leaves room for the
// stripes and for blank nodes in an 8-bit picture.
const shades = 253

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

func faded(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(255 * opacity)
	return c
}

func css(c color.NRGBA) string {
	if faded(c, 1) == ink {
		return "currentColor"
	}
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}

func seriesColour(index int) color.NRGBA {
	if index < 0 {
		return ink
	}
	return rgb(seriesColours[index%len(seriesColours)])
}

// ramp lists the shades of a colour scale from low to high.
func (c Colours) ramp() []color.NRGBA {
	usual := Viridis
	if c.Signed {
		usual = BlueRed
	}
	stops := rampStops[cmp.Or(c.Ramp, usual)]
	colours := make([]color.NRGBA, shades)
	for i := range colours {
		at := float64(i*(len(stops)-1)) / (shades - 1)
		k := min(int(at), len(stops)-2)
		from, to := rgb(stops[k]), rgb(stops[k+1])
		mix := func(a, b uint8) uint8 {
			return uint8(math.Round(float64(a) + (at-float64(k))*(float64(b)-float64(a))))
		}
		colours[i] = color.NRGBA{R: mix(from.R, to.R), G: mix(from.G, to.G), B: mix(from.B, to.B), A: 255}
	}
	return colours
}

// shade is the place of a finite value in the ramp of a colour scale.
func (s scale) shade(value float64) int {
	return int(math.Round(clamp(s.unit(value), 0, 1) * (shades - 1)))
}
