package reports

import (
	"fmt"
	"html/template"
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"
	"gonum.org/v1/plot/plotter"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/reports/internal/chart"
)

// These are the sizes of the figures, in points.
const (
	pageWidth      = 720 // the width of a figure that spans the page
	depthsHeight   = 260
	signalHeight   = 200
	treeHeight     = 310 // also the height of the diagram, which stands beside the tree
	timelineHeight = 170
)

// maxDrawers limits the number of figures that are drawn at once, and so their memory.
const maxDrawers = 4

// A figureFunc builds a figure. The work is put off so that a gallery can do it concurrently.
type figureFunc func() figure.Figure

// A gallery renders figures concurrently, both for the page and as files.
type gallery struct {
	work     errgroup.Group
	pictures []*picture
}

// A picture is a rendered figure. Its fields are valid once [gallery.files] has returned.
type picture struct {
	HTML     template.HTML
	name     string
	svg, pdf []byte
}

func newGallery() *gallery {
	g := new(gallery)
	g.work.SetLimit(min(runtime.GOMAXPROCS(0), maxDrawers))
	return g
}

// add starts to build and render a figure, and returns the picture that will hold it.
func (g *gallery) add(build figureFunc) *picture {
	p := new(picture)
	g.pictures = append(g.pictures, p)
	g.work.Go(func() (err error) {
		// The plotting library panics on data that it cannot draw.
		defer func() {
			if cause := recover(); cause != nil {
				err = fmt.Errorf("a figure cannot be drawn: %v", cause)
			}
		}()
		f := build()
		p.name = f.Name
		p.svg, p.pdf, err = f.Files()
		p.HTML = f.Frame(p.svg)
		return err
	})
	return p
}

// addAll adds some figures, and returns their pictures.
func (g *gallery) addAll(figures []figureFunc) (pictures []*picture) {
	for _, build := range figures {
		pictures = append(pictures, g.add(build))
	}
	return pictures
}

// files waits for all figures, and returns their files by slash-separated path.
func (g *gallery) files() (map[string][]byte, error) {
	if err := g.work.Wait(); err != nil {
		return nil, err
	}
	files := make(map[string][]byte)
	for _, p := range g.pictures {
		files[figuresDir+p.name+".svg"] = p.svg
		files[figuresDir+p.name+".pdf"] = p.pdf
	}
	return files, nil
}

// depthFigure shows the maximum depth of every series against its length.
func depthFigure(datasets []*group) figure.Figure {
	const maxClouds = 7 // the number of colours; further datasets join the last cloud
	var clouds []chart.Cloud
	for i, g := range datasets {
		if i < maxClouds {
			clouds = append(clouds, chart.Cloud{Label: g.label})
		} else {
			clouds[maxClouds-1].Label = "other datasets"
		}
		c := &clouds[len(clouds)-1]
		for _, m := range g.series {
			c.Series = append(c.Series, plotter.XY{X: float64(m.items), Y: float64(m.depth)})
		}
	}
	return figure.Figure{
		Name:   "depth-by-length",
		Title:  "Maximum depth against length",
		Plot:   chart.Depths(clouds),
		Width:  pageWidth,
		Height: depthsHeight,
		Caption: "The band is the usual range of unbiased random walks: two standard deviations to either side of their mean. " +
			"Where series coincide, the mark grows at 10, 100 and 1,000 of them.",
	}
}

// A quantity is a statistic whose distribution the page shows.
type quantity struct {
	name, title, caption string
	axis                 chart.Axis
	parts                []part // one part, or one for each kind of trail
}

// A part picks one value from the measures of a series. NaN is left out of the figure.
type part func(*measures) float32

// treeQuantities lists the distributions that describe the trees, in order.
var treeQuantities = []quantity{{
	name:    "critical-fraction",
	title:   "Critical fraction",
	caption: "Smooth signals lie to the left, jagged ones to the right.",
	axis:    chart.Axis{Label: "critical items ÷ items", Walk: 0.5},
	parts:   []part{func(m *measures) float32 { return m.criticalFraction }},
}, {
	name:    "depth-ratio",
	title:   "Depth ratio",
	caption: "Above 1, bananas nest more deeply than in a walk of the same length.",
	axis:    chart.Axis{Label: "maximum depth ÷ that of a walk", Walk: 1, Ratio: true},
	parts:   []part{func(m *measures) float32 { return m.depthRatio }},
}, {
	name:    "mean-trails",
	title:   "Mean trail length",
	caption: "The two add up to nearly 1. A trend parts them.",
	axis:    chart.Axis{Label: "maxima on a trail", Walk: 0.5, Trails: true},
	parts: []part{
		func(m *measures) float32 { return m.meanIn },
		func(m *measures) float32 { return m.meanMid },
	},
}, {
	name:    "longest-trails",
	title:   "Longest trail",
	caption: "Long trails slow cuts and concatenations. Trails of length 0 are left out.",
	axis:    chart.Axis{Label: "longest trail ÷ that of a walk", Walk: 1, Ratio: true, Trails: true},
	parts: []part{
		func(m *measures) float32 { return zeroAsNaN(m.longestInRatio) },
		func(m *measures) float32 { return zeroAsNaN(m.longestMidRatio) },
	},
}}

// zeroAsNaN leaves a ratio of 0 out of a figure, since it would rule out a logarithmic axis.
func zeroAsNaN(v float32) float32 {
	if v == 0 {
		return float32(math.NaN())
	}
	return v
}

// figure shows the distribution of the quantity in each group of a comparison.
func (q quantity) figure(c comparison) figureFunc {
	return func() figure.Figure {
		rows := make([]chart.Group, len(c.groups))
		for i, g := range c.groups {
			rows[i].Label = g.label
			for _, valueOf := range q.parts {
				rows[i].Parts = append(rows[i].Parts, g.values(valueOf))
			}
		}
		plot, height := chart.Spreads(q.axis, rows)
		return figure.Figure{Name: q.name + "-by-" + c.by, Title: q.title + " by " + c.by, Caption: q.caption, Plot: plot, Height: height}
	}
}

// closeUpName returns the name of a figure of the close-up with the given number.
func closeUpName(number int, kind string) string { return fmt.Sprintf("series-%d-%s", number, kind) }

// exhibitFigures returns the figures of the signal, the tree and the diagram of a series.
// The marks are the sample indices of the cycles in the excerpt.
func exhibitFigures(number int, e *exhibit.Exhibit, marks []int, row *seriesRow) []figureFunc {
	return []figureFunc{
		func() figure.Figure { return signalFigure(number, &e.Excerpt, marks, row) },
		func() figure.Figure { return treeFigure(number, &e.Excerpt, row) },
		func() figure.Figure { return diagramFigure(number, &e.Diagram, row) },
	}
}

// hasNumberedPairs reports whether an excerpt has a pair besides the root banana.
func hasNumberedPairs(x *exhibit.Excerpt) bool { return len(x.Bananas) > 1 }

func signalFigure(number int, x *exhibit.Excerpt, marks []int, row *seriesRow) figure.Figure {
	caption := "The whole series."
	if !x.Whole {
		first, last := x.Index[0], x.Index[len(x.Index)-1]
		caption = fmt.Sprintf("Samples %s to %s, around the most persistent pair, taken as a series of their own.",
			plain.Count(first), plain.Count(last))
	}
	if hasNumberedPairs(x) {
		caption += " The most persistent pairs are numbered; each is born at a minimum and dies at a maximum."
	}
	return figure.Figure{
		Name:    closeUpName(number, "signal"),
		Title:   "Signal",
		Caption: caption,
		Plot:    chart.Signal(x, marks, row.Unit, row.SampleRate),
		Width:   pageWidth,
		Height:  signalHeight,
	}
}

func treeFigure(number int, x *exhibit.Excerpt, row *seriesRow) figure.Figure {
	caption := "The up-tree of the excerpt"
	if x.Whole {
		caption = "The up-tree of the series"
	}
	if len(x.Bananas) < x.Total {
		caption += fmt.Sprintf(": the %d most persistent of its %d bananas", len(x.Bananas), x.Total)
	}
	if hasNumberedPairs(x) {
		caption += ", numbered as in the signal"
	}
	caption += ". Each hangs from the one that it is nested in. The axis is stretched where nodes crowd."
	return figure.Figure{
		Name:    closeUpName(number, "tree"),
		Title:   "Banana tree",
		Caption: caption,
		Plot:    chart.Tree(x, row.Unit),
		Height:  treeHeight,
	}
}

func diagramFigure(number int, d *exhibit.Diagram, row *seriesRow) figure.Figure {
	caption := "Of the whole series, which has " + plain.Noun(row.OrdinaryPairs, "ordinary pair", "ordinary pairs") + "."
	if len(d.Ordinary) < row.OrdinaryPairs {
		caption += " Of pairs that lie close together, only the most persistent is drawn."
	}
	return figure.Figure{
		Name:    closeUpName(number, "diagram"),
		Title:   "Persistence diagram",
		Caption: caption,
		Plot:    chart.Diagram(d, row.Unit),
		Height:  treeHeight,
	}
}
