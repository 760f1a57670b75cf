package baseline

import (
	"math"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// Details are the figures of walks of one length that a comparison of a whole dataset needs
// beside a [Walk].
type Details struct {
	MeanLeafDepthSD float64

	// These are the mean and the standard deviation of the logarithm of the length of the
	// longest trail of either kind. The logarithm is nearly normal, and the length is not.
	LogLongestTrail, LogLongestTrailSD float64

	// These are the mean and the standard deviation of the share of the bananas that are leaves.
	LeafShare, LeafShareSD float64

	MeanInTrail, MeanMidTrail float64

	// These are the means of the logarithms of the longest trails as shares of the maxima,
	// over the walks in which the share is not 0.
	LogLongestInShare, LogLongestMidShare float64
}

// DetailsOf returns the details of the up-trees of walks of so many items.
func DetailsOf(items int) Details {
	n := float64(items)
	i := search(n)
	switch {
	case i == 0:
		return table[0].details
	case i == len(table):
		return extrapolateDetails(n)
	}
	a, b := table[i-1].details, table[i].details
	t := exact.Log(n/table[i-1].items) / exact.Log(table[i].items/table[i-1].items)
	line := func(x, y float64) float64 { return x + float64(t*(y-x)) }
	return Details{
		MeanLeafDepthSD:    line(a.MeanLeafDepthSD, b.MeanLeafDepthSD),
		LogLongestTrail:    line(a.LogLongestTrail, b.LogLongestTrail),
		LogLongestTrailSD:  line(a.LogLongestTrailSD, b.LogLongestTrailSD),
		LeafShare:          line(a.LeafShare, b.LeafShare),
		LeafShareSD:        line(table[i-1].leafShareSD(n), table[i].leafShareSD(n)),
		MeanInTrail:        line(a.MeanInTrail, b.MeanInTrail),
		MeanMidTrail:       line(a.MeanMidTrail, b.MeanMidTrail),
		LogLongestInShare:  line(a.LogLongestInShare, b.LogLongestInShare),
		LogLongestMidShare: line(a.LogLongestMidShare, b.LogLongestMidShare),
	}
}

// extrapolateDetails returns the details for a length beyond the last row of the table.
// The longest trails grow as √n, so their shares of the maxima shrink as √n.
func extrapolateDetails(items float64) Details {
	last := table[len(table)-1]
	logGrowth := exact.Log(items/last.items) / 2
	d := last.details
	d.LeafShareSD = last.leafShareSD(items)
	d.LogLongestTrail += logGrowth
	d.LogLongestInShare -= logGrowth
	d.LogLongestMidShare -= logGrowth
	return d
}

// leafShareSD converts the deviation of the row r to walks of another length, in proportion to 1 ÷ √n.
func (r row) leafShareSD(items float64) float64 {
	return float64(r.details.LeafShareSD * math.Sqrt(r.items/items))
}
