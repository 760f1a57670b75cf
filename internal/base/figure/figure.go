// Package figure gives the project's plots and pages a common style.
//
// [New] starts a gonum plot in that style. Functions such as [Line], [Points] and [Band]
// add data to it, in colours and shapes that colour-blind readers can distinguish.
// A [Figure] renders the plot as SVG, as PDF, or as a part of the offline HTML file that
// [Page] makes. The same plot always gives the same bytes.
//
// All lengths are in points, as in gonum.
package figure

import (
	"cmp"
	"fmt"
	"html"
	"html/template"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/banana-tda/banana/internal/base/plain"
)

// These are the default dimensions of a figure. They fit about one column of a paper.
const (
	DefaultWidth  vg.Length = 340
	DefaultHeight vg.Length = 230
)

// wideFigure is the width above which a figure is also drawn for narrow screens.
const wideFigure = DefaultWidth * 3 / 2

// A Figure is a plot with its name, title, caption and size.
type Figure struct {
	Name           string // the name of the figure's files, without an extension
	Title, Caption string // plain text
	Plot           *Plot
	Width, Height  vg.Length // zero means DefaultWidth or DefaultHeight
}

func (f Figure) size() (w, h vg.Length) {
	return cmp.Or(f.Width, DefaultWidth), cmp.Or(f.Height, DefaultHeight)
}

// SVG renders the figure as an svg element, which can be a file or a part of a page.
func (f Figure) SVG() []byte { return f.drawSVGAnd() }

// drawSVGAnd returns the figure as SVG, and draws it on the other canvases in the same pass.
func (f Figure) drawSVGAnd(others ...vg.Canvas) []byte {
	w, h := f.size()
	canvas := &svgCanvas{Canvas: vgsvg.New(w, h)}
	all := vg.MultiCanvas(append(others, canvas)...)
	f.Plot.Draw(draw.NewCanvas(all, w, h))
	return canvas.bytes(f.Title)
}

// Files renders the figure as an SVG file and as a PDF file of one page.
func (f Figure) Files() (svg, pdf []byte, err error) {
	canvas := newPDFCanvas(f.size())
	svg = f.drawSVGAnd(canvas)
	pdf, err = canvas.bytes()
	return svg, pdf, err
}

// HTML renders the figure with its title and caption, for a [Page].
func (f Figure) HTML() template.HTML { return f.Frame(f.SVG()) }

// Frame is like [Figure.HTML], for a caller that already has the figure's SVG.
func (f Figure) Frame(svg []byte) template.HTML {
	class := "single"
	if f.Width > wideFigure {
		// On a narrow screen, the style sheet shows this second drawing instead of the first.
		class = "wide"
		f.Width = DefaultWidth
		svg = slices.Concat(svg, f.SVG())
	}
	return template.HTML(fmt.Sprintf(`<figure id="%s" class="%s">%s<figcaption><b>%s.</b> %s</figcaption></figure>`,
		html.EscapeString(f.Name), class, svg, escapeText(f.Title), escapeText(f.Caption)))
}

// escapeText makes s safe to use as text or as an attribute's value in HTML and SVG.
func escapeText(s string) string { return html.EscapeString(plain.Line(s)) }
