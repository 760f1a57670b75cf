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
	"github.com/banana-tda/banana/stats"
)

const pageWidth = 720 // of a figure that spans the page

// A gallery draws figures side by side, each for the page and as files.
type gallery struct {
	work     errgroup.Group
	pictures []*picture
}

// A picture is a figure of the page. It is complete once its gallery is.
type picture struct {
	HTML     template.HTML
	name     string
	svg, pdf []byte
}

func newGallery() *gallery {
	g := new(gallery)
	g.work.SetLimit(min(runtime.GOMAXPROCS(0), 4))
	return g
}

func (g *gallery) add(plan func() figure.Figure) *picture {
	p := new(picture)
	g.pictures = append(g.pictures, p)
	g.work.Go(func() (err error) {
		defer func() { // the plotting library panics at what it cannot draw
			if cause := recover(); cause != nil {
				err = fmt.Errorf("a figure cannot be drawn: %v", cause)
			}
		}()
		f := plan()
		p.svg, p.pdf, err = f.Files()
		p.name, p.HTML = f.Name, f.Frame(p.svg)
		return err
	})
	return p
}

// files waits for the figures and returns them by slash path.
func (g *gallery) files() (map[string][]byte, error) {
	if err := g.work.Wait(); err != nil {
		return nil, err
	}
	files := make(map[string][]byte)
	for _, p := range g.pictures {
		files[figuresDir+p.name+".svg"], files[figuresDir+p.name+".pdf"] = p.svg, p.pdf
	}
	return files, nil
}

func depthFigure(datasets []*group) figure.Figure {
	const mostStyles = 7
	var clouds []chart.Cloud
	for i, g := range datasets {
		if i < mostStyles {
			clouds = append(clouds, chart.Cloud{Label: g.label})
		} else {
			clouds[mostStyles-1].Label = "other datasets"
		}
		c := &clouds[len(clouds)-1]
		for _, m := range g.series {
			c.Series = append(c.Series, plotter.XY{X: float64(m.items), Y: float64(m.depth)})
		}
	}
	return figure.Figure{
		Name: "depth-by-length", Title: "Maximum depth against length", Plot: chart.Depths(clouds), Width: pageWidth, Height: 260,
		Caption: "The band is the usual range of unbiased random walks: two standard deviations to either side of their mean. " +
			"Where series coincide, the mark grows at 10, 100 and 1,000 of them.",
	}
}

// A quantity is something whose distribution the page shows.
type quantity struct {
	name, title, caption string
	axis                 chart.Axis
	parts                []func(*measures) float64
}

func quantities() []quantity {
	type parts = []func(*measures) float64
	nonZero := func(v float32) float64 {
		if v == 0 {
			return math.NaN()
		}
		return float64(v)
	}
	return []quantity{{
		"critical-fraction", "Critical fraction", "Smooth signals lie to the left, jagged ones to the right.",
		chart.Axis{Label: "critical items ÷ items", Walk: 0.5},
		parts{func(m *measures) float64 { return float64(m.criticalFraction) }},
	}, {
		"depth-ratio", "Depth ratio", "Above 1, bananas nest more deeply than in a walk of the same length.",
		chart.Axis{Label: "maximum depth ÷ that of a walk", Walk: 1, Ratio: true},
		parts{func(m *measures) float64 { return float64(m.depthRatio) }},
	}, {
		"mean-trails", "Mean trail length", "The two add up to nearly 1. A trend parts them.",
		chart.Axis{Label: "maxima on a trail", Walk: 0.5, Trails: true},
		parts{func(m *measures) float64 { return float64(m.meanIn) }, func(m *measures) float64 { return float64(m.meanMid) }},
	}, {
		"longest-trails", "Longest trail", "Long trails slow cuts and concatenations. Trails of length 0 are left out.",
		chart.Axis{Label: "longest trail ÷ that of a walk", Walk: 1, Ratio: true, Trails: true},
		parts{func(m *measures) float64 { return nonZero(m.longestInRatio) }, func(m *measures) float64 { return nonZero(m.longestMidRatio) }},
	}}
}

// figure shows the quantity in groups, each of which is a dataset or a channel, as by says.
func (q quantity) figure(by string, groups []*group) figure.Figure {
	rows := make([]chart.Group, len(groups))
	for i, g := range groups {
		rows[i].Label = g.label
		for _, part := range q.parts {
			values := make([]float64, len(g.series))
			for k, m := range g.series {
				values[k] = part(m)
			}
			rows[i].Parts = append(rows[i].Parts, values)
		}
	}
	plot, height := chart.Spreads(q.axis, rows)
	return figure.Figure{Name: q.name + "-by-" + by, Title: q.title + " by " + by, Caption: q.caption, Plot: plot, Height: height}
}

// exhibitFigures returns the plans of the signal, the tree and the diagram of a series.
func exhibitFigures(number int, e *exhibit.Exhibit, marks []int, row *stats.Series) []func() figure.Figure {
	name := fmt.Sprintf("series-%d-", number)
	x := &e.Excerpt
	first, last := x.Index[0], x.Index[len(x.Index)-1]
	shown := "excerpt"
	extent := fmt.Sprintf("Samples %s to %s, around the most persistent pair, taken as a series of their own.", plain.Count(first), plain.Count(last))
	if x.Whole {
		shown, extent = "series", "The whole series."
	}
	marked := min(chart.Numbered, len(x.Bananas)-1)
	return []func() figure.Figure{func() figure.Figure {
		return figure.Figure{
			Name: name + "signal", Title: "Signal", Plot: chart.Signal(x, marks, row.Unit, row.SampleRate), Width: pageWidth, Height: 200,
			Caption: extent + when(marked > 0, " The most persistent pairs are numbered; each is born at a minimum and dies at a maximum."),
		}
	}, func() figure.Figure {
		return figure.Figure{
			Name: name + "tree", Title: "Banana tree", Plot: chart.Tree(x, row.Unit), Height: 310,
			Caption: "The up-tree of the " + shown + when(len(x.Bananas) < x.Total, ": the %d most persistent of its %d bananas", len(x.Bananas), x.Total) +
				when(marked > 0, ", numbered as in the signal") +
				". Each hangs from the one that it is nested in. The axis is stretched where nodes crowd.",
		}
	}, func() figure.Figure {
		return figure.Figure{
			Name: name + "diagram", Title: "Persistence diagram", Plot: chart.Diagram(&e.Diagram, row.Unit), Height: 310,
			Caption: "Of the whole series, which has " + plain.Noun(row.OrdinaryPairs, "ordinary pair", "ordinary pairs") + "." +
				when(len(e.Diagram.Ordinary) < row.OrdinaryPairs, " Of pairs that lie close together, only the most persistent is drawn."),
		}
	}}
}
