package bulk

import (
	"github.com/dustin/go-humanize"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// Compression, gaps and repeated segments let a few bytes stand for any number
// of samples. A record may have freeSamples in all its channels together, and
// samplesPerByte more for each byte of its files.
const (
	freeSamples    = 100_000_000
	samplesPerByte = 1000
)

// CheckLength returns an error if a record claims too many samples. The arguments
// are the length of its longest channel, the total length of its channels, and the
// size of its files. The lengths are floats so that products of a header's numbers
// cannot overflow.
func CheckLength(longest, total float64, bytes int64) error {
	if longest > recording.MaxSamples {
		return problem.Errorf(recording.TooLarge, "a series of %.0f samples is beyond the limit of %d",
			longest, recording.MaxSamples)
	}
	if limit := freeSamples + samplesPerByte*float64(bytes); total > limit {
		return problem.Errorf(recording.TooLarge, "%.0f samples from %d bytes are beyond the limit of %.0f for that size",
			total, bytes, limit)
	}
	return nil
}

// CheckMemory returns an error if opt does not allow so many bytes of samples.
func CheckMemory(bytes int64, opt recording.Options) error {
	if opt.MaxMemory > 0 && bytes > opt.MaxMemory {
		return problem.Errorf(recording.TooLarge, "the samples need %s of memory, and %s are allowed (see {memory})",
			humanize.IBytes(uint64(bytes)), humanize.IBytes(uint64(opt.MaxMemory)))
	}
	return nil
}

// Select returns a series without samples for each wanted channel. It returns an
// error if the indices are invalid, or if the samples would not fit in the memory.
func Select(channels []recording.Channel, wanted []int, opt recording.Options) ([]recording.Series, error) {
	series := make([]recording.Series, len(wanted))
	var bytes int64
	for i, index := range wanted {
		ascends := i == 0 || index > wanted[i-1]
		if index < 0 || index >= len(channels) || !ascends {
			return nil, problem.Errorf(recording.Unreadable, "channels %v are not an ascending choice among %d", wanted, len(channels))
		}
		series[i].Channel = channels[index]
		bytes += channels[index].Memory
	}
	if err := CheckMemory(bytes, opt); err != nil {
		return nil, err
	}
	return series, nil
}
