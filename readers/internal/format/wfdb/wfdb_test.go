package wfdb

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/testkit/sharedtest"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

var (
	reader = bulktest.Reader(Open)
	nan    = math.NaN()
)

// files maps names to contents.
type files map[string]string

// save writes the files to a new folder and returns the path of its r.hea.
func save(t testing.TB, all files) string {
	dir := filepath.Join(t.TempDir(), "record")
	for name, content := range all {
		bulktest.Write(t, dir, name, content)
	}
	return filepath.Join(dir, "r.hea")
}

func shorts(values ...int16) string {
	p, _ := binary.Append(nil, binary.LittleEndian, values)
	return string(p)
}

func TestStorageFormats(t *testing.T) {
	for _, c := range []struct {
		format, data string
		want         []float64
	}{
		{"8 1 8 0 100", "\x01\x80\x7f", []float64{101, -27, 100}},
		{"16 1", "\x01\x02\xff\xff\x00\x80", []float64{513, -1, nan}},
		{"61 1", "\x02\x01\xff\xff\x80\x00", []float64{513, -1, nan}},
		{"24 1", "\x00\x80\xff\xff\xff\x7f\x00\x00\x80", []float64{-32768, 1<<23 - 1, nan}},
		{"32 1", "\x00\x80\xff\xff\x00\x00\x00\x80", []float64{-32768, nan}},
		{"32 1(-2147483648)", "\xff\xff\xff\x7f", []float64{1<<32 - 1}},
		{"80 1", "\x80\xff\x01\x00", []float64{0, 127, -127, nan}},
		{"160 1", "\x01\x80\xff\xff\x00\x00", []float64{1, 32767, nan}},
		{"212 1", "\xe3\x33\xf3\x00\x08", []float64{995, 1011, nan}},
		{"310 1", "\x02\xf8\xfc\xff\x00\x04", []float64{1, -2, -1, nan}},
		{"311 1", "\x01\xf8\x0f\x20\x01\xf8\x0f", []float64{1, -2, nan, 1, -2}},
		{"311 1", "\x01\x00\x00\xc0", []float64{1, 0, 0}}, // the top two bits are unused
		{"16+3 -2(1)", "abc\x05\x00", []float64{-2}},
	} {
		t.Run(c.format, func(t *testing.T) {
			for _, length := range []int{0, len(c.want)} {
				header := fmt.Sprintf("r 1 250 %d\nr.dat %s", length, c.format)
				reader.Load(t, save(t, files{"r.hea": header, "r.dat": c.data})).Holds(t, c.want)
			}
			header := fmt.Sprintf("r 1 250 %d\nr.dat %s", len(c.want), c.format)
			reader.Refuses(t, save(t, files{"r.hea": header, "r.dat": c.data[:len(c.data)-1]}), recording.Truncated, "r.dat")
		})
	}
}

// encode stores a flat stream of ten-bit samples.
func encode(format int, flat []int) (p []byte) {
	le := binary.LittleEndian
	padded := append(slices.Clone(flat), 0, 0)
	for i := 0; i < len(flat); i++ {
		a, b, c := uint32(padded[i]), uint32(padded[i+1]), uint32(padded[i+2])
		switch format {
		case 16:
			p = le.AppendUint16(p, uint16(a))
		case 24:
			p = append(p, byte(a), byte(a>>8), byte(a>>16))
		case 212:
			p, i = append(p, byte(a), byte(a>>8&15|b>>8<<4), byte(b)), i+1
		case 310:
			p, i = le.AppendUint16(le.AppendUint16(p, uint16(a&1023<<1|c<<11)), uint16(b&1023<<1|c>>5<<11)), i+2
		case 311:
			p, i = le.AppendUint32(p, a&1023|b&1023<<10|c&1023<<20), i+2
		}
	}
	return p
}

// Groups straddle signals and frames, and the files are several blocks long.
func TestFramesAcrossBlocks(t *testing.T) {
	const frames = 30_001
	perFrame := []int{1, 4, 2}
	random := rand.New(rand.NewPCG(1, 2))
	var flat []int
	want, sums := make([][]float64, len(perFrame)), make([]int, len(perFrame))
	for range frames {
		for s, n := range perFrame {
			for range n {
				v := random.IntN(1023) - 511
				flat, want[s], sums[s] = append(flat, v), append(want[s], float64(v)), sums[s]+v
			}
		}
	}
	for _, format := range []int{16, 24, 212, 310, 311} {
		header := fmt.Sprintf("r 3 100 %d\n", frames)
		for s, n := range perFrame {
			header += fmt.Sprintf("r.dat %dx%d 1 0 0 0 %d\n", format, n, int16(sums[s]))
		}
		result := reader.Load(t, save(t, files{"r.hea": header, "r.dat": string(encode(format, flat))}))
		result.Holds(t, want...)
		result.Warns(t)
		if rate := result.Series[1].Rate; rate != 400 {
			t.Errorf("four samples per frame come at %g Hz", rate)
		}
	}
}

func TestLayouts(t *testing.T) {
	for _, c := range []struct {
		name, header string
		want         [][]float64
		warnings     []string
	}{
		{"longer than declared", "r 1 1 2\na 16 1", [][]float64{{1, 2}}, nil},
		{"whole frames only", "r 1\na 16x4 1", [][]float64{{1, 2, 3, 4}}, nil},
		{"shortest file decides", "r 2\na 16 1\nb 80 1", [][]float64{{1, 2}, {7, 8}}, nil},
		{"file named again later", "r 3\na 16 1\nb 80 1\na 16 1", [][]float64{{1, 3}, {7, 8}, {2, 4}}, nil},
		{"no data", "r 3 1 2\n~ 16 1\nnone 0 1\nb 80 1", [][]float64{{nan, nan}, {nan, nan}, {7, 8}}, nil},
		{"differences for each signal", "r 2 1 2\na 8 1 8 0 10 24\na 8 1(0) 8 5", [][]float64{{11, 13}, {5, 5}}, nil},
		{"skew", "r 2 1 3\na 16:2 1 0 0 0 9\na 16:9 1", [][]float64{{5, nan, nan}, {nan, nan, nan}}, nil},
		{"skew of differences", "r 1 1 3\na 8:1 1 0 0 0 5", [][]float64{{1, 3, nan}}, nil},
		{"skew in frames", "r 1\na 16x2:3 1", [][]float64{{5, 6, nan, nan, nan, nan}}, []string{"rounded to whole frames"}},
		{"uncalibrated", "r 1 1 1\na 16 0", [][]float64{{0.005}}, []string{"signal 0: uncalibrated"}},
		{"wrong checksum", "r 2 1 1\na 16 1 0 0 0 1 0 I\na 16 1 0 0 0 1 0 II", [][]float64{{1}, {2}}, []string{`signal "II": the checksum`}},
		{"checksum modulo 65536", "r 1 1 1\na 16 1 0 0 0 -65535", [][]float64{{1}}, nil},
		{"no length, no checksum", "r 1\nb 80 1 0 0 0 99", [][]float64{{7, 8}}, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			result := reader.Load(t, save(t, files{"r.hea": c.header, "a": shorts(1, 2, 3, 4, 5, 6), "b": "\x87\x88"}))
			result.Holds(t, c.want...)
			result.Warns(t, c.warnings...)
		})
	}
}

func TestNoSignals(t *testing.T) {
	record, err := Open(save(t, files{"r.hea": "r 0 250 1000"}), recording.Options{})
	if err != nil || len(record.Header().Channels) != 0 {
		t.Errorf("got %+v, %v", record, err)
	}
}

func TestFLAC(t *testing.T) {
	stream := string(bulktest.FLAC(t, 16, 16, []int32{1, 2, 3, 4, 5, 6}, []int32{-1, -2, -32768, -4, -5, -6}))
	unsized := stream[:22] + "\x00\x00\x00\x00" + stream[26:]
	for _, data := range []string{stream, unsized} {
		for _, header := range []string{
			"r 2 1 2\nf 516x2+1 1 0 0 0 14\nf 516x2+1 1",
			"r 2\nf 516x2+1 1\nf 516x2+1 1",
		} {
			result := reader.Load(t, save(t, files{"r.hea": header, "f": data}))
			result.Holds(t, []float64{2, 3, 4, 5}, []float64{-2, nan, -4, -5})
			result.Warns(t)
		}
		reader.Refuses(t, save(t, files{"r.hea": "r 2 1 7\nf 516\nf 516", "f": data}), recording.Truncated, "holds 6")
		reader.Refuses(t, save(t, files{"r.hea": "r 2 1 40000000\nf 516\nf 516", "f": data}), recording.Truncated, "40000000")
	}
	for header, cause := range map[string]string{
		"r 1\nf 516":          "2 channels of 16 bits",
		"r 2\nf 508\nf 508":   "declares 2 of 8",
		"r 2\nf 516x2\nf 516": "samples per frame",
	} {
		reader.Refuses(t, save(t, files{"r.hea": header, "f": stream}), recording.Corrupt, cause)
	}
}

func TestRealRecords(t *testing.T) {
	folders := []string{"wfdb", "physionet"}
	if testing.Short() {
		folders = folders[:1] // it has every format, and far fewer samples
	}
	for _, folder := range folders {
		if warnings := reader.MatchesExpected(t, folder, ".hea"); len(warnings) > 0 {
			t.Errorf("%s: %q", folder, warnings)
		}
	}
}

// The reference readers disagree on this record. It is the same file as
// test01_00s_frame, with the first signal three samples early.
func TestRealSkewBesideFrames(t *testing.T) {
	load := func(name string) []recording.Series {
		result := reader.Load(t, sharedtest.Path(t, "data", "wfdb", name+".hea"))
		result.Warns(t)
		return result.Series
	}
	got, plain := load("test01_00s_skewframe"), load("test01_00s_frame")
	plain[0].Samples.Int32 = append(plain[0].Samples.Int32[3:], -32768, -32768, -32768)
	for i := range plain {
		if !slices.Equal(got[i].Samples.Int32, plain[i].Samples.Int32) {
			t.Errorf("signal %d differs", i)
		}
	}
}

// FuzzOpen varies a header, one that it may name as a segment, and a signal file.
func FuzzOpen(f *testing.F) {
	data := []byte(shorts(1, -2, 3, -32768, 5, 6, 7, 8, 9, 10, 11, 12))
	for _, format := range []string{"0", "8", "16x2:1+2", "24", "32", "61", "80", "160", "212", "310x2", "311"} {
		plain := fmt.Sprintf("s 2 360/1(0) 2 0:00\nd %[1]s 200(3)/mV 12 0 1 5 0 I\n# note\nd %[1]s -1e2 12 7 1 5 0 II\n", format)
		f.Add(plain, "", data)
		f.Add("r/3 2 360 7\ns 2\n~ 3\ns 2\n", plain, data)
		f.Add("r/3 2 360\nl 0\nt 1\ns 2\n", plain, data)
	}
	f.Add("r 1\nd 516+1\n", "", bulktest.FLAC(f, 16, 16, []int32{1, 2, 3}))

	dir := filepath.Dir(save(f, files{"l.hea": "l 2 360 0\n~ 0 1 0 0 0 0 0 II\n~ 0 1 0 0 0 0 0 I", "t.hea": "t 1 360 1\nd 80 5 0 0 0 0 0 I"}))
	f.Fuzz(func(t *testing.T, header, segment string, data []byte) {
		bulktest.Write(t, dir, "s.hea", segment)
		bulktest.Write(t, dir, "d", data)
		path := bulktest.Write(t, dir, "r.hea", header)
		reader.Survives(t, path)
		headers, signalFiles, _ := Parts(path)
		for _, part := range slices.Concat(headers, signalFiles) {
			if !strings.HasPrefix(part, dir+string(filepath.Separator)) {
				t.Errorf("%s is outside the record's folder", part)
			}
		}
	})
}

// BenchmarkRead reads records of the shapes of PTB and MIT-BIH, with checksums.
func BenchmarkRead(b *testing.B) {
	for _, c := range []struct{ format, signals, frames int }{{16, 12, 115_200}, {212, 2, 650_000}} {
		b.Run(fmt.Sprintf("%dxformat%d", c.signals, c.format), func(b *testing.B) {
			header := fmt.Sprintf("r %d 1000 %d\n", c.signals, c.frames) +
				strings.Repeat(fmt.Sprintf("r.dat %d 1000 16 0 0 0 0 lead\n", c.format), c.signals)
			reader.Benchmark(b, save(b, files{"r.hea": header, "r.dat": string(encode(c.format, make([]int, c.signals*c.frames)))}))
		})
	}
}
