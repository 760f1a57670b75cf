package main

import (
	"errors"

	"github.com/banana-tda/banana/stats/diagram"
)

// The vectors have GUDHI's default sizes, so that both sides do the same work.
const (
	curvePoints     = 100
	landscapeLayers = 5
	imageSide       = 20
	imageBandwidth  = 1
)

// diagramRepeats is the number of runs of which the shortest counts.
const diagramRepeats = 3

// diagramOf returns the diagram of a list of birth values and death values, which
// alternate. Its time is included in the figures, since the peers start from such a list.
func diagramOf(pairs []float64) *diagram.Diagram {
	var b diagram.Builder
	for i := 0; i+1 < len(pairs); i += 2 {
		b.Add(pairs[i], pairs[i+1])
	}
	return b.Diagram()
}

// timeVectors times each kind of vector of the diagram in a file.
func timeVectors(path string) (figures, error) {
	pairs, err := readSeries(path)
	var w stopwatch
	timed := func(vector func(*diagram.Diagram, diagram.Extent)) float64 {
		return w.best(diagramRepeats, func() error {
			d := diagramOf(pairs)
			var extent diagram.Extent
			extent.Add(d)
			vector(d, extent)
			return nil
		})
	}
	grid := func(e diagram.Extent) []float64 { return diagram.Grid(e.Births[0], e.Deaths[1], curvePoints) }
	return figures{
		"betti":     timed(func(d *diagram.Diagram, e diagram.Extent) { d.Betti(grid(e)) }),
		"landscape": timed(func(d *diagram.Diagram, e diagram.Extent) { d.Landscape(grid(e), landscapeLayers) }),
		"image": timed(func(d *diagram.Diagram, e diagram.Extent) {
			birthValues := diagram.Grid(e.Births[0], e.Births[1], imageSide)
			lifetimes := diagram.Grid(e.Lifetimes[0], e.Lifetimes[1], imageSide)
			d.Image(birthValues, lifetimes, imageBandwidth)
		}),
	}, err
}

// timeDistance returns the distance between the diagrams in two files, and its time.
func timeDistance(metric, pathA, pathB string) (figures, error) {
	a, aErr := readSeries(pathA)
	b, bErr := readSeries(pathB)
	var w stopwatch
	answer := figures{}
	answer["seconds"] = w.best(diagramRepeats, func() error {
		answer["distance"] = diagram.Metric(metric).Distance(diagramOf(a), diagramOf(b))
		return nil
	})
	return answer, errors.Join(aErr, bErr)
}
