package figure

import (
	"bytes"
	"fmt"
	"html"
	"regexp"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/banana-tda/banana/internal/base/plain"
)

// svgCanvas is the library's canvas, with a title and with labels that keep their
// place in any font. The layout is made for Liberation Sans, which a reader may lack.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length // of the labels in turn; 0 if the font lacks a letter
}

// labelFont matches a label's tag up to the end of the one font that it names.
var labelFont = regexp.MustCompile(`<text [^>]*;font-size:`)

func (c *svgCanvas) FillString(face font.Face, at vg.Point, s string) {
	lacks := func(r rune) bool {
		index, _ := face.Face.GlyphIndex(nil, r)
		return index == 0
	}
	var width vg.Length
	if !strings.ContainsFunc(s, lacks) {
		width = face.Width(s)
	}
	c.widths = append(c.widths, width)
	c.Canvas.FillString(face, at, s)
}

func (c *svgCanvas) bytes(title string) []byte {
	var drawn bytes.Buffer
	_, _ = c.WriteTo(&drawn) // a Buffer takes everything
	_, body, _ := bytes.Cut(drawn.Bytes(), []byte(`xlink">`))

	widths := c.widths
	body = labelFont.ReplaceAllFunc(body, func(tag []byte) []byte {
		place, _, _ := bytes.Cut(tag, []byte("style="))
		var fit string
		if widths[0] > 0 {
			fit = fmt.Sprintf(` textLength="%.2f" lengthAdjust="spacingAndGlyphs"`, widths[0].Points())
		}
		widths = widths[1:]
		return fmt.Appendf(nil, `%s%s style="font-size:`, bytes.TrimSpace(place), fit)
	})

	w, h := c.Size()
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]gpt" height="%[2]gpt" viewBox="0 0 %[1]g %[2]g"`+
		` role="img" aria-label="%[3]s" font-family="Liberation Sans,Arial,Helvetica,sans-serif" stroke-linejoin="round">%[4]s`,
		w.Points(), h.Points(), html.EscapeString(plain.Line(title)), body)
}
