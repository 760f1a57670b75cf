package exhibit

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"math"
	"strconv"
)

// A Rule picks one series of a dataset.
type Rule int

// These are the rules, in the order in which the report shows their picks. The first three
// go by the depth ratio, and the others serve a run that looks for cycles or peaks.
//
// A median cannot be found from the leaders of a run's parts, so a typical series is drawn
// by lot instead.
const (
	Deepest    Rule = iota // the highest ratio
	WalkLike               // the ratio nearest to 1
	Shallowest             // the lowest ratio

	TypicalCycles  // by lot, among the series whose cycles are not in doubt
	DoubtfulCycles // by lot, among the series whose cycles are in doubt
	WeakestCycles  // the lowest confidence among the series that have cycles
	MissingCycles  // by lot, among the series that have no cycles

	TypicalPeaks // by lot
	OtherPeaks   // by the opposite lot

	ruleCount
)

// minPreferredItems is the number of critical items below which a series is picked for its
// tree only if there is no larger series. The depth ratio of so small a series is mostly
// chance, and its tree has little to show.
const minPreferredItems = 100

// admits reports whether r can pick the series e at all.
func (r Rule) admits(e Entry) bool {
	switch r {
	case TypicalCycles:
		return e.Cycles == Clear
	case DoubtfulCycles:
		return e.Cycles == InDoubt
	case WeakestCycles:
		return e.Cycles == Clear || e.Cycles == InDoubt
	case MissingCycles:
		return e.Cycles == NotFound
	case TypicalPeaks, OtherPeaks:
		return e.Peaks
	}
	return true
}

// replaces reports whether the series e replaces the current leader under r. A series
// that is analyzed again replaces its own earlier exhibit.
func (r Rule) replaces(e Entry, leader *Exhibit) bool {
	if !r.admits(e) {
		return false
	}
	if leader == nil {
		return true
	}
	sameSeries := e.Record == leader.Record && e.ChannelIndex == leader.ChannelIndex
	return sameSeries || r.prefers(e, leader.Entry)
}

// prefers reports whether r ranks a before b. In a tie, it prefers the series that
// comes first in the tables.
func (r Rule) prefers(a, b Entry) bool {
	aIsLarge := a.CriticalItems >= minPreferredItems
	bIsLarge := b.CriticalItems >= minPreferredItems
	if r <= Shallowest && aIsLarge != bIsLarge {
		return aIsLarge
	}
	return cmp.Or(
		cmp.Compare(r.cost(a), r.cost(b)),
		cmp.Compare(a.Record, b.Record),
		cmp.Compare(a.ChannelIndex, b.ChannelIndex),
	) < 0
}

// cost returns a number that is lowest for the series that r prefers.
func (r Rule) cost(e Entry) float64 {
	switch r {
	case Deepest:
		return -e.DepthRatio
	case WalkLike:
		return math.Abs(e.DepthRatio - 1)
	case Shallowest:
		return e.DepthRatio
	case WeakestCycles:
		return e.Confidence
	case OtherPeaks:
		return -e.lot()
	}
	return e.lot()
}

// lot returns a number that looks random, but depends only on the name of the series.
func (e Entry) lot() float64 {
	digest := sha256.Sum256([]byte(e.Record + "/" + strconv.Itoa(e.ChannelIndex)))
	return float64(binary.BigEndian.Uint32(digest[:]))
}
