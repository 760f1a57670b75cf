package text

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

// checkShort compares whatever Short accepts with strconv, bit for bit.
func checkShort(t *testing.T, s string) (length int) {
	v, n := Short([]byte(s+strings.Repeat(" ", shortSpan)), '.')
	if n == 0 {
		return 0
	}
	if want, err := strconv.ParseFloat(s[:n], 64); err != nil || math.Float64bits(v) != math.Float64bits(want) {
		t.Fatalf("Short(%q) = %v from %d bytes, and strconv gives %v, %v", s, v, n, want, err)
	}
	return n
}

func TestShortIsExactlyRounded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	digits := func(n int) string { return strconv.Itoa(1e9 + random.IntN(1e9))[1 : 1+n] }
	for range 200_000 {
		s := "-"[:random.IntN(2)] + digits(1+random.IntN(7)) + "." + digits(random.IntN(9))
		if n := checkShort(t, s); n != len(s) {
			t.Fatalf("Short read %d bytes of %q", n, s)
		}
	}
}

func checkLong(t *testing.T, s string) (length int) {
	v, n := Long([]byte(s+strings.Repeat(" ", 64)), '.')
	if want, err := strconv.ParseFloat(s[:n], 64); n > 0 && (err != nil || math.Float64bits(v) != math.Float64bits(want)) {
		t.Fatalf("Long(%q) = %v from %d bytes, and strconv gives %v, %v", s, v, n, want, err)
	}
	return n
}

func TestLongIsExactlyRounded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		v := (1 + random.Float64()) * math.Pow10(random.IntN(16)-8)
		for _, s := range []string{fmt.Sprint(v), fmt.Sprintf("%.18e", -v)} {
			if n := checkLong(t, s); n != len(s) {
				t.Fatalf("Long read %d bytes of %q", n, s)
			}
		}
		checkLong(t, fmt.Sprint(1<<53+random.IntN(1<<10))+".5"[:random.IntN(3)]) // halfway between two floats
	}
}

func TestNumberTakesDecimalsOnly(t *testing.T) {
	for _, s := range []string{"", "-", "e", "0x10", "1_000", "inf", "nan", "1e999", "1.2.3", "1 "} {
		if v, ok := Number([]byte(s)); ok {
			t.Errorf("Number(%q) = %v", s, v)
		}
	}
}

// checkLines compares Lines with the plain way to cut a text.
func checkLines(t *testing.T, s string) {
	want := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(s), "\n")
	if want[len(want)-1] == "" {
		want = want[:len(want)-1]
	}
	var got []string
	lines := NewLines(t.Context(), iotest.HalfReader(strings.NewReader(s)))
	for line, ok := lines.Next(); ok; line, ok = lines.Next() {
		got = append(got, string(line))
	}
	if !slices.Equal(got, want) || lines.Err() != nil || lines.Number != len(want) {
		t.Fatalf("%.40q gave %d lines and %v, want %d", s, len(got), lines.Err(), len(want))
	}
}

func TestLinesAtTheEdgesOfBuffers(t *testing.T) {
	for _, edge := range []int{512, firstBuffer, MaxLine - 2} {
		for length := edge - 2; length <= edge+2; length++ {
			for _, ending := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
				checkLines(t, strings.Repeat("x", length)+ending+"y"+ending+"z")
			}
		}
	}
}

func TestLongLineIsRefused(t *testing.T) {
	lines := NewLines(t.Context(), io.MultiReader(strings.NewReader("a\n"), strings.NewReader(strings.Repeat("1", 2*MaxLine))))
	lines.Next()
	if _, ok := lines.Next(); ok || problem.ReasonOf(lines.Err()) != recording.TooLarge || !strings.Contains(lines.Err().Error(), "line 2") {
		t.Errorf("got %v, %v", ok, lines.Err())
	}
}

func gzipped(data []byte) []byte {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(data) // a Buffer does not fail
	w.Close()
	return packed.Bytes()
}

func TestGzipFaults(t *testing.T) {
	good := gzipped([]byte(strings.Repeat("1\n2\n3\n", 100)))
	noise := make([]byte, 1<<20) // a plausible start must buy no licence to expand later
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	flipped := slices.Clone(good)
	flipped[len(good)-6] ^= 1
	for reason, data := range map[recording.Reason][]byte{
		recording.Truncated: good[:len(good)-9],
		recording.Corrupt:   flipped,
		recording.TooLarge:  append(gzipped(noise), bytes.Repeat(gzipped(bytes.Repeat([]byte("0\n"), 1<<20)), 2000)...),
	} {
		stream, err := Open(bulktest.Write(t, t.TempDir(), "x.gz", data), UTF8)
		if err != nil {
			t.Fatal(err)
		}
		lines := stream.Lines(t.Context(), recording.Options{})
		for more := true; more; {
			_, more = lines.Next()
		}
		stream.Close()
		if err := lines.End(recording.Options{}); problem.ReasonOf(err) != reason || lines.Offset > int64(2*len(noise)) {
			t.Errorf("got %v after %d bytes, want %s", err, lines.Offset, reason)
		}
	}
}

func TestColumnsKeepWithinMemory(t *testing.T) {
	columns, rows := NewColumns(2, 10, 16_000, nil), 0
	var err error
	for ; err == nil; rows++ {
		err = columns.Append([]float64{float64(rows), -1, 7}, []int{0, 2})
	}
	first, second := columns.Samples(0), columns.Samples(1)
	if problem.ReasonOf(err) != recording.TooLarge || columns.Len() != 1000 || first.At(999) != 999 || second.At(0) != 7 {
		t.Errorf("%d rows, ending with %v, then %v", columns.Len(), first.At(columns.Len()-1), err)
	}
}

func FuzzText(f *testing.F) {
	for _, s := range []string{"-1234567.12345678", "0.1\r\n5.\r-0\n", "\xff\xfe1\x00\n\x00", string(gzipped([]byte("1\n")))} {
		f.Add(s)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, s string) {
		checkShort(t, s)
		checkLong(t, s)
		checkRow(t, s, 1+strings.Count(s, " "), 128)
		checkLines(t, s[:min(len(s), MaxLine)])
		stream, err := Open(bulktest.Write(t, dir, "fuzz", s), "")
		if err == nil {
			defer stream.Close()
			_, err = io.Copy(io.Discard, stream)
		}
		if err != nil && problem.ReasonOf(err) == recording.Unreadable {
			t.Errorf("refused without a reason: %v", err)
		}
	})
}
