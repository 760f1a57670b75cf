package figure

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// An svgCanvas is gonum's SVG canvas, extended with a title and with a fixed width for
// each label. The layout is computed for Liberation Sans, and the fixed widths keep it
// intact for a reader who lacks that font.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length // the width of each label, in drawing order; 0 if the font lacks a character
}

// labelFont matches the tag of a label from its start to the font size, which follows
// the name and the style of the font.
var labelFont = regexp.MustCompile(`<text [^>]*;font-size:`)

// FillString draws a label, and records its width.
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

// bytes returns the finished svg element. It replaces gonum's opening tag, and gives
// each label its width in place of its font.
func (c *svgCanvas) bytes(title string) []byte {
	var drawn bytes.Buffer
	_, _ = c.WriteTo(&drawn) // Writing to a Buffer cannot fail.
	const endOfOpeningTag = `xlink">`
	_, body, _ := bytes.Cut(drawn.Bytes(), []byte(endOfOpeningTag))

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
		w.Points(), h.Points(), escapeText(title), body)
}
