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

// A pdfCanvas is a [vg.Canvas] that writes a PDF file of one page. It draws text as
// outlines, and stores the outline of each glyph once.
//
// It replaces gonum's vgpdf, which garbles every character beyond ASCII, such as − and μ,
// darkens translucent colours, and stamps the file with the current time. Package vgpdf
// also embeds a whole font in every file; BenchmarkPDF shows the cost.
type pdfCanvas struct {
	width, height vg.Length
	page          operators
	stroking      []bool        // for each pushed state, whether lines have a width
	opacities     [256]bool     // which alpha values the page uses
	glyphs        []operators   // the outline of each glyph, as a PDF form
	glyphIDs      map[glyph]int // the index of each glyph in glyphs
	scratch       sfnt.Buffer
	err           error // the errors so far, which the method bytes returns
}

// These are the PDF operators that a pdfCanvas uses.
const (
	opSave        = "q"
	opRestore     = "Q"
	opTransform   = "cm"
	opLineWidth   = "w"
	opLineJoin    = "j"
	opLineDash    = "d"
	opFillColor   = "rg"
	opStrokeColor = "RG"
	opUseState    = "gs"
	opDrawForm    = "Do"
	opMoveTo      = "m"
	opLineTo      = "l"
	opCurveTo     = "c"
	opClosePath   = "h"
	opStroke      = "S"
	opFill        = "f"
)

// These fractions of the font size give the size and the baseline of a superscript.
const (
	superscriptSize = 0.66
	superscriptRise = 0.32
)

// A glyph identifies one character's shape in a font.
type glyph struct {
	face  *sfnt.Font
	index sfnt.GlyphIndex
}

func newPDFCanvas(width, height vg.Length) *pdfCanvas {
	c := &pdfCanvas{width: width, height: height, stroking: []bool{true}, glyphIDs: map[glyph]int{}}
	const roundJoin = 1
	c.page.put(opLineJoin, roundJoin)
	vg.Initialize(c)
	return c
}

func (c *pdfCanvas) SetLineWidth(w vg.Length) {
	c.stroking[len(c.stroking)-1] = w > 0
	c.page.put(opLineWidth, max(w, 0))
}

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	c.page.put("[")
	c.page.put("]", pattern...)
	c.page.put(opLineDash, offset)
}

func (c *pdfCanvas) SetColor(shade color.Color) {
	if shade == nil {
		shade = color.Black
	}
	n := color.NRGBAModel.Convert(shade).(color.NRGBA)
	r := vg.Length(n.R) / math.MaxUint8
	g := vg.Length(n.G) / math.MaxUint8
	b := vg.Length(n.B) / math.MaxUint8
	c.page.put(opFillColor, r, g, b)
	c.page.put(opStrokeColor, r, g, b)
	c.opacities[n.A] = true
	c.page.put("/A" + strconv.Itoa(int(n.A)) + " " + opUseState)
}

func (c *pdfCanvas) Rotate(radians float64) {
	sin, cos := math.Sincos(radians)
	c.page.put(opTransform, vg.Length(cos), vg.Length(sin), vg.Length(-sin), vg.Length(cos), 0, 0)
}

func (c *pdfCanvas) Translate(by vg.Point) { c.page.put(opTransform, 1, 0, 0, 1, by.X, by.Y) }
func (c *pdfCanvas) Scale(x, y float64) {
	c.page.put(opTransform, vg.Length(x), 0, 0, vg.Length(y), 0, 0)
}

func (c *pdfCanvas) Push() {
	c.stroking = append(c.stroking, c.stroking[len(c.stroking)-1])
	c.page.put(opSave)
}

func (c *pdfCanvas) Pop() {
	c.stroking = c.stroking[:len(c.stroking)-1]
	c.page.put(opRestore)
}

func (c *pdfCanvas) Stroke(path vg.Path) {
	if c.stroking[len(c.stroking)-1] {
		c.page.paint(path, opStroke)
	}
}

func (c *pdfCanvas) Fill(path vg.Path) { c.page.paint(path, opFill) }

func (c *pdfCanvas) DrawImage(vg.Rectangle, image.Image) {
	c.err = errors.Join(c.err, errors.New("figure: a PDF figure cannot hold a raster image"))
}

func (c *pdfCanvas) FillString(face font.Face, at vg.Point, s string) {
	em := fixed.Int26_6(face.Face.UnitsPerEm()) // At this size, lengths are in the font's own units.
	c.Push()
	defer c.Pop()
	c.page.put(opTransform, face.Font.Size, 0, 0, face.Font.Size, at.X, at.Y)
	// The scale from font units needs more than the two decimals that put writes.
	c.page = fmt.Appendf(c.page, "%.9f 0 0 %.9[1]f 0 0 cm\n", 1/float64(em))
	var previous sfnt.GlyphIndex
	for _, r := range s {
		base, raised := superscriptOf(r)
		index, _ := face.Face.GlyphIndex(&c.scratch, base) // A missing glyph has index 0, an empty box.
		if kern, err := face.Face.Kern(&c.scratch, previous, index, em, xfont.HintingNone); err == nil && kern != 0 {
			c.Translate(vg.Point{X: vg.Length(kern)})
		}
		c.Push()
		size := vg.Length(1)
		if raised {
			size = superscriptSize
			c.page.put(opTransform, size, 0, 0, size, 0, superscriptRise*vg.Length(em))
		}
		id := c.glyphID(glyph{face.Face, index}, em)
		c.page.put("/G" + strconv.Itoa(id) + " " + opDrawForm)
		c.Pop()
		advance, err := face.Face.GlyphAdvance(&c.scratch, index, em, xfont.HintingNone)
		c.err = errors.Join(c.err, err)
		c.Translate(vg.Point{X: size * vg.Length(advance)})
		previous = index
	}
}

// superscriptOf returns the ordinary character of which r is a superscript, or r itself
// if it is not a superscript. The font lacks some superscripts, so all of them are drawn
// by shrinking and raising ordinary characters.
func superscriptOf(r rune) (base rune, raised bool) {
	if r == '⁻' {
		return '−', true
	}
	if digit := slices.Index([]rune(superscriptDigits), r); digit >= 0 {
		return '0' + rune(digit), true
	}
	return r, false
}

// glyphID returns the number of the form that draws g. It creates the form on first use.
func (c *pdfCanvas) glyphID(g glyph, em fixed.Int26_6) int {
	if id, ok := c.glyphIDs[g]; ok {
		return id
	}
	segments, err := g.face.LoadGlyph(&c.scratch, g.index, em, nil)
	c.err = errors.Join(c.err, err)
	path := make(vg.Path, 0, len(segments))
	for _, s := range segments {
		// In a font, y grows downward. In PDF, it grows upward.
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
	const bytesPerSegment = 48 // an estimate, to avoid growing the slice
	form := make(operators, 0, bytesPerSegment*len(path))
	form.paint(path, opFill)
	c.glyphIDs[g] = len(c.glyphs)
	c.glyphs = append(c.glyphs, form)
	return len(c.glyphs) - 1
}

// bytes returns the finished file.
func (c *pdfCanvas) bytes() ([]byte, error) {
	const (
		header        = "%PDF-1.4\n%\xe2\xe3\xcf\xd3\n" // The second line marks the file as binary.
		bytesPerGlyph = 2048                            // an estimate, to avoid growing the slice
	)
	file := make([]byte, 0, len(c.page)+bytesPerGlyph*len(c.glyphs))
	file = append(file, header...)
	var offsets []int // where each object starts; objects are numbered from 1
	object := func(format string, args ...any) {
		offsets = append(offsets, len(file))
		file = fmt.Appendf(file, "%d 0 obj\n", len(offsets))
		file = fmt.Appendf(file, format, args...)
		file = append(file, "\nendobj\n"...)
	}
	stream := func(entries string, data []byte) {
		object("<<%s/Length %d>>\nstream\n%s\nendstream", entries, len(data), data)
	}

	// Objects 1 to 4 are the catalog, the list of pages, the page and its content.
	const firstGlyph = 5
	var states, forms []byte
	for alpha, used := range c.opacities {
		if used {
			states = fmt.Appendf(states, "/A%d<</ca %.3f/CA %.3[2]f>>", alpha, float64(alpha)/math.MaxUint8)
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
		// The bounding box is in font units, and is large enough for any glyph.
		stream("/Type/XObject/Subtype/Form/Resources<<>>/BBox[-4096 -4096 4096 4096]", form)
	}

	table := len(file) // the offset of the cross-reference table
	file = fmt.Appendf(file, "xref\n0 %d\n0000000000 65535 f \n", len(offsets)+1)
	for _, offset := range offsets {
		file = fmt.Appendf(file, "%010d 00000 n \n", offset)
	}
	return fmt.Appendf(file, "trailer\n<</Size %d/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n", len(offsets)+1, table), c.err
}

// operators is the content stream of a page or a form: a sequence of PDF operators.
type operators []byte

// put appends the operands and then the operator.
func (o *operators) put(operator string, operands ...vg.Length) {
	b := *o
	for _, v := range operands {
		b = appendNumber(b, float64(v))
		b = append(b, ' ')
	}
	b = append(b, operator...)
	b = append(b, '\n')
	*o = b
}

// appendNumber appends v, rounded to two decimals. A whole number gets no decimals.
func appendNumber(b []byte, v float64) []byte {
	hundredths := int64(math.Round(v * 100))
	if hundredths < 0 {
		b = append(b, '-')
		hundredths = -hundredths
	}
	b = strconv.AppendInt(b, hundredths/100, 10)
	if fraction := byte(hundredths % 100); fraction != 0 {
		b = append(b, '.', '0'+fraction/10, '0'+fraction%10)
	}
	return b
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
			o.put(opMoveTo, to.X, to.Y)
		case step.Type == vg.LineComp:
			o.put(opLineTo, to.X, to.Y)
		case step.Type == vg.CloseComp:
			o.put(opClosePath)
		case step.Type == vg.ArcComp:
			to = o.arc(step)
		case len(step.Control) == 1:
			// PDF has only cubic curves. The same quadratic curve has its two control points
			// two thirds of the way from each end to the single control point.
			pull := step.Control[0].Scale(2)
			o.curve(pen.Add(pull).Scale(1.0/3), to.Add(pull).Scale(1.0/3), to)
		default:
			o.curve(step.Control[0], step.Control[1], to)
		}
		pen = to
	}
	o.put(operator)
}

// curve appends a cubic Bézier curve with the control points a and b.
func (o *operators) curve(a, b, to vg.Point) { o.put(opCurveTo, a.X, a.Y, b.X, b.Y, to.X, to.Y) }

// arc appends a circular arc, as one Bézier curve for each quarter turn. It returns the
// point at which the arc ends.
func (o *operators) arc(a vg.PathComp) vg.Point {
	pieces := max(1, math.Ceil(math.Abs(a.Angle)/(math.Pi/2)))
	// For an arc of angle θ, the control points lie 4/3 tan(θ/4) radii along the tangents.
	reach := vg.Length(4 * math.Tan(a.Angle/pieces/4) / 3)
	at := func(piece int) (point, tangent vg.Point) {
		sin, cos := math.Sincos(a.Start + a.Angle*float64(piece)/pieces)
		spoke := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(a.Radius)
		return a.Pos.Add(spoke), vg.Point{X: -spoke.Y, Y: spoke.X}.Scale(reach)
	}
	from, leaving := at(0)
	o.put(opLineTo, from.X, from.Y)
	for piece := 1; piece <= int(pieces); piece++ {
		to, arriving := at(piece)
		o.curve(from.Add(leaving), to.Sub(arriving), to)
		from, leaving = to, arriving
	}
	return from
}
