package main

import (
	"errors"

	"github.com/banana-tda/banana/stats/diagram"
)

// diagramOf takes births and deaths in turn. It is timed too, since the peers take such a list.
func diagramOf(pairs []float64) *diagram.Diagram {
	var b diagram.Builder
	for i := 0; i+1 < len(pairs); i += 2 {
		b.Add(pairs[i], pairs[i+1])
	}
	return b.Diagram()
}

func timeVectors(path string) (figures, error) {
	pairs, err := readSeries(path)
	var w stopwatch
	timed := func(vector func(*diagram.Diagram, diagram.Extent)) float64 {
		return w.best(3, func() error {
			d, extent := diagramOf(pairs), diagram.Extent{}
			extent.Add(d)
			vector(d, extent)
			return nil
		})
	}
	grid := func(e diagram.Extent) []float64 { return diagram.Grid(e.Births[0], e.Deaths[1], 100) }
	return figures{
		"betti":     timed(func(d *diagram.Diagram, e diagram.Extent) { d.Betti(grid(e)) }),
		"landscape": timed(func(d *diagram.Diagram, e diagram.Extent) { d.Landscape(grid(e), 5) }),
		"image": timed(func(d *diagram.Diagram, e diagram.Extent) {
			d.Image(diagram.Grid(e.Births[0], e.Births[1], 20), diagram.Grid(e.Lifetimes[0], e.Lifetimes[1], 20), 1)
		}),
	}, err
}

func timeDistance(metric, pathA, pathB string) (figures, error) {
	a, aErr := readSeries(pathA)
	b, bErr := readSeries(pathB)
	var w stopwatch
	answer := figures{}
	answer["seconds"] = w.best(3, func() error {
		answer["distance"] = diagram.Metric(metric).Distance(diagramOf(a), diagramOf(b))
		return nil
	})
	return answer, errors.Join(aErr, bErr)
}
