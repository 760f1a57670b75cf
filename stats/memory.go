package stats

import (
	"github.com/dustin/go-humanize"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// What the work takes beside the samples themselves, in bytes.
const (
	bytesPerSample       = 4   // of a series that is at hand, for the places of its critical items
	bytesPerSorted       = 20  // of those that are sorted at a time, for the smallest gap
	bytesPerWindowSample = 128 // of trees that are kept up to date
	mostOfStreams        = 32 << 20

	bytesPerCycleSample   = 48  // of a series whose cycles are only two samples long
	bytesPerFeatureSample = 96  // of its views, their trees and their pairs
	bytesPerQuantile      = 40  // of a pair, in lists that grow
	bytesPerCritical      = 64  // of an item in trees
	bytesPerUnpaired      = 200 // of a valley while they are built and walked
)

// Memory returns about how many bytes the work on a series takes, going by its
// Length and Rate and by whether it has Blocks. It also returns the error that
// [Analyzer.Analyze] would, if the settings do not suit such a series.
func (a *Analyzer) Memory(in *Input) (int64, error) {
	s, err := a.newSubject(in)
	return s.memory(), err
}

// memory counts on a series as rough as white noise, two thirds of which is critical.
func (s *subject) memory() int64 { return s.memoryFor(int64(s.to-s.from)*2/3, 0) }

func (s *subject) memoryFor(criticalItems, unpaired int64) int64 {
	samples := int64(s.to - s.from)
	bytes := s.searchMemory() + min(samples*bytesPerSample, mostOfStreams) + min(samples, int64(s.windows.Length))*bytesPerWindowSample
	if s.Blocks == nil {
		bytes += samples * bytesPerSample
	}
	if s.analyzer.Settings.Quantiles {
		bytes += criticalItems / 2 * bytesPerQuantile
	}
	if s.analyzer.Settings.Cycles {
		bytes += samples * bytesPerCycleSample
	}
	if s.analyzer.Settings.Features {
		bytes += samples * bytesPerFeatureSample
	}
	if s.analyzer.Settings.Diagrams {
		bytes += criticalItems*bytesPerCritical + unpaired*bytesPerUnpaired
	}
	return bytes
}

// searchMemory is what the search for the smallest gap can use, within reason.
func (s *subject) searchMemory() int64 {
	samples := int64(s.to - s.from)
	return min(bytesPerSorted*max(samples/4, min(samples, 2<<20)), max(2*s.analyzer.Spare, 1<<20))
}

// checkMemory refuses a series that proves to need more than was set aside for it.
func (s *subject) checkMemory(unpaired int) error {
	need := s.memoryFor(int64(s.space.survey.CriticalItems), int64(unpaired))
	if s.Memory == 0 || need <= max(s.Memory, s.memory()) {
		return nil
	}
	return problem.Errorf(recording.OutOfMemory, "its %s critical items need about %s of memory to work in, more than {memory} leaves; "+
		"raise it, take a stretch with {from} and {to}, or do without {diagrams} and {quantiles}",
		plain.Count(s.space.survey.CriticalItems), humanize.IBytes(uint64(need)))
}
