package surrogate

import (
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
)

// A worker has the memory in which one goroutine draws and measures surrogates.
type worker struct {
	random random
	values []float64
	fft    *fourier.QuarterWaveFFT // It is nil until the model spectrum needs it.

	scan   preprocess.Scan
	stream bananatree.Stream
	keys   [batchSize]float64
}

// batchSize is how many critical items go to the tree at a time. They stay in the cache.
const batchSize = 1024

// buffer returns room for a surrogate of so many samples.
func (w *worker) buffer(samples int) []float64 {
	w.values = slices.Grow(w.values[:0], samples)[:samples]
	return w.values
}

// A tieBreaking says which of two equal values is the lower.
type tieBreaking int

const (
	byPosition tieBreaking = iota // The earlier value is the lower.
	byNoise                       // Each item is raised by less than maxNoise.
)

// maxNoise is too small to reverse a step of 1, even where floats are so large that the
// sum is rounded.
const maxNoise = 0.125

// measure returns the statistics of a surrogate. A constant surrogate has no tree, and its
// statistics are 0.
func (w *worker) measure(values []float64, ties tieBreaking) (Statistics, error) {
	w.scan.Reset(&preprocess.Samples{Float64: values})
	if w.scan.Items < 2 {
		return Statistics{}, nil
	}
	w.stream.Start(bananatree.Ordinary, nil, nil)
	for batch := range slices.Chunk(w.scan.Index, batchSize) {
		keys := w.keys[:len(batch)]
		for k, i := range batch {
			keys[k] = values[i]
		}
		if ties == byNoise {
			for k := range keys {
				keys[k] += float64(maxNoise * w.random.uniform())
			}
		}
		w.stream.Add(keys, keys)
	}
	shape, _, err := w.stream.Finish()
	return StatisticsOf(w.scan.Items, len(w.scan.Index), shape), err
}
