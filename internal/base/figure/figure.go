// Package figure gives the project's plots and pages one look.
//
// [New] starts a gonum plot in the house style, and [Line], [Points], [Band] and
// their kin add to it in colours and shapes that colour-blind readers can tell
// apart. A [Figure] renders the plot as SVG, as PDF, or as a part of the offline
// HTML file that [Page] makes. The same plot always gives the same bytes.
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

// The size of a figure that names none: about one column of a paper.
const (
	DefaultWidth  vg.Length = 340
	DefaultHeight vg.Length = 230
)

// A Figure is a plot with the words that go with it.
type Figure struct {
	Name           string // of its files, without an extension
	Title, Caption string // plain text
	Plot           *Plot
	Width, Height  vg.Length
}

func (f Figure) size() (w, h vg.Length) {
	return cmp.Or(f.Width, DefaultWidth), cmp.Or(f.Height, DefaultHeight)
}

// SVG renders the figure as an svg element, fit for a file or for a page.
func (f Figure) SVG() []byte { return f.svgAlong() }

// svgAlong renders the SVG, and in the same pass draws on any other canvases.
func (f Figure) svgAlong(others ...vg.Canvas) []byte {
	w, h := f.size()
	canvas := &svgCanvas{Canvas: vgsvg.New(w, h)}
	f.Plot.Draw(draw.NewCanvas(vg.MultiCanvas(append(others, canvas)...), w, h))
	return canvas.bytes(f.Title)
}

// Files renders the figure as SVG and as a PDF file of one page.
func (f Figure) Files() (svg, pdf []byte, err error) {
	canvas := newPDF(f.size())
	svg = f.svgAlong(canvas)
	pdf, err = canvas.bytes()
	return svg, pdf, err
}

// HTML renders the figure with its title and caption, for a [Page].
func (f Figure) HTML() template.HTML { return f.Frame(f.SVG()) }

// Frame is [Figure.HTML] for a caller that already has the figure's SVG.
func (f Figure) Frame(svg []byte) template.HTML {
	class := "single"
	if f.Width > DefaultWidth*3/2 {
		// On a narrow screen, a second drawing shows in place of the first.
		f.Width = DefaultWidth
		class, svg = "wide", slices.Concat(svg, f.SVG())
	}
	return template.HTML(fmt.Sprintf(`<figure id="%s" class="%s">%s<figcaption><b>%s.</b> %s</figcaption></figure>`,
		html.EscapeString(f.Name), class, svg, html.EscapeString(plain.Line(f.Title)), html.EscapeString(plain.Line(f.Caption))))
}
