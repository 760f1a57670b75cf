package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/banana-tda/banana/internal/base/plain"
)

// These are the font sizes of the parts of a plot.
const (
	titleSize     = 10
	axisLabelSize = 9.5
	tickLabelSize = 8.5
	legendSize    = 8.5
)

// maxLegendLabel is the number of characters to which a label in the legend is shortened.
const maxLegendLabel = 48

// These are the neutral colours: Ink for text, Grey for axes and reference lines, and
// Faint for the grid.
var (
	Ink   = color.NRGBA{0x24, 0x29, 0x2f, 0xff}
	Grey  = color.NRGBA{0x76, 0x7d, 0x86, 0xff}
	Faint = color.NRGBA{0xe8, 0xea, 0xed, 0xff}
)

// Color returns colour i of Okabe and Ito's palette: blue, orange, green, vermilion,
// purple, sky blue and black. Larger values of i repeat the palette.
func Color(i int) color.NRGBA {
	palette := [...]uint32{0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0xcc79a7, 0x56b4e9, 0x000000}
	rgb := palette[i%len(palette)]
	return color.NRGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff}
}

// Fade returns c with the given opacity, which must be between 0 and 1.
func Fade(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(math.Round(255 * opacity))
	return c
}

// Text returns the style of a label that is centred on its point.
func Text(size vg.Length) text.Style {
	return text.Style{
		Color:   Ink,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		XAlign:  draw.XCenter,
		YAlign:  draw.YCenter,
		Handler: plot.DefaultTextHandler,
	}
}

// A Plot is a gonum plot whose legend is drawn above the data, so that it hides nothing.
type Plot struct {
	*plot.Plot
	keys []key
}

// A key is an entry of the legend.
type key struct {
	label string
	marks []plot.Thumbnailer
}

// New returns an empty plot with labelled axes and a faint grid.
func New(xLabel, yLabel string) *Plot {
	p := &Plot{Plot: plot.New()}
	p.BackgroundColor = nil
	p.Title.TextStyle.Font = Text(titleSize).Font
	styleAxis(&p.X, xLabel)
	styleAxis(&p.Y, yLabel)
	p.Y.Label.Padding = 2
	p.Add(grid{})
	return p
}

// styleAxis gives an axis its label and the common style.
func styleAxis(a *plot.Axis, label string) {
	a.Color = Grey

	a.Label.Text = plain.Line(label)
	a.Label.Padding = 4
	a.Label.TextStyle.Font = Text(axisLabelSize).Font
	a.Label.TextStyle.Color = Ink
	a.Label.TextStyle.Handler = newCachingHandler()

	a.Tick.Color = Grey
	a.Tick.Length = 4
	a.Tick.Marker = LinearTicks{}
	a.Tick.Label.Font = Text(tickLabelSize).Font
	a.Tick.Label.Color = Ink
	a.Tick.Label.Handler = newCachingHandler()
}

// A cachingHandler is a text handler that remembers the size of each text. Gonum asks
// for the same size dozens of times while it lays out the axes.
type cachingHandler struct {
	text.Handler
	boxes map[textInFont]textBox
}

type textInFont struct {
	text string
	font font.Font
}

type textBox struct{ width, height, depth vg.Length }

func newCachingHandler() cachingHandler {
	return cachingHandler{Handler: plot.DefaultTextHandler, boxes: map[textInFont]textBox{}}
}

// Box implements [text.Handler].
func (h cachingHandler) Box(s string, f font.Font) (width, height, depth vg.Length) {
	box, ok := h.boxes[textInFont{s, f}]
	if !ok {
		box.width, box.height, box.depth = h.Handler.Box(s, f)
		h.boxes[textInFont{s, f}] = box
	}
	return box.width, box.height, box.depth
}

// Key adds an entry to the legend, unless label is empty.
func (p *Plot) Key(label string, marks ...plot.Thumbnailer) {
	if label != "" {
		p.keys = append(p.keys, key{plain.Shorten(label, maxLegendLabel), marks})
	}
}

// Draw draws the legend and the plot on a white background.
func (p *Plot) Draw(c draw.Canvas) {
	const margin = 6
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	c.Max.Y -= p.drawKeys(c)

	inner := *p.Plot
	ensureRange(&inner.X)
	ensureRange(&inner.Y)
	// On a logarithmic axis, gonum assumes that the axis label is near the far end, and
	// shrinks the data area to make room for it. Gonum therefore gets blank labels of the
	// same height, and the real labels are drawn afterwards.
	inner.X.Label.Text = blank(p.X.Label.Text)
	inner.Y.Label.Text = blank(p.Y.Label.Text)
	inner.Draw(c)
	data := inner.DataCanvas(c)
	p.drawAxisLabels(c, data.Center())
}

// drawAxisLabels draws the labels of the axes at the edges of c, in line with the
// centre of the data area.
func (p *Plot) drawAxisLabels(c draw.Canvas, centre vg.Point) {
	xStyle, yStyle := p.X.Label.TextStyle, p.Y.Label.TextStyle
	yStyle.Rotation = math.Pi / 2
	descent := xStyle.FontExtents().Descent
	c.FillText(xStyle, vg.Point{X: centre.X, Y: c.Min.Y + descent}, p.X.Label.Text)
	c.FillText(yStyle, vg.Point{X: c.Min.X + yStyle.Height(" ") - descent, Y: centre.Y}, p.Y.Label.Text)
}

// blank returns an invisible text that is as high as label.
func blank(label string) string {
	if label == "" {
		return ""
	}
	return " "
}

// drawKeys draws the legend at the top of c, in as many lines as it needs. It returns
// the height of the legend.
func (p *Plot) drawKeys(c draw.Canvas) vg.Length {
	if len(p.keys) == 0 {
		return 0
	}
	const (
		lineHeight = 12
		markWidth  = 14
		markHeight = 8
		gap        = 4       // between a mark and its label
		entryGap   = 3 * gap // between two entries
	)
	style := Text(legendSize)
	style.XAlign = draw.XLeft
	x, y := c.Min.X, c.Max.Y-lineHeight/2
	for _, k := range p.keys {
		width := markWidth + gap + style.Width(k.label)
		if x > c.Min.X && x+width > c.Max.X {
			x, y = c.Min.X, y-lineHeight
		}
		box := c
		box.Min = vg.Point{X: x, Y: y - markHeight/2}
		box.Max = vg.Point{X: x + markWidth, Y: y + markHeight/2}
		for _, m := range k.marks {
			m.Thumbnail(&box)
		}
		Label(c, style, vg.Point{X: x + markWidth + gap, Y: y}, k.label)
		x += width + entryGap
	}
	return c.Max.Y - y + lineHeight
}

// Label draws the text s so that the middle of its digits is at the height of at.
func Label(c draw.Canvas, style text.Style, at vg.Point, s string) {
	// Gonum centres the whole line, including the room for descenders, which digits lack.
	at.Y += style.Font.Size / 9
	c.FillText(style, at, s)
}

// A grid draws a faint line at each labelled tick.
type grid struct{}

// Plot implements [plot.Plotter].
func (grid) Plot(c draw.Canvas, p *plot.Plot) {
	var lines vg.Path
	rule := func(from, to vg.Point) {
		lines.Move(from)
		lines.Line(to)
	}
	toX, toY := p.Transforms(&c)
	for _, x := range gridPositions(&p.X) {
		rule(vg.Point{X: toX(x), Y: c.Min.Y}, vg.Point{X: toX(x), Y: c.Max.Y})
	}
	for _, y := range gridPositions(&p.Y) {
		rule(vg.Point{X: c.Min.X, Y: toY(y)}, vg.Point{X: c.Max.X, Y: toY(y)})
	}
	c.SetLineStyle(draw.LineStyle{Color: Faint, Width: 0.5})
	c.Stroke(lines)
}

// gridPositions returns the values on an axis that get a grid line. An axis whose tick
// marks are hidden, such as a list of names, gets no grid.
func gridPositions(a *plot.Axis) (values []float64) {
	if a.Tick.Length <= 0 {
		return nil
	}
	for _, t := range a.Tick.Marker.Ticks(a.Min, a.Max) {
		if !t.IsMinor() && a.Min <= t.Value && t.Value <= a.Max {
			values = append(values, t.Value)
		}
	}
	return values
}
