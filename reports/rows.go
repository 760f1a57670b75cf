package reports

import (
	"iter"
	"math"
	"path/filepath"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/reports/internal/chart"
	"github.com/banana-tda/banana/stats"
)

// readColumns yields the rows of a table of a result. It reads only the columns that Row has.
func readColumns[Row any](r *stats.Results, table string) iter.Seq2[Row, error] {
	return stats.ReadRows[Row](filepath.Join(r.Dir, table))
}

// These are the tables of which the reports read only some columns.
const (
	seriesTable = "series.parquet"
	peaksTable  = "peaks.parquet"
)

// seriesColumns has the columns of series.parquet that the reports show. They are about a
// third of all its columns, and are named as in [stats.Series].
type seriesColumns struct {
	stats.Key
	Unit             string  `column:"unit,nullable"`
	SampleRate       float64 `column:"sample_rate_hz"`
	Samples          int     `column:"samples"`
	Items            int     `column:"items"`
	CriticalItems    int     `column:"critical_items"`
	CriticalFraction float64 `column:"critical_fraction"`
	BaselineMaxDepth float64 `column:"baseline_max_depth"`
	OrdinaryPairs    int     `column:"ordinary_pairs"`

	Up treeColumns `column:"up_"`
	stats.Rhythm

	Label      string `column:"label,nullable"`
	Notes      string `column:"notes,nullable"`
	Warnings   string `column:"warnings,nullable"`
	Epoch      *int   `column:"epoch"`
	StartIndex *int   `column:"start_index"`
}

type treeColumns struct {
	Bananas         int     `column:"bananas"`
	MaxDepth        int     `column:"max_depth"`
	MaxDepthRatio   float64 `column:"max_depth_ratio"`
	MaxDepthZ       float64 `column:"max_depth_z"`
	MeanInTrail     float64 `column:"mean_in_trail"`
	MeanMidTrail    float64 `column:"mean_mid_trail"`
	LongestInTrail  int     `column:"longest_in_trail"`
	LongestMidTrail int     `column:"longest_mid_trail"`
	LongestInRatio  float64 `column:"longest_in_ratio"`
	LongestMidRatio float64 `column:"longest_mid_ratio"`
}

// A seriesRow is what the reports know about one series.
type seriesRow struct {
	seriesColumns
	peaks peakTotals
}

// A seriesID identifies a series within a result.
type seriesID struct {
	Dataset      string `column:"dataset"`
	Record       string `column:"record"`
	ChannelIndex int    `column:"channel_index"`
}

func (s *seriesColumns) id() seriesID { return seriesID{s.Dataset, s.Record, s.ChannelIndex} }

// recording returns the name of the series' record, without the number of its epoch.
func (s *seriesColumns) recording() string {
	at := strings.LastIndexByte(s.Record, '@')
	if s.Epoch == nil || at < 0 {
		return s.Record
	}
	return s.Record[:at]
}

// warnings returns the warnings about the series, one a line. A release that lacks the
// columns start_index and warnings does not tell the two apart, so all its notes count.
func (s *seriesColumns) warnings() string {
	if s.StartIndex == nil {
		return s.Notes
	}
	return s.Warnings
}

// cycleCount returns the number of marked cycles, which is 0 if the run looked for none.
func (s *seriesColumns) cycleCount() int {
	if s.Cycles == nil {
		return 0
	}
	return *s.Cycles
}

// hasLabels reports whether any series has a label. If the table cannot be read, it
// reports false, and leaves the error to the comparison with walks.
func hasLabels(r *stats.Results) bool {
	type labelColumn struct {
		Label string `column:"label,nullable"`
	}
	for row, err := range readColumns[labelColumn](r, seriesTable) {
		if err != nil || row.Label != "" {
			return err == nil
		}
	}
	return false
}

// peakTotals sums up the peaks of one or more series.
type peakTotals struct {
	unit            string // of one series; add leaves it as it is
	count           int
	sum, highest    float64 // of the prominences
	widthsInSamples float64 // the sum of the widths
}

func (t *peakTotals) add(other peakTotals) {
	t.count += other.count
	t.sum += other.sum
	t.highest = max(t.highest, other.highest)
	t.widthsInSamples += other.widthsInSamples
}

func (t peakTotals) meanProminence() float64 { return numeric.Ratio(t.sum, float64(t.count)) }

func (t peakTotals) meanWidth() float64 { return numeric.Ratio(t.widthsInSamples, float64(t.count)) }

func (t peakTotals) maxProminence() float64 {
	if t.count == 0 {
		return math.NaN()
	}
	return t.highest
}

// readPeaks returns the totals of each series that has peaks. It also adds the prominences
// of a series to its course, if it has one.
func readPeaks(r *stats.Results, courses map[seriesID]*chart.Course) (map[seriesID]*peakTotals, error) {
	type peakColumns struct {
		Series     seriesID
		Index      int     `column:"peak_index"`
		Prominence float64 `column:"prominence"`
		Width      float64 `column:"width_samples"`
	}
	bySeries := map[seriesID]*peakTotals{}
	var (
		current seriesID // the series of the previous row
		totals  *peakTotals
		course  *chart.Course
	)
	for row, err := range readColumns[peakColumns](r, peaksTable) {
		if err != nil {
			return nil, err
		}
		if totals == nil || row.Series != current {
			current = row.Series
			totals = new(peakTotals)
			course = courses[current]
			bySeries[current] = totals
		}
		totals.add(peakTotals{count: 1, sum: row.Prominence, highest: row.Prominence, widthsInSamples: row.Width})
		if course != nil {
			course.Add(row.Index, row.Prominence)
		}
	}
	return bySeries, nil
}
