package chart

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Export writes rows as one document, in the format of a file extension.
func Export(w io.Writer, extension, title string, rows []Row) error {
	switch strings.ToLower(extension) {
	case ".html":
		return writePage(w, title, rows)
	case ".svg":
		return sheet(rows).writeSVG(w)
	case ".png":
		return sheet(rows).writePNG(w)
	case ".pdf":
		return sheet(rows).writePDF(w)
	}
	return fmt.Errorf("unknown format %q; end the name in .html, .svg, .png or .pdf", extension)
}

// sheet sets panels three to a line, but four as a square.
func sheet(rows []Row) picture {
	var whole picture
	var parts []func(pen)
	for _, row := range rows {
		columns := 3
		if len(row) == 4 {
			columns = 2
		}
		for line := range slices.Chunk(row, columns) {
			corner := point{0, whole.height}
			for _, panel := range line {
				part, at := panel.picture(), corner
				parts = append(parts, func(p pen) { part.draw(pen{p.canvas, p.at(at)}) })
				corner.x += part.width
				whole.width, whole.height = max(whole.width, corner.x), max(whole.height, corner.y+part.height)
			}
		}
	}
	whole.draw = func(p pen) {
		for _, part := range parts {
			part(p)
		}
	}
	return whole
}

func (p picture) size() (width, height vg.Length) { return vg.Length(p.width), vg.Length(p.height) }

// drawOn paints a white ground first, so the picture reads on a dark page.
func (p picture) drawOn(canvas vg.Canvas) {
	pen := pen{canvas, vg.Point{Y: vg.Length(p.height)}}
	pen.shape(shape{[][]point{{{0, 0}, {p.width, 0}, {p.width, p.height}, {0, p.height}}}, white, 0})
	p.draw(pen)
}

func (p picture) writeSVG(w io.Writer) error {
	canvas := vgsvg.New(p.size())
	p.drawOn(canvas)
	var svg bytes.Buffer
	if _, err := canvas.WriteTo(&svg); err != nil {
		return err
	}
	// gonum mislabels its PNGs, and names a font that few machines have.
	_, err := strings.NewReplacer(
		`xlink:href="data:image/jpg;`, `preserveAspectRatio="none" xlink:href="data:image/png;`,
		`"font-family:Liberation Sans;`, `"white-space:pre;font-family:`+fontFamily+";",
	).WriteString(w, svg.String())
	return err
}

func (p picture) writePNG(w io.Writer) error {
	const dpi, maxPixels = 216, 2e8
	if p.width*p.height*(dpi/72)*(dpi/72) > maxPixels {
		return fmt.Errorf("the picture would pass %g pixels; save fewer panels, or use .pdf or .svg", maxPixels)
	}
	canvas := vgimg.NewWith(vgimg.UseWH(p.size()), vgimg.UseDPI(dpi))
	p.drawOn(canvas)
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

func (p picture) writePDF(w io.Writer) error {
	canvas := vgpdf.New(p.size())
	p.drawOn(pdfCanvas{canvas})
	_, err := canvas.WriteTo(w)
	return err
}
