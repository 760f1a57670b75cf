package bulk

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// byHand decodes the integer at the start of p, a byte at a time.
func byHand(e Encoding, p []byte) int64 {
	digits := slices.Clone(p[:e.Width])
	if !e.BigEndian {
		slices.Reverse(digits)
	}
	v := int64(int8(digits[0]))
	if e.Unsigned {
		v = int64(digits[0]) - 128
	}
	for _, b := range digits[1:] {
		v = 256*v + int64(b)
	}
	return v
}

func eachEncoding(widths []int, f func(Encoding)) {
	for _, width := range widths {
		for flags := range 4 {
			f(Encoding{Width: width, BigEndian: flags&1 != 0, Unsigned: flags&2 != 0})
		}
	}
}

func noise(n int) []byte {
	p := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(p)
	return p
}

func TestInt32sAtEveryLengthAndAlignment(t *testing.T) {
	data := noise(4096)
	eachEncoding([]int{1, 2, 3, 4}, func(e Encoding) {
		for _, channels := range []int{1, 2, 3, 6, 12} {
			stride := channels * e.Width
			for n := 1; n <= 70; n++ {
				for start := range 8 {
					src := slices.Clip(data[start:][:(n-1)*stride+e.Width])
					got, want := make([]int32, start+n+1), make([]int32, start+n+1)
					var wantSum int32
					for i := range n {
						want[start+i] = int32(byHand(e, src[i*stride:]))
						wantSum += want[start+i]
					}
					if sum := e.Int32s(got[start:start+n], src, stride); sum != wantSum || !slices.Equal(got, want) {
						t.Fatalf("%+v, stride %d, start %d: got %v and sum %d, want %v and %d", e, stride, start, got, sum, want, wantSum)
					}
					// The plain loop, which the vector routine leaves only a few samples.
					clear(got)
					if sum := e.gather(got[start:start+n], data[start:], stride); sum != wantSum || !slices.Equal(got, want) {
						t.Fatalf("%+v, stride %d, start %d: the plain loop gives %v and sum %d", e, stride, start, got, sum)
					}
				}
			}
		}
	})
}

func TestFractions(t *testing.T) {
	eachEncoding([]int{5, 6, 7, 8}, func(e Encoding) {
		got := make([]float64, 50)
		src := noise(len(got) * e.Width)
		if exact := e.Fractions(got, src, e.Width); exact != (e.Width < 7) {
			t.Errorf("%+v: exact is %v", e, exact)
		}
		for i, v := range got {
			if want := float64(byHand(e, src[i*e.Width:])) / float64(uint64(1)<<(8*e.Width-1)); v != want {
				t.Fatalf("%+v: sample %d is %g, want %g", e, i, v, want)
			}
		}
	})
}

func TestScan(t *testing.T) {
	data := noise(3*BlockSize + 100)
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	file, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()

	for _, unit := range []int{1, 9, BlockSize + 1} {
		var got []byte
		err := file.Scan(t.Context(), 5, file.Size-5, unit, func(block []byte) error {
			if len(got)%unit != 0 || len(block) > max(unit, BlockSize) {
				t.Errorf("unit %d: a block of %d bytes starts at %d", unit, len(block), len(got))
			}
			got = append(got, block...)
			return nil
		})
		if err != nil || !bytes.Equal(got, data[5:]) {
			t.Errorf("unit %d: %d bytes, %v", unit, len(got), err)
		}
	}
	// As when a file shrinks between Open and Read.
	err = file.Scan(t.Context(), 0, file.Size+1, 1, func([]byte) error { return nil })
	if problem.ReasonOf(err) != recording.Truncated {
		t.Errorf("reading past the end gave %v", err)
	}
	if _, err := Open(t.TempDir()); err == nil {
		t.Error("a folder was opened")
	}
}

func TestCheckLength(t *testing.T) {
	for _, c := range []struct {
		longest, total float64
		bytes          int64
		ok             bool
	}{
		{2e9, 2e9, 4e9, true},
		{2e9 + 1, 2e9 + 1, 4e9, false},
		{1e6, 1e8 + 1e6, 1000, true},
		{1e6, 1e8 + 1e6 + 1, 1000, false},
	} {
		if err := CheckLength(c.longest, c.total, c.bytes); (err == nil) != c.ok {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestSelectRefusesABadChoice(t *testing.T) {
	for _, wanted := range [][]int{{-1}, {2}, {1, 0}, {0, 0}} {
		if _, err := Select(make([]recording.Channel, 2), wanted, recording.Options{}); err == nil {
			t.Errorf("%v was accepted", wanted)
		}
	}
}

func BenchmarkInt32s(b *testing.B) {
	for _, c := range []struct{ width, channels int }{{2, 1}, {2, 12}, {3, 2}, {4, 1}, {4, 6}} {
		b.Run(fmt.Sprintf("%dx%dbit", c.channels, 8*c.width), func(b *testing.B) {
			src, stride := noise(BlockSize), c.width*c.channels
			dst := make([]int32, len(src)/stride)
			for b.Loop() {
				Encoding{Width: c.width}.Int32s(dst, src, stride)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(dst)), "ns/sample")
		})
	}
}
