package plot

import (
	"bytes"
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"strings"
	"time"
	"unicode"

	"codeberg.org/go-pdf/fpdf"
	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Formats lists what Write can write.
func Formats() []string { return []string{"svg", "png", "pdf"} }

const pngDPI = 160

// Write draws the figure in one of Formats. An SVG is a bare element without ids, so a page can hold several.
func (f *Figure) Write(w io.Writer, format string) error {
	l := f.layout()
	var canvas vg.CanvasWriterTo
	switch format {
	case "svg":
		canvas = svgCanvas{vgsvg.New(l.size.X, l.size.Y)}
	case "png":
		canvas = vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(l.size.X, l.size.Y), vgimg.UseDPI(pngDPI))}
	case "pdf":
		epoch := time.Unix(0, 0).UTC()
		fpdf.SetDefaultCreationDate(epoch)
		fpdf.SetDefaultModificationDate(epoch)
		fpdf.SetDefaultCatalogSort(true)
		canvas = pdfCanvas{vgpdf.New(l.size.X, l.size.Y)}
	default:
		return fmt.Errorf("a plot cannot be written as %q; choose one of: %s", format, strings.Join(Formats(), ", "))
	}
	f.draw(draw.New(canvas), l)
	_, err := canvas.WriteTo(w)
	return err
}

type svgCanvas struct{ *vgsvg.Canvas }

// FillString drops the characters that XML forbids; vgsvg escapes the rest.
func (c svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.Canvas.FillString(face, at, strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, text))
}

// WriteTo leaves out the XML prologue, and names fonts of the same widths for readers who lack Liberation.
func (c svgCanvas) WriteTo(w io.Writer) (int64, error) {
	var buf bytes.Buffer
	if _, err := c.Canvas.WriteTo(&buf); err != nil {
		return 0, err
	}
	svg := buf.Bytes()[bytes.Index(buf.Bytes(), []byte("<svg")):]
	const family = `"font-family:Liberation Sans`
	n, err := w.Write(bytes.ReplaceAll(svg, []byte(family+";"), []byte(family+",Arial,Helvetica,sans-serif;")))
	return int64(n), err
}

type pdfCanvas struct{ *vgpdf.Canvas }

// SetColor passes the channels as they are: vgpdf takes them multiplied by the opacity, and would grey a tint.
func (c pdfCanvas) SetColor(tint color.Color) {
	if plain, ok := tint.(color.NRGBA); ok {
		tint = color.RGBA(plain)
	}
	c.Canvas.SetColor(tint)
}

// FillString draws the letters' outlines, since vgpdf garbles all but ASCII.
func (c pdfCanvas) FillString(face font.Face, at vg.Point, text string) {
	var buf sfnt.Buffer
	em := fixed.I(int(face.Face.UnitsPerEm()))
	unit := face.Font.Size / vg.Length(em)
	for _, r := range text {
		// A letter that the font lacks is glyph 0, a box; one that fails to load is left blank.
		glyph, _ := face.Face.GlyphIndex(&buf, r)
		if segments, _ := face.Face.LoadGlyph(&buf, glyph, em, nil); len(segments) > 0 {
			c.Fill(outline(segments, at, unit))
		}
		advance, _ := face.Face.GlyphAdvance(&buf, glyph, em, xfont.HintingNone)
		at.X += vg.Length(advance) * unit
	}
}

func outline(segments sfnt.Segments, origin vg.Point, unit vg.Length) (path vg.Path) {
	var pen vg.Point
	for _, segment := range segments {
		var p [3]vg.Point
		for i, arg := range segment.Args {
			p[i] = vg.Point{X: origin.X + vg.Length(arg.X)*unit, Y: origin.Y - vg.Length(arg.Y)*unit}
		}
		switch segment.Op {
		case sfnt.SegmentOpMoveTo:
			pen = p[0]
			path.Move(pen)
		case sfnt.SegmentOpLineTo:
			pen = p[0]
			path.Line(pen)
		case sfnt.SegmentOpQuadTo: // the only curve in a TrueType font
			path.CubeTo(pen.Add(p[0].Scale(2)).Scale(1.0/3), p[1].Add(p[0].Scale(2)).Scale(1.0/3), p[1])
			pen = p[1]
		}
	}
	return path
}

// FormatOf returns the format that a file's name asks for.
func FormatOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}
