package stats

import (
	"math"
	"strings"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/stats/internal/baseline"
	"github.com/banana-tda/banana/stats/internal/measure"
)

// A Key names a series. Tables are in order of dataset, record and channel index.
type Key struct {
	Dataset      string `column:"dataset" doc:"Name of the dataset, or local for paths given without --dataset"`
	Record       string `column:"record" doc:"Path of the recording, relative to the dataset's folder or else as given; it uses / and has no extension for WFDB"`
	ChannelIndex int    `column:"channel_index" doc:"Position of the signal in its record, counted from 0"`
	Channel      string `column:"channel" doc:"Name of the signal, which may be empty and need not be unique"`
}

// A Series is a row of series.parquet.
type Series struct {
	Key
	Unit       string  `column:"unit,nullable" doc:"Physical unit of the values; null if the file names none"`
	SampleRate float64 `column:"sample_rate_hz" doc:"Samples per second; null if neither the file nor --sample-rate gives it"`

	Samples          int     `column:"samples" doc:"Number of samples as recorded, including the missing samples"`
	MissingSamples   int     `column:"missing_samples" doc:"Number of samples that are NaN, infinite, marked invalid or in a gap"`
	Items            int     `column:"items" doc:"Number of values that are left once missing samples are dropped and each run of equal samples is merged"`
	CriticalItems    int     `column:"critical_items" doc:"Number of items that are an endpoint, a local minimum or a local maximum"`
	CriticalFraction float64 `column:"critical_fraction" doc:"critical_items ÷ items"`
	SmallestGap      float64 `column:"smallest_gap" doc:"Smallest non-zero difference between any two values"`
	MinValue         float64 `column:"min_value" doc:"Lowest value"`
	MaxValue         float64 `column:"max_value" doc:"Highest value"`

	Up               Tree    `column:"up_"`
	Down             Tree    `column:"down_"`
	BaselineMaxDepth float64 `column:"baseline_max_depth" doc:"Mean up_max_depth of unbiased random walks with as many items"`

	Features

	Group string `column:"group,nullable" added:"2026-12" doc:"In a table of many series, the id or the number of the row, which also follows the # in record; otherwise null"`
	Label string `column:"label,nullable" added:"2026-12" doc:"The label of the epoch, or else the class that --label or the format gives the record; null if there is neither"`
	Notes string `column:"notes,nullable" added:"2026-12" doc:"The notes on how this series was read and the warnings about it, one per line; null if there are none"`

	Rhythm `added:"2026-12"`

	Warnings   string `column:"warnings,nullable" added:"2026-12-24" doc:"Only the warnings among the notes, which say that the result may be wrong; null if there are none"`
	Epoch      *int   `column:"epoch" added:"2026-12-24" doc:"With --epochs or --events, the number of the epoch, which also follows the @ in record; otherwise null"`
	StartIndex *int   `column:"start_index" added:"2026-12-24" doc:"Index of the first sample that was analyzed, counted from 0 in the recording"`
	Start      Moment `column:"start_" added:"2026-12-24" doc:"the first analyzed sample"`
}

// recording returns the name of the recording that the series comes from. That is its
// record, except that all epochs of a recording give the same name.
func (s *Series) recording() string {
	at := strings.LastIndexByte(s.Record, '@')
	if s.Epoch == nil || at < 0 {
		return s.Record
	}
	return s.Record[:at]
}

// A Structure is the shape of one banana tree. It counts every banana, the
// root banana and those of hooks included.
type Structure struct {
	Bananas            int     `column:"bananas" doc:"Number of bananas in the tree, including the root banana and the bananas of hooks"`
	LeafBananas        int     `column:"leaf_bananas" doc:"Number of bananas whose trails are both empty"`
	MaxDepth           int     `column:"max_depth" doc:"Largest depth of a banana, which is the number of bananas that enclose it"`
	MeanLeafDepth      float64 `column:"mean_leaf_depth" doc:"Mean depth of the leaf bananas"`
	MeanInTrail        float64 `column:"mean_in_trail" doc:"Number of maxima on in-trails ÷ bananas"`
	MeanMidTrail       float64 `column:"mean_mid_trail" doc:"Number of maxima on mid-trails ÷ bananas"`
	LongestInTrail     int     `column:"longest_in_trail" doc:"Largest number of maxima strictly inside one in-trail"`
	LongestMidTrail    int     `column:"longest_mid_trail" doc:"Largest number of maxima strictly inside one mid-trail"`
	LongestInFraction  float64 `column:"longest_in_fraction" doc:"longest_in_trail ÷ critical_items"`
	LongestMidFraction float64 `column:"longest_mid_fraction" doc:"longest_mid_trail ÷ critical_items"`

	LongestInMaximaFraction  float64 `column:"longest_in_maxima_fraction" added:"2026-12" doc:"longest_in_trail ÷ bananas, which have one maximum each; this is the measure that the paper uses"`
	LongestMidMaximaFraction float64 `column:"longest_mid_maxima_fraction" added:"2026-12" doc:"longest_mid_trail ÷ bananas"`
}

// A Tree is the shape of one banana tree, and the comparison of that shape with the
// same tree of unbiased random walks.
type Tree struct {
	Structure
	MaxDepthRatio         float64 `column:"max_depth_ratio" doc:"max_depth ÷ its mean over walks with as many items"`
	MaxDepthRatioCritical float64 `column:"max_depth_ratio_critical" doc:"max_depth ÷ its mean over walks with as many critical items"`
	MaxDepthZ             float64 `column:"max_depth_z" doc:"Number of standard deviations by which max_depth exceeds its mean over walks with as many items"`
	MeanLeafDepthRatio    float64 `column:"mean_leaf_depth_ratio" doc:"mean_leaf_depth ÷ its mean over walks with as many items"`
	LongestInRatio        float64 `column:"longest_in_ratio" doc:"longest_in_trail ÷ its mean over walks with as many items"`
	LongestMidRatio       float64 `column:"longest_mid_ratio" doc:"longest_mid_trail ÷ its mean over walks with as many items"`
}

// Features describe the ordinary pairs of a series, in its physical unit. The lifetime
// of a pair is its death value minus its birth value, and its midpoint is halfway
// between the two values.
type Features struct {
	OrdinaryPairs      int     `column:"ordinary_pairs" doc:"Number of pairs of a local minimum and the local maximum at which it dies"`
	TotalPersistence   float64 `column:"total_persistence" doc:"Sum of the lifetimes l = death − birth of the ordinary pairs; 0 with no pairs"`
	MaxPersistence     float64 `column:"max_persistence" doc:"Longest lifetime of an ordinary pair; null with no pairs"`
	PersistenceEntropy float64 `column:"persistence_entropy" doc:"−Σ p ln p, where p = l ÷ Σl; null with no pairs"`
	NormalizedEntropy  float64 `column:"normalized_entropy" doc:"persistence_entropy ÷ ln ordinary_pairs, from 0 to 1; null with fewer than two pairs"`
	SquaredPersistence float64 `column:"lifetime_sum_squares" doc:"Sum of the squared lifetimes; 0 with no pairs"`

	Lifetime Distribution `column:"lifetime_" doc:"the lifetimes"`
	Midpoint Distribution `column:"midpoint_" doc:"the midpoints (birth + death) ÷ 2"`
}

// A Distribution describes one number over the ordinary pairs.
type Distribution struct {
	Mean     float64 `column:"mean" doc:"Mean of %s; null with no pairs"`
	SD       float64 `column:"std" doc:"Standard deviation of %s, dividing by their number; null with no pairs"`
	Skewness float64 `column:"skewness" doc:"Skewness of %s, which is their third central moment ÷ std³; null if they are all equal"`
	P25      float64 `column:"p25" doc:"Lower quartile of %s, interpolated linearly; null without --quantiles"`
	Median   float64 `column:"median" doc:"Median of %s; null without --quantiles"`
	P75      float64 `column:"p75" doc:"Upper quartile of %s; null without --quantiles"`
}

// seriesRow returns the row for the numbers of a series. The caller fills in what
// describes the series, such as its key.
func seriesRow(n *measure.Numbers) Series {
	items := float64(n.Items)
	itemsOfSimilarWalk := baseline.ItemsFor(n.CriticalItems)
	upWalk := baseline.Up(items)
	return Series{
		SampleRate:       math.NaN(),
		Samples:          n.Samples,
		MissingSamples:   n.Missing,
		Items:            n.Items,
		CriticalItems:    n.CriticalItems,
		CriticalFraction: float64(n.CriticalItems) / items,
		SmallestGap:      n.SmallestGap,
		MinValue:         n.Min,
		MaxValue:         n.Max,
		Up:               treeOf(structureOf(n.Up, n.CriticalItems), upWalk, baseline.Up(itemsOfSimilarWalk)),
		Down:             treeOf(structureOf(n.Down, n.CriticalItems), baseline.Down(items), baseline.Down(itemsOfSimilarWalk)),
		BaselineMaxDepth: upWalk.MaxDepth,
		Features: Features{
			OrdinaryPairs:      n.Pairs.Count,
			TotalPersistence:   n.Pairs.Total,
			MaxPersistence:     n.Pairs.Max,
			PersistenceEntropy: n.Pairs.Entropy,
			NormalizedEntropy:  n.Pairs.NormalizedEntropy,
			SquaredPersistence: n.Pairs.SumOfSquares,
			Lifetime:           Distribution(n.Pairs.Lifetime),
			Midpoint:           Distribution(n.Pairs.Midpoint),
		},
		Rhythm:     noRhythm(),
		StartIndex: new(0),
		Start:      Moment{Seconds: math.NaN()},
	}
}

// structureOf returns the columns for a tree of so many critical items.
func structureOf(shape bananatree.Shape, criticalItems int) Structure {
	longestIn, longestMid := float64(shape.LongestInTrail), float64(shape.LongestMidTrail)
	return Structure{
		Bananas:            shape.Bananas,
		LeafBananas:        shape.LeafBananas,
		MaxDepth:           shape.MaxDepth,
		MeanLeafDepth:      shape.MeanLeafDepth,
		MeanInTrail:        shape.MeanInTrail,
		MeanMidTrail:       shape.MeanMidTrail,
		LongestInTrail:     shape.LongestInTrail,
		LongestMidTrail:    shape.LongestMidTrail,
		LongestInFraction:  numeric.Ratio(longestIn, float64(criticalItems)),
		LongestMidFraction: numeric.Ratio(longestMid, float64(criticalItems)),

		LongestInMaximaFraction:  numeric.Ratio(longestIn, float64(shape.Bananas)),
		LongestMidMaximaFraction: numeric.Ratio(longestMid, float64(shape.Bananas)),
	}
}

// treeOf compares a structure with walks of as many items, and with walks of as many
// critical items.
func treeOf(s Structure, walk, criticalWalk baseline.Walk) Tree {
	depth := float64(s.MaxDepth)
	return Tree{
		Structure:             s,
		MaxDepthRatio:         numeric.Ratio(depth, walk.MaxDepth),
		MaxDepthRatioCritical: numeric.Ratio(depth, criticalWalk.MaxDepth),
		MaxDepthZ:             numeric.Ratio(depth-walk.MaxDepth, walk.MaxDepthSD),
		MeanLeafDepthRatio:    numeric.Ratio(s.MeanLeafDepth, walk.MeanLeafDepth),
		LongestInRatio:        numeric.Ratio(float64(s.LongestInTrail), walk.LongestInTrail),
		LongestMidRatio:       numeric.Ratio(float64(s.LongestMidTrail), walk.LongestMidTrail),
	}
}

// WalkDepth returns the mean and the standard deviation of the maximum depth of a tree,
// over unbiased random walks of so many items.
func WalkDepth(items float64) (mean, deviation float64) {
	walk := baseline.Up(items)
	return walk.MaxDepth, walk.MaxDepthSD
}
