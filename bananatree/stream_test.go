package bananatree

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
)

// spillEarly makes even a short stack go to the temporary file.
func spillEarly(t *testing.T) {
	before := spillSize
	t.Cleanup(func() { spillSize = before })
	spillSize = 3
}

func criticalValues(values []float64) (critical []float64) {
	var f compactForm
	f.build(values)
	for _, i := range f.index[f.hooks[left]+1 : f.hooks[right]] {
		critical = append(critical, values[i])
	}
	return critical
}

// streamOf passes keys through s in batches of the given size. The value of each item is
// its index.
func streamOf(s *Stream, kind Kind, keys []float64, size int, ties func(int) uint32) (pairs []Interval, shape Shape, err error) {
	s.Start(kind, func(some []Interval) { pairs = append(pairs, some...) }, ties)
	values := make([]float64, len(keys))
	for i := range values {
		values[i] = float64(i)
	}
	for from := 0; from < len(keys); from += size {
		to := min(from+size, len(keys))
		s.Add(keys[from:to], values[from:to])
	}
	shape, _, err = s.Finish()
	return pairs, shape, err
}

func checkStream(t *testing.T, s *Stream, keys []float64, ties func(int) uint32, want *Series) {
	t.Helper()
	up, down := want.Shape()
	for kind, wantShape := range []Shape{up, down} {
		var wantPairs, first []Interval
		for birth, death := range want.Intervals(Kind(kind)) {
			wantPairs = append(wantPairs, Interval{int32(birth), int32(death), float64(birth), float64(death)})
		}
		for _, size := range []int{1, 2, 3, 8, 5000} {
			pairs, shape, err := streamOf(s, Kind(kind), keys, size, ties)
			if size == 1 {
				first = pairs
			}
			byBirth := slices.SortedFunc(slices.Values(pairs), func(a, b Interval) int { return int(a.BirthItem - b.BirthItem) })
			if err != nil || shape != wantShape || !slices.Equal(byBirth, wantPairs) || !slices.Equal(pairs, first) {
				t.Fatalf("%v in pieces of %d: %v, %+v and %v; want %+v and %v, of %v", Kind(kind), size, err, shape, pairs, wantShape, wantPairs, keys)
			}
		}
	}
}

func TestStreamFindsWhatABuildDoes(t *testing.T) {
	spillEarly(t)
	rng, s := rand.New(rand.NewPCG(23, 24)), new(Stream)
	for _, kind := range SeriesKinds {
		for _, n := range []int{2, 3, 4, 5, 9, 40, 41, 300, 3000} {
			keys := criticalValues(kind.Make(rng, max(n, 10))[:n])
			want, _ := New(keys)
			checkStream(t, s, keys, nil, want)
		}
	}
}

func TestStreamBreaksTiesAsItIsTold(t *testing.T) {
	spillEarly(t)
	rng, s := rand.New(rand.NewPCG(25, 26)), new(Stream)
	for n := 2; n < 200; n++ {
		keys, noisy, noise := make([]float64, n), make([]float64, n), make([]uint32, n)
		for i := range keys {
			keys[i], noise[i] = float64(3*((i+n/2)%2)+rng.IntN(3)), rng.Uint32N(4)
			noisy[i] = keys[i] + float64(noise[i])/4
		}
		want, _ := New(noisy)
		checkStream(t, s, keys, func(item int) uint32 { return noise[item] }, want)
	}
}

func TestStreamReportsAFailedTemporaryFile(t *testing.T) {
	spillEarly(t)
	nest, folder := make([]float64, 100), t.TempDir()
	for i := range nest {
		nest[i] = float64((len(nest) - i) * (1 - i%2*2))
	}
	for _, c := range []struct {
		folder string
		fails  bool
	}{{folder, false}, {filepath.Join(folder, "absent"), true}} {
		t.Setenv("TMPDIR", c.folder)
		t.Setenv("TMP", c.folder)
		_, _, err := streamOf(new(Stream), Ordinary, nest, 10, nil)
		if left, _ := os.ReadDir(folder); (err != nil) != c.fails || len(left) > 0 {
			t.Errorf("in %s: %v, and %d files are left", c.folder, err, len(left))
		}
	}
}
