// Package bulktest holds the checks that the tests of the binary formats share.
package bulktest

import (
	"cmp"
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/recording"
)

// A Reader is a format's Open function.
type Reader func(path string, opt recording.Options) (recording.Record, error)

// A Result holds the series and the warnings that reading a record gave.
type Result struct {
	Series   []recording.Series
	Warnings []string
}

// Write stores data under name in dir, making folders, and returns the path.
func Write[T string | []byte](t testing.TB, dir, name string, data T) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(data), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// These limit the memory that a bad file can make a reader allocate.
const (
	maxRefusalBytes = 12 << 20 // in total, for a file that is refused
	fuzzSampleBytes = 4 << 20  // Options.MaxMemory for an arbitrary file
	maxFuzzBytes    = 64 << 20 // in total, for an arbitrary file
)

// readAll reads all channels, and checks that they agree with the header.
func (open Reader) readAll(t testing.TB, path string, maxMemory int64) (result Result, err error) {
	t.Helper()
	warn := func(message string) { result.Warnings = append(result.Warnings, message) }
	record, err := open(path, recording.Options{Warn: warn, MaxMemory: maxMemory})
	if err != nil {
		return result, err
	}
	channels := record.Header().Channels
	if result.Series, err = record.Read(t.Context(), indices(channels)); err != nil {
		return result, err
	}
	if len(result.Series) != len(channels) {
		t.Fatalf("%d series for %d channels", len(result.Series), len(channels))
	}
	for i, s := range result.Series {
		validText := utf8.ValidString(s.Name) && utf8.ValidString(s.Unit)
		validRate := numeric.IsFinite(s.Rate) && s.Rate >= 0
		if s.Index != i || !validText || !validRate {
			t.Fatalf("channel %d is described as %+v", i, s.Channel)
		}
		if s.Err != nil {
			continue
		}
		promised := channels[i].Length
		keptPromise := promised == s.Length || promised == recording.Unknown
		if int64(s.Samples.Len()) != s.Length || !keptPromise {
			t.Fatalf("channel %d has %d samples; Open said %d and Read %d", i, s.Samples.Len(), promised, s.Length)
		}
		if !hasFiniteRange(&s.Samples) {
			t.Fatalf("channel %d has gain %g and baseline %g", i, s.Samples.Gain, s.Samples.Baseline)
		}
	}
	return result, nil
}

// hasFiniteRange reports whether the differences between the physical values of
// integer samples are finite.
func hasFiniteRange(s *recording.Samples) bool {
	if len(s.Int32) == 0 {
		return true
	}
	return numeric.IsFinite(s.Physical(slices.Max(s.Int32)) - s.Physical(slices.Min(s.Int32)))
}

// Load reads a good record. It also checks that each channel is the same when it is
// read alone into reused memory, or in blocks, and that cancellation and a lack of
// memory stop the read.
func (open Reader) Load(t testing.TB, path string) Result {
	t.Helper()
	result, err := open.readAll(t, path, 0)
	if err != nil {
		t.Fatal(err)
	}
	var spares sampleio.Spares
	record, err := open(path, recording.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, s := range result.Series {
		spares.Keep([]recording.Series{{Samples: recording.Samples{
			Int32: garbageLike(s.Samples.Int32), Float32: garbageLike(s.Samples.Float32), Float64: garbageLike(s.Samples.Float64),
		}}}, math.MaxInt64)
		alone, err := record.Read(sampleio.WithSpares(t.Context(), &spares), []int{i})
		if err != nil {
			t.Fatal(err)
		}
		if !sameSamples(&alone[0].Samples, &s.Samples) {
			t.Errorf("channel %d differs when it is read alone", i)
		}
		const channelsInBlocks = 4 // Checking more would only make wide records slow.
		if blocks, ok := record.(sampleio.BlockReader); ok && s.Err == nil && i < channelsInBlocks {
			checkBlocks(t, blocks, &s)
		}
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := record.Read(cancelled, indices(record.Header().Channels)); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled read gave %v", err)
	}
	if _, err := open.readAll(t, path, 1); problem.ReasonOf(err) != recording.TooLarge {
		t.Errorf("a read in one byte of memory gave %v", err)
	}
	return result
}

// checkBlocks checks that ranges of a channel, read in blocks, agree with the series s.
func checkBlocks(t testing.TB, record sampleio.BlockReader, s *recording.Series) {
	t.Helper()
	n := int(s.Length)
	for _, span := range [][2]int{{0, n}, {n / 3, n}, {n / 2, n - n/5}, {min(1, n), min(2, n)}, {n - min(1, n), n}} {
		var got recording.Samples
		for block, err := range record.Blocks(t.Context(), s.Index, int64(span[0]), int64(span[1])) {
			if err != nil {
				t.Fatal(err)
			}
			got = sampleio.Join(got, block)
		}
		if !sameValues(values(&got), values(new(s.Samples.Slice(span[0], span[1])))) {
			t.Errorf("samples %v of channel %d differ when they are read in blocks", span, s.Index)
		}
	}
}

// garbageLike returns a slice as long as samples, filled with a value that shows if
// a reader fails to overwrite it.
func garbageLike[T int32 | float32 | float64](samples []T) []T {
	return slices.Repeat([]T{123_456_789}, len(samples))
}

// Refuses checks that a record is refused for the reason, with a message that
// contains cause, and in little memory.
func (open Reader) Refuses(t testing.TB, path string, reason recording.Reason, cause string) {
	t.Helper()
	var err error
	if bytes := allocated(func() { _, err = open.readAll(t, path, 0) }); bytes > maxRefusalBytes {
		t.Errorf("the refusal took %d bytes", bytes)
	}
	if err == nil || problem.ReasonOf(err) != reason || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %s: %v\nwant %s: …%s…", problem.ReasonOf(err), err, reason, cause)
	}
}

// Survives checks that an arbitrary file is either read consistently or refused with
// a reason, and that this takes a bounded amount of memory.
func (open Reader) Survives(t testing.TB, path string) {
	t.Helper()
	var err error
	if bytes := allocated(func() { _, err = open.readAll(t, path, fuzzSampleBytes) }); bytes > maxFuzzBytes {
		t.Errorf("reading took %d bytes", bytes)
	}
	if _, ok := errors.AsType[*recording.Error](err); err != nil && !ok {
		t.Errorf("refused without a reason: %v", err)
	}
}

// Benchmark measures opening a record and reading the wanted channels. It reads all
// channels if none is given.
func (open Reader) Benchmark(b *testing.B, path string, wanted ...int) {
	samples := 0
	for b.Loop() {
		record, err := open(path, recording.Options{})
		if err != nil {
			b.Fatal(err)
		}
		if wanted == nil {
			wanted = indices(record.Header().Channels)
		}
		series, err := record.Read(b.Context(), wanted)
		if err != nil {
			b.Fatal(err)
		}
		for _, s := range series {
			samples += s.Samples.Len()
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(samples), "ns/sample")
}

// Holds checks the physical values of all channels, with NaN for a missing one.
func (r Result) Holds(t testing.TB, want ...[]float64) {
	t.Helper()
	if len(r.Series) != len(want) {
		t.Fatalf("%d channels, want %d", len(r.Series), len(want))
	}
	for i, w := range want {
		if got := values(&r.Series[i].Samples); !sameValues(got, w) {
			t.Errorf("channel %d has %d values %v, want %d values %v", i, len(got), got[:min(len(got), 20)], len(w), w[:min(len(w), 20)])
		}
	}
}

// Warns checks that there is one warning for each phrase, which contains that phrase.
func (r Result) Warns(t testing.TB, phrases ...string) {
	t.Helper()
	if !slices.EqualFunc(r.Warnings, phrases, strings.Contains) {
		t.Errorf("the warnings are %q, want %q", r.Warnings, phrases)
	}
}

// indices returns the index of every channel.
func indices(channels []recording.Channel) (all []int) {
	for i := range channels {
		all = append(all, i)
	}
	return all
}

// values returns the physical values of the samples.
func values(s *recording.Samples) []float64 {
	physical := make([]float64, s.Len())
	for i := range physical {
		physical[i] = s.At(i)
	}
	return physical
}

// sameValues reports whether a and b are equal, where NaN equals NaN.
func sameValues(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return cmp.Compare(x, y) == 0 })
}

// sameSamples compares integer samples as they are stored, and floats by their values.
func sameSamples(a, b *recording.Samples) bool {
	if !slices.Equal(a.Int32, b.Int32) {
		return false
	}
	return b.Int32 != nil || sameValues(values(a), values(b))
}

// allocated returns the bytes that the program allocates while f runs.
func allocated(f func()) uint64 {
	total := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(total)
	before := total[0].Value.Uint64()
	f()
	metrics.Read(total)
	return total[0].Value.Uint64() - before
}
