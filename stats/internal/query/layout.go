package query

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats/diagram"
)

// These are the kinds of vectors.
const (
	betti     = "betti"
	landscape = "landscape"
	image     = "image"
)

// The defaults are those of GUDHI.
const (
	defaultCurvePoints = 100
	defaultImageSide   = 20
	defaultLayers      = 5
	defaultBandwidth   = 1
)

// maxLength is the most values of a vector. Each is a column, and readers of Parquet
// become very slow with many more.
const maxLength = 50_000

// A bandwidth that is this many times finer than a pixel lets most pairs fall between the pixels.
const maxBandwidthsPerPixel = 10

// A Layout says what the values of a vector mean. Its fields are those of stats.VectorOptions.
type Layout struct {
	Kind       string
	Resolution int
	Layers     int
	Bandwidth  float64
	Range      string

	// axes has the range of a curve, or the ranges of the births and the lifetimes of an image.
	axes []interval
}

// An interval has NaN for an end that the user has left out.
type interval struct{ low, high float64 }

// isOpen reports whether the user has left out an end.
func (i interval) isOpen() bool { return math.IsNaN(i.low) || math.IsNaN(i.high) }

// Settle checks the layout and fills in its defaults.
func (l *Layout) Settle() error {
	if err := l.check(); err != nil {
		return err
	}
	switch l.Kind {
	case betti:
		l.Resolution = cmp.Or(l.Resolution, defaultCurvePoints)
	case landscape:
		l.Resolution = cmp.Or(l.Resolution, defaultCurvePoints)
		l.Layers = cmp.Or(l.Layers, defaultLayers)
	case image:
		l.Resolution = cmp.Or(l.Resolution, defaultImageSide)
		l.Bandwidth = cmp.Or(l.Bandwidth, defaultBandwidth)
	}
	if l.rows() > maxLength/l.Resolution {
		return plain.Errorf("a vector can have %s values at most; lower {resolution}", plain.Count(maxLength))
	}
	return l.parseRange()
}

func (l *Layout) check() error {
	if l.Kind != betti && l.Kind != landscape && l.Kind != image {
		return plain.Errorf("{kind %q}: want betti, landscape or image", l.Kind)
	}
	strayLayers := l.Layers != 0 && l.Kind != landscape
	strayBandwidth := l.Bandwidth != 0 && l.Kind != image
	if strayLayers || strayBandwidth {
		return plain.Errorf("{layers} is for a landscape, and {bandwidth} for an image")
	}
	if l.Resolution < 0 || l.Layers < 0 || l.Bandwidth < 0 || !numeric.IsFinite(l.Bandwidth) {
		return plain.Errorf("{resolution}, {layers} and {bandwidth} must be positive numbers")
	}
	return nil
}

// rows returns how many curves, or rows of an image, follow each other in a vector.
func (l *Layout) rows() int {
	switch l.Kind {
	case landscape:
		return l.Layers
	case image:
		return l.Resolution
	}
	return 1
}

// Length returns the number of values in a vector.
func (l *Layout) Length() int { return l.rows() * l.Resolution }

func (l *Layout) parseRange() error {
	maxAxes := 1
	if l.Kind == image {
		maxAxes = 2
	}
	for text := range strings.SplitSeq(cmp.Or(l.Range, ":"), ",") {
		axis, ok := parseInterval(text)
		if !ok || len(l.axes) == maxAxes {
			return plain.Errorf("{range %q}: want A:B with A below B, or for an image also A:B,C:D", l.Range)
		}
		l.axes = append(l.axes, axis)
	}
	if len(l.axes) < maxAxes {
		l.axes = append(l.axes, lifetimesWithin(l.axes[0]))
	}
	return nil
}

func parseInterval(text string) (axis interval, ok bool) {
	lowText, highText, found := strings.Cut(text, ":")
	low, lowErr := strconv.ParseFloat(cmp.Or(lowText, "NaN"), 64)
	high, highErr := strconv.ParseFloat(cmp.Or(highText, "NaN"), 64)
	if !found || lowErr != nil || highErr != nil {
		return axis, false
	}
	isEmpty := low >= high // This is false if an end is left out.
	return interval{low, high}, !isEmpty && !math.IsInf(high-low, 0)
}

// lifetimesWithin returns the lifetimes that pairs within the given values can have. It
// leaves out both ends unless both ends of the values are given.
func lifetimesWithin(values interval) interval {
	width := values.high - values.low
	if math.IsNaN(width) {
		return interval{width, width}
	}
	return interval{0, width}
}

// A Vectorizer turns diagrams into vectors. It is stored, as JSON, in the metadata of a
// table of vectors.
type Vectorizer struct {
	Version   int       `json:"version"`
	Kind      string    `json:"kind"`
	Grid      []float64 `json:"grid,omitempty"`
	Layers    int       `json:"layers,omitempty"`
	Births    []float64 `json:"births,omitempty"`
	Lifetimes []float64 `json:"lifetimes,omitempty"`
	Bandwidth float64   `json:"bandwidth,omitempty"`
}

// Fit returns the vectorizer for diagrams with the given extents, from which it takes the ends
// that the range leaves out. It calls warn if the grid leaves out a diagram, whose name it gets
// from name, or if the bandwidth does not suit the diagrams. The layout must have been settled.
func (l *Layout) Fit(extents []diagram.Extent, name func(i int) string, warn func(error)) (*Vectorizer, error) {
	extent, outliers := diagram.CommonExtent(extents)
	if len(outliers) > 0 && slices.ContainsFunc(l.axes, interval.isOpen) {
		warn(plain.Errorf("the grid leaves out %s over a million times as far as the others, perhaps through "+
			"a fill value; the first is %s; mark such values as missing, or give {range}",
			plain.Noun(len(outliers), "series that reaches", "series that reach"), name(outliers[0])))
	}
	automatic := []interval{{extent.Births[0], extent.Deaths[1]}}
	if l.Kind == image {
		automatic = []interval{{extent.Births[0], extent.Births[1]}, {extent.Lifetimes[0], extent.Lifetimes[1]}}
	}
	var axes []interval
	for i, given := range l.axes {
		axis := given.or(automatic[i])
		if axis.high < axis.low {
			return nil, plain.Errorf("{range %s}: all pairs lie outside it", l.Range)
		}
		axes = append(axes, axis)
	}
	v := &Vectorizer{Version: 1, Kind: l.Kind, Layers: l.Layers, Bandwidth: l.Bandwidth}
	if l.Kind == image {
		v.Births = diagram.Grid(axes[0].low, axes[0].high, l.Resolution)
		v.Lifetimes = diagram.Grid(axes[1].low, axes[1].high, l.Resolution)
		l.checkBandwidth(min(extent.Deaths[1]-extent.Births[0], math.MaxFloat64), warn)
		return v, nil
	}
	// Every curve is 0 at an end that comes from the diagrams, so that end is not on the grid.
	before := numeric.Bit(math.IsNaN(l.axes[0].low))
	after := numeric.Bit(math.IsNaN(l.axes[0].high))
	grid := diagram.Grid(axes[0].low, axes[0].high, before+l.Resolution+after)
	v.Grid = grid[before : before+l.Resolution]
	return v, nil
}

// checkBandwidth warns of a bandwidth that does not suit pairs whose values span the given width.
func (l *Layout) checkBandwidth(width float64, warn func(error)) {
	pixel := width / float64(l.Resolution)
	suits := pixel/maxBandwidthsPerPixel <= l.Bandwidth && l.Bandwidth <= width
	if width > 0 && !suits {
		warn(plain.Errorf("the pairs span %.3g, so {bandwidth %g} shows little of them; try about %.2g", width, l.Bandwidth, pixel))
	}
}

// or returns the interval with the ends of other in place of those that are left out.
func (i interval) or(other interval) interval {
	if math.IsNaN(i.low) {
		i.low = other.low
	}
	if math.IsNaN(i.high) {
		i.high = other.high
	}
	return i
}

// Vector returns the vector of the ordinary pairs of a diagram.
func (v *Vectorizer) Vector(d *diagram.Diagram) []float64 {
	switch v.Kind {
	case betti:
		return d.Betti(v.Grid)
	case landscape:
		return d.Landscape(v.Grid, v.Layers)
	}
	return d.Image(v.Births, v.Lifetimes, v.Bandwidth)
}
