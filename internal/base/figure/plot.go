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

// The neutral colours.
var (
	Ink   = color.NRGBA{0x24, 0x29, 0x2f, 0xff}
	Grey  = color.NRGBA{0x76, 0x7d, 0x86, 0xff}
	Faint = color.NRGBA{0xe8, 0xea, 0xed, 0xff}
)

// Color returns colour i of Okabe and Ito's palette, going round: blue, orange,
// green, vermilion, purple, sky blue, black.
func Color(i int) color.NRGBA {
	palette := [...]uint32{0x0072b2, 0xe69f00, 0x009e73, 0xd55e00, 0xcc79a7, 0x56b4e9, 0x000000}
	rgb := palette[i%len(palette)]
	return color.NRGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff}
}

// Fade returns c with an opacity between 0 and 1.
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

// A Plot is a gonum plot whose legend stands above the data, never on it.
type Plot struct {
	*plot.Plot
	keys []key
}

type key struct {
	label string
	marks []plot.Thumbnailer
}

// New returns an empty plot with labelled axes and a faint grid.
func New(xLabel, yLabel string) *Plot {
	p := &Plot{Plot: plot.New()}
	p.BackgroundColor = nil
	p.Title.TextStyle.Font = Text(10).Font
	styleAxis(&p.X, xLabel)
	styleAxis(&p.Y, yLabel)
	p.Y.Label.Padding = 2
	p.Add(grid{})
	return p
}

func styleAxis(a *plot.Axis, label string) {
	a.Label.Text = plain.Line(label)
	a.Label.Padding = 4
	a.Label.TextStyle.Font, a.Label.TextStyle.Color = Text(9.5).Font, Ink
	a.Tick.Label.Font, a.Tick.Label.Color = Text(8.5).Font, Ink
	a.Label.TextStyle.Handler, a.Tick.Label.Handler = newRuler(), newRuler()
	a.Color, a.Tick.Color = Grey, Grey
	a.Tick.Length = 4
	a.Tick.Marker = LinearTicks{}
}

// A ruler remembers the size of each text, for which gonum asks dozens of times
// as it lays out the axes.
type ruler struct {
	text.Handler
	boxes map[lettering][3]vg.Length
}

type lettering struct {
	text string
	font font.Font
}

func newRuler() ruler { return ruler{plot.DefaultTextHandler, map[lettering][3]vg.Length{}} }

func (r ruler) Box(s string, f font.Font) (width, height, depth vg.Length) {
	box, ok := r.boxes[lettering{s, f}]
	if !ok {
		box[0], box[1], box[2] = r.Handler.Box(s, f)
		r.boxes[lettering{s, f}] = box
	}
	return box[0], box[1], box[2]
}

// Key adds an entry to the legend, unless label is empty.
func (p *Plot) Key(label string, marks ...plot.Thumbnailer) {
	if label != "" {
		p.keys = append(p.keys, key{plain.Shorten(label, 48), marks})
	}
}

// Draw draws the legend and the plot on a white ground.
func (p *Plot) Draw(c draw.Canvas) {
	const margin = 6
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	c.Max.Y -= p.drawKeys(c)

	inner := *p.Plot
	settleRange(&inner.X)
	settleRange(&inner.Y)
	// On a log axis, gonum takes the label to be near the far end, and shrinks
	// the data to make room for it there. So it gets blank ones of the same height.
	inner.X.Label.Text, inner.Y.Label.Text = blank(p.X.Label.Text), blank(p.Y.Label.Text)
	inner.Draw(c)
	data := inner.DataCanvas(c)
	centre := data.Center()
	across, upward := p.X.Label.TextStyle, p.Y.Label.TextStyle
	upward.Rotation = math.Pi / 2
	descent := across.FontExtents().Descent
	c.FillText(across, vg.Point{X: centre.X, Y: c.Min.Y + descent}, p.X.Label.Text)
	c.FillText(upward, vg.Point{X: c.Min.X + upward.Height(" ") - descent, Y: centre.Y}, p.Y.Label.Text)
}

func blank(label string) string {
	if label == "" {
		return ""
	}
	return " "
}

// drawKeys sets the legend in lines at the top of c and returns its height.
func (p *Plot) drawKeys(c draw.Canvas) vg.Length {
	if len(p.keys) == 0 {
		return 0
	}
	const lineHeight, markWidth, gap = 12, 14, 4
	style := Text(8.5)
	style.XAlign = draw.XLeft
	x, y := c.Min.X, c.Max.Y-lineHeight/2
	for _, k := range p.keys {
		width := markWidth + gap + style.Width(k.label)
		if x > c.Min.X && x+width > c.Max.X {
			x, y = c.Min.X, y-lineHeight
		}
		box := c
		box.Rectangle = vg.Rectangle{Min: vg.Point{X: x, Y: y - 4}, Max: vg.Point{X: x + markWidth, Y: y + 4}}
		for _, m := range k.marks {
			m.Thumbnail(&box)
		}
		Label(c, style, vg.Point{X: x + markWidth + gap, Y: y}, k.label)
		x += width + 3*gap
	}
	return c.Max.Y - y + lineHeight
}

// Label writes s so that the middle of its digits is level with at.
func Label(c draw.Canvas, style text.Style, at vg.Point, s string) {
	at.Y += style.Font.Size / 9
	c.FillText(style, at, s)
}

// grid rules a line at each labelled tick.
type grid struct{}

func (grid) Plot(c draw.Canvas, p *plot.Plot) {
	var lines vg.Path
	rule := func(from, to vg.Point) {
		lines.Move(from)
		lines.Line(to)
	}
	toX, toY := p.Transforms(&c)
	for _, x := range ruled(&p.X) {
		rule(vg.Point{X: toX(x), Y: c.Min.Y}, vg.Point{X: toX(x), Y: c.Max.Y})
	}
	for _, y := range ruled(&p.Y) {
		rule(vg.Point{X: c.Min.X, Y: toY(y)}, vg.Point{X: c.Max.X, Y: toY(y)})
	}
	c.SetLineStyle(draw.LineStyle{Color: Faint, Width: 0.5})
	c.Stroke(lines)
}

func ruled(a *plot.Axis) (values []float64) {
	for _, t := range a.Tick.Marker.Ticks(a.Min, a.Max) {
		if !t.IsMinor() && a.Min <= t.Value && t.Value <= a.Max && a.Tick.Length > 0 {
			values = append(values, t.Value)
		}
	}
	return values
}
