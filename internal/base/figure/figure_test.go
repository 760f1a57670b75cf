package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgpdf"
)

// texts returns the text of a well-formed SVG file.
func texts(t *testing.T, svg []byte) (found []string) {
	t.Helper()
	for d := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := d.Token()
		if errors.Is(err, io.EOF) {
			return found
		}
		if err != nil {
			t.Fatal(err)
		}
		if data, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(data)) > 0 {
			found = append(found, string(data))
		}
	}
}

func sample(label string) Figure {
	p := New("items n", "bias μ")
	LogX(p)
	Band(p, 0, "range", []float64{10, 1e6}, []float64{0, 1}, []float64{2, 3})
	Curve(p, 1, label, plotter.XYs{{X: 10, Y: 1}, {X: 1e6, Y: 2}})
	Points(p, 0, "", plotter.XYs{{X: 100, Y: 2}})
	Level(p, 1)
	return Figure{Name: "sample", Title: label, Caption: label, Plot: p}
}

func TestNamesStayText(t *testing.T) {
	f := sample("\"></text><script>&\x00\n")
	got := texts(t, f.SVG())
	for _, want := range []string{"items n", "bias μ", "10⁶", `"></text><script>&\x00\n`} {
		if !slices.Contains(got, want) {
			t.Errorf("no text %q among %q", want, got)
		}
	}
	if page := string(Page(f.Title, f.HTML())); strings.Count(page, "<script") != 1 {
		t.Errorf("a name became a script:\n%s", page)
	}
}

func TestLabelsKeepTheirPlaceInAnyFont(t *testing.T) {
	svg := string(sample("心電図").SVG())
	if n := strings.Count(svg, "font-family"); n != 1 {
		t.Errorf("fonts are named %d times, so a label overrides the fallbacks", n)
	}
	for label, want := range map[string]bool{"items n": true, "bias μ": true, "心電図": false} {
		tag := regexp.MustCompile(`<text [^>]*>` + label + `<`).FindString(svg)
		if tag == "" || strings.Contains(tag, "textLength") != want {
			t.Errorf("%s: got the tag %q; want a fixed length: %v", label, tag, want)
		}
	}
}

func TestAwkwardDataIsDrawn(t *testing.T) {
	for name, xys := range map[string]plotter.XYs{
		"none":      nil,
		"one":       {{X: 1, Y: 1}},
		"zero":      {{X: 0, Y: 0}},
		"undefined": {{X: math.NaN(), Y: 1}, {X: 2, Y: math.Inf(1)}, {X: -1, Y: 3}, {X: 5, Y: 4}},
		"close":     {{X: 1e15, Y: 1}, {X: 1e15 + 1, Y: math.Nextafter(1, 2)}},
		"far":       {{X: 1e-200, Y: -1e200}, {X: 1e200, Y: 1e200}},
	} {
		p := New("x", "y")
		LogX(p)
		Curve(p, 0, "data", xys)
		svg := Figure{Plot: p}.SVG()
		if bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) || len(texts(t, svg)) < 7 {
			t.Errorf("%s: bad drawing:\n%s", name, svg)
		}
	}
}

// A probe records the size of the area that is left for the data.
type probe struct{ size *vg.Point }

func (p probe) Plot(c draw.Canvas, _ *plot.Plot) { *p.size = c.Size() }

func TestLogAxesLeaveTheDataItsRoom(t *testing.T) {
	p := New("a long label for the horizontal axis", "a long label for the vertical axis")
	LogX(p)
	LogY(p)
	Line(p, 0, "", plotter.XYs{{X: 1, Y: 1}, {X: 1e6, Y: 1e6}})
	var size vg.Point
	p.Add(probe{&size})
	Figure{Plot: p}.SVG()
	if size.X < 0.8*DefaultWidth || size.Y < 0.75*DefaultHeight {
		t.Errorf("the data has only %v", size)
	}
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		ticker plot.Ticker
		lo, hi float64
		want   string
	}{
		{LinearTicks{}, -0.25, 0.61, "−0.2 0 0.2 0.4 0.6"},
		{LinearTicks{}, 0, 30000, "0 5,000 10,000 15,000 20,000 25,000 30,000"},
		{LinearTicks{Whole: true}, 0, 2, "0 1 2"},
		{logTicks{}, 10, 1e5, "10 100 10³ 10⁴ 10⁵"},
		{logTicks{}, 0.4, 12, "0.5 1 2 5 10"},
		{logTicks{}, 1e-4, 0.1, "10⁻⁴ 10⁻³ 0.01 0.1"},
	} {
		var labels []string
		for _, tick := range c.ticker.Ticks(c.lo, c.hi) {
			if !tick.IsMinor() {
				labels = append(labels, tick.Label)
			}
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%g to %g: got %q, want %q", c.lo, c.hi, got, c.want)
		}
	}
}

func TestFontHasTheSignsInUse(t *testing.T) {
	face := plot.DefaultTextHandler.Cache().Lookup(Text(9).Font, 9).Face
	for _, r := range superscriptDigits + "⁻−×±…μσλδΔ" {
		base, _ := superscriptOf(r)
		if index, _ := face.GlyphIndex(nil, base); index == 0 {
			t.Errorf("no glyph for %c", r)
		}
	}
}

func TestPDFIsIndexedAndRepeatable(t *testing.T) {
	_, file, err := sample("σ = 1").Files()
	if err != nil {
		t.Fatal(err)
	}
	if _, again, _ := sample("σ = 1").Files(); !bytes.Equal(file, again) {
		t.Error("two renderings differ")
	}
	entries := regexp.MustCompile(`(\d{10}) 00000 n`).FindAllSubmatch(file, -1)
	if len(entries) < 20 {
		t.Fatalf("%d objects are too few to hold the letters", len(entries))
	}
	for i, entry := range entries {
		offset, _ := strconv.Atoi(string(entry[1]))
		if !bytes.HasPrefix(file[offset:], []byte(strconv.Itoa(i+1)+" 0 obj")) {
			t.Errorf("object %d is not at offset %d", i+1, offset)
		}
	}
}

// BenchmarkPDF draws a figure on our canvas and on gonum's canvas. It excludes the time
// that gonum spends preparing the font, once for each size of text.
func BenchmarkPDF(b *testing.B) {
	f := sample("σ = 1")
	w, h := f.size()
	run := func(name string, render func() ([]byte, error)) {
		b.Run(name, func(b *testing.B) {
			file, err := render()
			for err == nil && b.Loop() {
				file, err = render()
			}
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(len(file)), "bytes/file")
		})
	}
	run("ours", func() ([]byte, error) {
		canvas := newPDFCanvas(w, h)
		f.Plot.Draw(draw.NewCanvas(canvas, w, h))
		return canvas.bytes()
	})
	run("gonum", func() ([]byte, error) {
		canvas := vgpdf.New(w, h)
		f.Plot.Draw(draw.New(canvas))
		var file bytes.Buffer
		_, err := canvas.WriteTo(&file)
		return file.Bytes(), err
	})
}

func TestCrowdedMarksStaySmall(t *testing.T) {
	xys := make(plotter.XYs, 100_000)
	for i := range xys {
		xys[i] = plotter.XY{X: float64(i), Y: float64(i % 3)}
	}
	p := New("x", "y")
	Points(p, 0, "", xys)
	if size := len(Figure{Plot: p}.SVG()); size > 50_000 {
		t.Errorf("%d bytes", size)
	}
}
