package main

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/generate"
)

func newRand() *rand.Rand { return rand.New(rand.NewPCG(1, 1)) }

// writeSeries writes a synthetic series to a file. The names are noise, local-worst,
// cut-worst, and walk-μ for any drift μ.
func writeSeries(name, items, path string) error {
	n, err := strconv.Atoi(items)
	if err != nil {
		return err
	}
	var values []float64
	switch name {
	case "noise":
		values = generate.WhiteNoise(newRand(), n)
	case "local-worst":
		values = generate.LocalWorstCase(n)
	case "cut-worst":
		values = generate.CutWorstCase(n)
	default:
		mu, err := strconv.ParseFloat(strings.TrimPrefix(name, "walk-"), 64)
		if err != nil {
			return fmt.Errorf("no series is called %q", name)
		}
		values = generate.Walk(newRand(), n, mu, 1)
	}
	data, err := binary.Append(nil, binary.LittleEndian, values)
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o666)
}

// readSeries reads a file of little-endian float64 values.
func readSeries(path string) ([]float64, error) {
	data, err := os.ReadFile(path)
	values := make([]float64, len(data)/8)
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
	}
	return values, err
}

// timeBuilds times building the trees of all the series. It builds the series in
// turn, so that the branch predictor cannot memorize a short series.
func timeBuilds(paths []string) (figures, error) {
	all := make([][]float64, len(paths))
	for k, path := range paths {
		var err error
		if all[k], err = readSeries(path); err != nil {
			return nil, err
		}
	}
	var w stopwatch
	var trees bananatree.Series
	const repeats = 4 // as many as bench/trees.py gives GUDHI
	seconds := w.best(repeats, func() error {
		for _, values := range all {
			if err := trees.Reset(values); err != nil {
				return err
			}
			trees.Shape()
		}
		return nil
	})
	return figures{"build": seconds}, w.err
}
