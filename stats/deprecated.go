package stats

import (
	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats/internal/measure"
)

// Memory returns how many bytes the work on a series takes at most, going by its
// Length and Rate and by whether it has Blocks. It also returns the error that
// [Analyzer.Analyze] would, if the settings do not suit such a series.
//
// Deprecated: The function banana.Analyze keeps to Options.Memory by itself.
func (a *Analyzer) Memory(in *Input) (int64, error) {
	work, err := a.Work(in)
	return bytesOf(work, in), err
}

// A Meter measures one series after another, and keeps its memory between
// them. The zero Meter is ready for use by one goroutine.
//
// Deprecated: Use [Analyzer.Analyze], which gives the same row straight from the samples.
type Meter struct {
	// Quantiles asks for the quartiles of lifetimes and midpoints, which take a sort.
	Quantiles bool

	stream    bananatree.Stream
	lifetimes measure.Lifetimes
}

// Measure returns the row of a series of two items or more, whose trees were
// built from its keys. The caller fills in its Key, Unit and SampleRate.
func (m *Meter) Measure(series *preprocess.Series, trees *bananatree.Series) Series {
	// The stream gives the pairs in the order of a run, and so the same sums to the last bit.
	m.lifetimes.Reset(m.Quantiles, len(series.Keys))
	m.stream.Start(bananatree.Ordinary, m.lifetimes.Add, nil)
	m.stream.Add(series.Keys, series.Values)
	if _, _, err := m.stream.Finish(); err != nil {
		// Its temporary file has failed. Measure cannot report that, but the trees have the pairs too.
		m.lifetimes.Reset(m.Quantiles, len(series.Keys))
		for birth, death := range trees.Intervals(bananatree.Ordinary) {
			m.lifetimes.Add([]bananatree.Interval{{Birth: series.Values[birth], Death: series.Values[death]}})
		}
	}
	up, down := trees.Shape()
	return seriesRow(&measure.Numbers{
		Samples: series.Samples, Missing: series.Missing, Items: series.Items, CriticalItems: len(series.Keys),
		SmallestGap: series.SmallestGap, Min: series.Min, Max: series.Max,
		Up: up, Down: down, Pairs: m.lifetimes.Statistics(),
	})
}
