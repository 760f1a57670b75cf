package figure

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"strconv"

	xfont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// A pdf is a [vg.Canvas] that sets text as outlines, each stored once.
//
// It stands in for gonum's vgpdf, which garbles every sign beyond ASCII, such as
// − and μ, darkens faded colours, and stamps the file with the time. That one
// also embeds a whole font in every file; BenchmarkPDF shows the cost.
type pdf struct {
	width, height vg.Length
	page          operators
	stroking      []bool // for each pushed state: whether lines have a width
	opacities     [256]bool
	glyphs        []operators
	glyphIDs      map[glyph]int
	scratch       sfnt.Buffer
	err           error
}

type glyph struct {
	face  *sfnt.Font
	index sfnt.GlyphIndex
}

func newPDF(width, height vg.Length) *pdf {
	c := &pdf{width: width, height: height, stroking: []bool{true}, glyphIDs: map[glyph]int{}}
	c.page.put("j", 1) // round joins
	vg.Initialize(c)
	return c
}

func (c *pdf) SetLineWidth(w vg.Length) {
	c.stroking[len(c.stroking)-1] = w > 0
	c.page.put("w", max(w, 0))
}

func (c *pdf) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.page.put("[")
	c.page.put("]", pattern...)
	c.page.put("d", offset)
}

func (c *pdf) SetColor(shade color.Color) {
	if shade == nil {
		shade = color.Black
	}
	n := color.NRGBAModel.Convert(shade).(color.NRGBA)
	r, g, b := vg.Length(n.R)/255, vg.Length(n.G)/255, vg.Length(n.B)/255
	c.page.put("rg", r, g, b)
	c.page.put("RG", r, g, b)
	c.opacities[n.A] = true
	c.page.put("/A" + strconv.Itoa(int(n.A)) + " gs")
}

func (c *pdf) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.page.put("cm", vg.Length(cos), vg.Length(sin), vg.Length(-sin), vg.Length(cos), 0, 0)
}

func (c *pdf) Translate(by vg.Point) { c.page.put("cm", 1, 0, 0, 1, by.X, by.Y) }
func (c *pdf) Scale(x, y float64)    { c.page.put("cm", vg.Length(x), 0, 0, vg.Length(y), 0, 0) }

func (c *pdf) Push() {
	c.stroking = append(c.stroking, c.stroking[len(c.stroking)-1])
	c.page.put("q")
}

func (c *pdf) Pop() {
	c.stroking = c.stroking[:len(c.stroking)-1]
	c.page.put("Q")
}

func (c *pdf) Stroke(path vg.Path) {
	if c.stroking[len(c.stroking)-1] {
		c.page.paint(path, "S")
	}
}

func (c *pdf) Fill(path vg.Path) { c.page.paint(path, "f") }

func (c *pdf) DrawImage(vg.Rectangle, image.Image) {
	c.err = errors.Join(c.err, errors.New("figure: a PDF figure cannot hold a raster image"))
}

func (c *pdf) FillString(face font.Face, at vg.Point, s string) {
	em := fixed.Int26_6(face.Face.UnitsPerEm()) // so that lengths come in the font's own units
	c.Push()
	defer c.Pop()
	c.page.put("cm", face.Font.Size, 0, 0, face.Font.Size, at.X, at.Y)
	c.page = fmt.Appendf(c.page, "%.9f 0 0 %.9[1]f 0 0 cm\n", 1/float64(em))
	var previous sfnt.GlyphIndex
	for _, r := range s {
		base, raised := superscriptOf(r)
		index, _ := face.Face.GlyphIndex(&c.scratch, base) // 0, the empty box, if there is none
		if kern, err := face.Face.Kern(&c.scratch, previous, index, em, xfont.HintingNone); err == nil && kern != 0 {
			c.Translate(vg.Point{X: vg.Length(kern)})
		}
		c.Push()
		size := vg.Length(1)
		if raised {
			size = 0.66
			c.page.put("cm", size, 0, 0, size, 0, 0.32*vg.Length(em))
		}
		c.page.put("/G" + strconv.Itoa(c.glyphID(glyph{face.Face, index}, em)) + " Do")
		c.Pop()
		advance, err := face.Face.GlyphAdvance(&c.scratch, index, em, xfont.HintingNone)
		c.err = errors.Join(c.err, err)
		c.Translate(vg.Point{X: size * vg.Length(advance)})
		previous = index
	}
}

// superscriptOf returns the sign of which r is the raised form, or else r. The
// font lacks some raised forms, so all are made from their signs.
func superscriptOf(r rune) (base rune, raised bool) {
	if r == '⁻' {
		return '−', true
	}
	if digit := slices.Index([]rune(raisedDigits), r); digit >= 0 {
		return '0' + rune(digit), true
	}
	return r, false
}

// glyphID returns the number of the form that draws g, making it on first use.
func (c *pdf) glyphID(g glyph, em fixed.Int26_6) int {
	if id, ok := c.glyphIDs[g]; ok {
		return id
	}
	segments, err := g.face.LoadGlyph(&c.scratch, g.index, em, nil)
	c.err = errors.Join(c.err, err)
	path := make(vg.Path, 0, len(segments))
	for _, s := range segments {
		arg := func(i int) vg.Point { return vg.Point{X: vg.Length(s.Args[i].X), Y: vg.Length(-s.Args[i].Y)} }
		switch s.Op {
		case sfnt.SegmentOpMoveTo:
			path.Move(arg(0))
		case sfnt.SegmentOpLineTo:
			path.Line(arg(0))
		case sfnt.SegmentOpQuadTo:
			path.QuadTo(arg(0), arg(1))
		case sfnt.SegmentOpCubeTo:
			path.CubeTo(arg(0), arg(1), arg(2))
		}
	}
	form := make(operators, 0, 48*len(path))
	form.paint(path, "f")
	c.glyphIDs[g] = len(c.glyphs)
	c.glyphs = append(c.glyphs, form)
	return len(c.glyphs) - 1
}

// bytes returns the finished file.
func (c *pdf) bytes() ([]byte, error) {
	file := append(make([]byte, 0, len(c.page)+2048*len(c.glyphs)), "%PDF-1.4\n%\xe2\xe3\xcf\xd3\n"...)
	var offsets []int
	object := func(format string, args ...any) {
		offsets = append(offsets, len(file))
		file = fmt.Appendf(file, "%d 0 obj\n", len(offsets))
		file = append(fmt.Appendf(file, format, args...), "\nendobj\n"...)
	}
	stream := func(entries string, data []byte) {
		object("<<%s/Length %d>>\nstream\n%s\nendstream", entries, len(data), data)
	}

	const firstGlyph = 5 // the objects before it are the four below
	var states, forms []byte
	for alpha, used := range c.opacities {
		if used {
			states = fmt.Appendf(states, "/A%d<</ca %.3f/CA %.3[2]f>>", alpha, float64(alpha)/255)
		}
	}
	for id := range c.glyphs {
		forms = fmt.Appendf(forms, "/G%d %d 0 R", id, firstGlyph+id)
	}
	object("<</Type/Catalog/Pages 2 0 R>>")
	object("<</Type/Pages/Kids[3 0 R]/Count 1>>")
	object("<</Type/Page/Parent 2 0 R/MediaBox[0 0 %g %g]/Contents 4 0 R/Resources<</ExtGState<<%s>>/XObject<<%s>>>>>>",
		c.width.Points(), c.height.Points(), states, forms)
	stream("", c.page)
	for _, form := range c.glyphs {
		stream("/Type/XObject/Subtype/Form/Resources<<>>/BBox[-4096 -4096 4096 4096]", form)
	}

	table := len(file)
	file = fmt.Appendf(file, "xref\n0 %d\n0000000000 65535 f \n", len(offsets)+1)
	for _, offset := range offsets {
		file = fmt.Appendf(file, "%010d 00000 n \n", offset)
	}
	return fmt.Appendf(file, "trailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", len(offsets)+1, table), c.err
}

// operators is the content of a page or a form.
type operators []byte

// put appends an operator after its operands, which it rounds to hundredths.
func (o *operators) put(operator string, operands ...vg.Length) {
	b := *o
	for _, v := range operands {
		n := int64(math.Round(float64(v) * 100))
		if n < 0 {
			b, n = append(b, '-'), -n
		}
		b = strconv.AppendInt(b, n/100, 10)
		if n%100 != 0 {
			b = append(b, '.', byte('0'+n/10%10), byte('0'+n%10))
		}
		b = append(b, ' ')
	}
	*o = append(append(b, operator...), '\n')
}

// paint appends a path and the operator that strokes or fills it.
func (o *operators) paint(path vg.Path, operator string) {
	if len(path) == 0 {
		return
	}
	var pen vg.Point
	for _, step := range path {
		to := step.Pos
		switch {
		case step.Type == vg.MoveComp:
			o.put("m", to.X, to.Y)
		case step.Type == vg.LineComp:
			o.put("l", to.X, to.Y)
		case step.Type == vg.CloseComp:
			o.put("h")
		case step.Type == vg.ArcComp:
			to = o.arc(step)
		case len(step.Control) == 1:
			pull := step.Control[0].Scale(2)
			o.curve(pen.Add(pull).Scale(1.0/3), to.Add(pull).Scale(1.0/3), to)
		default:
			o.curve(step.Control[0], step.Control[1], to)
		}
		pen = to
	}
	o.put(operator)
}

func (o *operators) curve(a, b, to vg.Point) { o.put("c", a.X, a.Y, b.X, b.Y, to.X, to.Y) }

// arc draws an arc as one curve for each quarter turn, and returns where it ends.
func (o *operators) arc(a vg.PathComp) vg.Point {
	pieces := max(1, math.Ceil(math.Abs(a.Angle)/(math.Pi/2)))
	reach := vg.Length(4 * math.Tan(a.Angle/pieces/4) / 3)
	at := func(piece int) (point, tangent vg.Point) {
		sin, cos := math.Sincos(a.Start + a.Angle*float64(piece)/pieces)
		spoke := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(a.Radius)
		return a.Pos.Add(spoke), vg.Point{X: -spoke.Y, Y: spoke.X}.Scale(reach)
	}
	from, leaving := at(0)
	o.put("l", from.X, from.Y)
	for piece := 1; piece <= int(pieces); piece++ {
		to, arriving := at(piece)
		o.curve(from.Add(leaving), to.Sub(arriving), to)
		from, leaving = to, arriving
	}
	return from
}
