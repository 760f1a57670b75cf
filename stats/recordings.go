package stats

import (
	"hash/maphash"
	"math"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// The channels and the epochs of one recording are not independent, so whatever states an
// uncertainty about a dataset counts recordings, and not series.

// A byRecording holds a value for each recording. It keeps hashes in place of the names,
// which can be long. The zero byRecording is empty.
type byRecording[T any] struct {
	values []T // In the order in which the recordings first appear.
	places map[uint64]int
}

var recordingSeed = maphash.MakeSeed()

// at returns the value of a recording. The pointer is valid until the next call.
func (b *byRecording[T]) at(recording string) *T {
	if b.places == nil {
		b.places = map[uint64]int{}
	}
	hash := maphash.String(recordingSeed, recording)
	place, known := b.places[hash]
	if !known {
		place = len(b.values)
		b.places[hash] = place
		b.values = append(b.values, *new(T))
	}
	return &b.values[place]
}

// minIntervalRecordings is the fewest recordings whose spread gives a useful interval.
const minIntervalRecordings = 5

// jackknifeInterval returns a 95% interval for the mean of positive numbers, given the part
// that each recording has in that mean. Both ends are NaN if there are too few recordings.
//
// The jackknife leaves out each recording in turn, and takes the standard error from the
// spread of the means that remain. Unlike the bootstrap it needs no random numbers, and
// takes linear time. It works on logarithms, so that the interval stays positive.
func jackknifeInterval(whole mean, recordings []mean) (low, high float64) {
	if len(recordings) < minIntervalRecordings {
		return math.NaN(), math.NaN()
	}
	center := whole.value()
	var squares float64
	for _, part := range recordings {
		rest := mean{whole.sum - part.sum, whole.count - part.count}
		change := exact.Log(rest.value() / center)
		squares += float64(change * change)
	}
	count := float64(len(recordings))
	standardError := math.Sqrt(squares * (count - 1) / count)
	factor := exp(studentQuantile(count-1) * standardError)
	return center / factor, center * factor
}

// studentQuantile returns the 97.5% quantile of Student's t distribution, by its series in
// the inverse of the degrees of freedom. From 4 degrees on, the error is below 0.001.
// Unlike Gonum's quantile, it has the same bits on every processor.
func studentQuantile(degrees float64) float64 {
	var sum float64
	for _, coefficient := range [...]float64{1.589534, 2.555850, 2.822499, 2.372271, 1.959964} {
		sum = sum/degrees + coefficient
	}
	return sum
}
