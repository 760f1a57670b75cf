package stats

import (
	"fmt"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/stats/internal/baseline"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// A WalkComparison compares the up-trees of a dataset with the up-trees of unbiased
// Gaussian random walks of the same lengths. docs/random-walks.md explains the test.
type WalkComparison struct {
	// Differs reports whether the dataset can be told from such walks. For true walks it is
	// set in fewer than 1 of 20 cases, however the series of each recording are correlated.
	Differs bool

	// InDoubt reports that Differs is not set, although there are signs of a difference.
	// Either they come from so few recordings that they may be one accident, or equal values
	// alone may have caused them.
	InDoubt bool

	// TooShort reports that there is so little data that even a plain difference may be missed.
	TooShort bool

	// Each of these is 1 if the statistic is higher than in walks by more than chance
	// allows, −1 if it is lower by that much, and otherwise 0. LeafShare is about the share
	// of the bananas whose trails are both empty.
	CriticalFraction, MaxDepth, MeanLeafDepth, LongestTrail, LeafShare int

	Outside int // The series that are outside the range of walks in any of the five statistics.
	Coarse  int // The series that are rounded coarsely enough to change their trees.

	// LongestTrailRatio is the geometric mean of each series' longest trail ÷ a walk's.
	LongestTrailRatio float64

	// Walks is the summary that such walks have on average. It has the number of series, the
	// critical fraction, the mean depth ratio, the mean trails, and the longest trails as
	// shares of the maxima. Its other fields are not set.
	Walks Summary
}

// CompareWithWalks returns a comparison for each dataset, in the order of r.Summaries. It
// reads a few columns of series.parquet, once, and simulates nothing.
func (r *Results) CompareWithWalks() ([]WalkComparison, error) {
	if r.compareOnce == nil {
		return r.compareWithWalks()
	}
	comparisons, err := r.compareOnce()
	return slices.Clone(comparisons), err
}

func (r *Results) compareWithWalks() ([]WalkComparison, error) {
	tallies := map[string]*walkTally{}
	for _, s := range r.Summaries {
		tallies[s.Dataset] = new(walkTally)
	}
	for row, err := range rowsOf[comparedRow](r, seriesTable) {
		if err != nil {
			return nil, err
		}
		tally, known := tallies[row.Dataset]
		if !known {
			return nil, fmt.Errorf("%s: a series is of dataset %q, which the summary does not have", r.Dir, row.Dataset)
		}
		tally.add(&row)
	}
	var comparisons []WalkComparison
	for _, s := range r.Summaries {
		comparisons = append(comparisons, tallies[s.Dataset].comparison())
	}
	return comparisons, nil
}

// These constants set the test. Their false alarms were measured on simulated walks.
const (
	// maxZ is the number of standard deviations from which a statistic is outside the range
	// of walks. It is well above 2, because there are five statistics, and some are skewed.
	maxZ = 3

	// minItemsForOutside is the length from which a series can be outside that range. The
	// statistics of shorter walks take so few values that a large z-score is not rare.
	minItemsForOutside = 32

	// outsideShare is the share of true walks that are outside that range, at the worst length.
	outsideShare = 0.03

	// baselineError is allowed for in the mean of a z-score, however many recordings there
	// are. It is twice the largest standard error of the simulated means.
	baselineError = 0.1

	// doubtfulShare is the share of series outside the range that raises a doubt, even if it
	// proves nothing.
	doubtfulShare = 0.25

	// minDecisiveItems is the length from which the test finds correlated noise and noisy
	// sines reliably.
	minDecisiveItems = 2000

	// minCoarseRepeats is the share of repeated samples from which rounding can show in the
	// trees of a large dataset. A walk has it if it is rounded to an eighth of its typical step.
	minCoarseRepeats = 0.05

	// maxCoarseStep is the mean step of such a walk, in units of its smallest gap.
	maxCoarseStep = 6
)

// A comparedRow has the columns of series.parquet that the comparison needs.
type comparedRow struct {
	Dataset          string  `column:"dataset"`
	Record           string  `column:"record"`
	Epoch            *int    `column:"epoch" added:"2026-12-24"`
	Samples          int     `column:"samples"`
	MissingSamples   int     `column:"missing_samples"`
	Items            int     `column:"items"`
	CriticalItems    int     `column:"critical_items"`
	SmallestGap      float64 `column:"smallest_gap"`
	MinValue         float64 `column:"min_value"`
	MaxValue         float64 `column:"max_value"`
	TotalPersistence float64 `column:"total_persistence"`
	Bananas          int     `column:"up_bananas"`
	LeafBananas      int     `column:"up_leaf_bananas"`
	MaxDepthZ        float64 `column:"up_max_depth_z"`
	MeanLeafDepth    float64 `column:"up_mean_leaf_depth"`
	LongestInTrail   int     `column:"up_longest_in_trail"`
	LongestMidTrail  int     `column:"up_longest_mid_trail"`
}

func (row *comparedRow) recording() string {
	series := Series{Key: Key{Record: row.Record}, Epoch: row.Epoch}
	return series.recording()
}

// isCoarse reports whether many samples repeat the one before, or the series moves only a
// few levels at a time.
func (row *comparedRow) isCoarse() bool {
	present := row.Samples - row.MissingSamples
	if float64(present-row.Items) >= minCoarseRepeats*float64(present) {
		return true
	}
	// A series goes down and up again through each pair, and about once through its range.
	distance := 2*row.TotalPersistence + row.MaxValue - row.MinValue
	return row.Items >= minItemsForOutside && distance/float64(row.Items) < maxCoarseStep*row.SmallestGap
}

// walkScores are the z-scores of the critical items, the maximum depth, the mean leaf depth,
// the longest trail and the share of leaves.
type walkScores [5]float64

// A recordingSums holds sums over the series of one recording.
type recordingSums struct {
	series, items, outside float64
	scores                 walkScores
}

// A walkTally folds the rows of one dataset into its [WalkComparison].
type walkTally struct {
	counts     WalkComparison
	recordings byRecording[recordingSums]

	trailRatio                            geometricMean
	criticalFraction, inTrail, midTrail   mean // Of the walks.
	longestInFraction, longestMidFraction geometricMean
}

func (t *walkTally) add(row *comparedRow) {
	items := float64(row.Items)
	walk, details := baseline.Up(items), baseline.DetailsOf(row.Items)

	// Both ends of a walk are critical. Each other item is critical if the steps on its two
	// sides differ in sign, so the number of those items is binomial.
	inner := items - 2
	criticalItems := 2 + inner/2
	logTrailRatio := exact.Log(float64(max(row.LongestInTrail, row.LongestMidTrail))) - details.LogLongestTrail
	t.addScores(row, walkScores{
		numeric.Ratio(float64(row.CriticalItems)-criticalItems, math.Sqrt(inner)/2),
		row.MaxDepthZ,
		numeric.Ratio(row.MeanLeafDepth-walk.MeanLeafDepth, details.MeanLeafDepthSD),
		numeric.Ratio(logTrailRatio, details.LogLongestTrailSD),
		numeric.Ratio(float64(row.LeafBananas)/float64(row.Bananas)-details.LeafShare, details.LeafShareSD),
	})

	t.counts.Walks.Series++
	t.counts.Coarse += numeric.Bit(row.isCoarse())
	t.trailRatio.logs.add(logTrailRatio)
	t.criticalFraction.add(criticalItems / items)
	t.inTrail.add(details.MeanInTrail)
	t.midTrail.add(details.MeanMidTrail)
	t.longestInFraction.logs.add(details.LogLongestInShare)
	t.longestMidFraction.logs.add(details.LogLongestMidShare)
}

// addScores adds a series to its recording. A score that is NaN counts as 0, since it
// belongs to a series so short that all walks of its length are alike.
func (t *walkTally) addScores(row *comparedRow, scores walkScores) {
	sums := t.recordings.at(row.recording())
	sums.series++
	sums.items += float64(row.Items)
	var largest float64
	for k, z := range scores {
		if math.IsNaN(z) {
			continue
		}
		if row.Items < minItemsForOutside {
			z = min(max(z, -maxZ), maxZ)
		}
		sums.scores[k] += z
		largest = max(largest, math.Abs(z))
	}
	if largest > maxZ {
		sums.outside++
		t.counts.Outside++
	}
}

// comparison looks for two kinds of difference: a shift that the series share, and too many
// series outside the range of walks, whose shifts may cancel.
//
// Each recording counts as one series that has the means of its channels. A mean varies no
// more than one channel does, so the test holds for any correlation among the channels.
func (t *walkTally) comparison() WalkComparison {
	var total recordingSums
	for _, sums := range t.recordings.values {
		total.items += sums.items / sums.series
		total.outside += sums.outside / sums.series
		for k, z := range sums.scores {
			total.scores[k] += z / sums.series
		}
	}
	recordings := float64(len(t.recordings.values))

	c := t.counts
	significant := total.outside > maxOutsideByChance(recordings)
	for k, shift := range []*int{&c.CriticalFraction, &c.MaxDepth, &c.MeanLeafDepth, &c.LongestTrail, &c.LeafShare} {
		*shift = significantSign(total.scores[k]/recordings, recordings)
		significant = significant || *shift != 0
	}
	series := float64(c.Walks.Series)
	manyOutside := float64(c.Outside) > max(maxOutsideByChance(series), doubtfulShare*series)
	c.Differs = significant && !c.mayComeFromTies()
	c.InDoubt = !c.Differs && (significant || manyOutside)
	c.TooShort = total.items < minDecisiveItems
	c.LongestTrailRatio = t.trailRatio.value()

	c.Walks.CriticalFraction = t.criticalFraction.value()
	c.Walks.MaxDepthRatioMean = 1
	c.Walks.MeanInTrail = t.inTrail.value()
	c.Walks.MeanMidTrail = t.midTrail.value()
	c.Walks.LongestInMaximaFraction = t.longestInFraction.value()
	c.Walks.LongestMidMaximaFraction = t.longestMidFraction.value()
	return c
}

// mayComeFromTies reports whether the dataset may be a walk on a few levels, such as a walk
// of coin tosses. Its equal values change the trees, but not the turning points.
func (c *WalkComparison) mayComeFromTies() bool {
	return c.CriticalFraction == 0 && 2*c.Coarse > c.Walks.Series
}

// significantSign returns the sign of the mean of so many independent z-scores, or 0 if
// chance explains that mean.
func significantSign(mean, count float64) int {
	limit := maxZ * math.Sqrt(1/count+baselineError*baselineError)
	return numeric.Bit(mean > limit) - numeric.Bit(mean < -limit)
}

// maxOutsideByChance returns how many of so many independent walks may be outside the range
// by chance. The margin is such that about 1 in 100 sets of walks has more.
func maxOutsideByChance(walks float64) float64 {
	const (
		deviations = 2.5
		halfAWalk  = 0.5 // The correction for a count that is a whole number.
	)
	expected := outsideShare * walks
	return expected + deviations*math.Sqrt(expected) + halfAWalk
}
