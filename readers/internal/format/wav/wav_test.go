package wav

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/go-audio/audio"
	audiowav "github.com/go-audio/wav"

	"github.com/banana-tda/banana/internal/base/testkit/sharedtest"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

var reader = bulktest.Reader(Open)

type goodFile struct {
	name    string
	data    []byte
	want    []float64
	warning []string
}

// goodFiles returns files of one channel.
func goodFiles() []goodFile {
	le, be := little(), big()
	shorts, halves := []int16{-32768, 16384, 0}, []float64{-1, 0.5, 0}
	format, data := le.format(tagInteger, 1, 2), le.chunk("data", shorts)
	floats, ints := []float32{-1, 0.5, 0}, []int32{-1 << 31, 1 << 30, 0}
	nan := math.NaN()
	return []goodFile{
		{"plain", le.file(format, data), halves, nil},
		{"RIFX", be.file(be.format(tagInteger, 1, 2), be.chunk("data", shorts)), halves, nil},
		{"RF64", rf64(6, format, le.sized("data", unknownSize, shorts), le.chunk("LIST", shorts)), halves, nil},
		{"RF64 overrules the short size", rf64(6, format, le.sized("data", 2, shorts)), halves, nil},
		{"streamed RF64", rf64(0, format, le.sized("data", unknownSize, shorts)), halves, nil},
		{"streamed with ones", le.sized("RIFF", unknownSize, []byte("WAVE"), format, le.sized("data", unknownSize, shorts)), halves, nil},
		{"streamed with zeros", le.sized("RIFF", 0, []byte("WAVE"), format, le.sized("data", 0, shorts)), halves, nil},
		{"data first", le.file(data, format), halves, nil},
		{"odd chunks around", le.file(le.chunk("JUNK", byte(1)), format, le.chunk("bext", [3]byte{}), data, le.chunk("LIST", [5]byte{})), halves, nil},
		{"forgotten pad", le.file(format, le.sized("LIST", 1, byte(1)), data), halves, nil},
		{"format of 18 bytes", le.file(le.chunk("fmt ", le.fields(tagInteger, 1, 2, 16), uint16(0)), data), halves, nil},
		{"8 bits and a pad", le.file(le.format(tagInteger, 1, 1), le.chunk("data", []byte{0, 192, 128})), halves, nil},
		{"24 bits in 32", le.file(le.chunk("fmt ", le.fields(tagInteger, 1, 4, 24)), le.chunk("data", ints)), halves, nil},
		{"40 bits", le.file(le.format(tagInteger, 1, 5), le.chunk("data", []byte{1, 0, 0, 0, 0, 0, 0, 0, 0, 128})), []float64{0x1p-39, -1}, nil},
		{"64 bits", be.file(be.format(tagInteger, 1, 8), be.chunk("data", []int64{-1 << 63, 1})), []float64{-1, 0x1p-63}, nil},
		{"extensible integers", le.file(le.extensible(uint32(tagInteger)), le.chunk("data", ints)), halves, nil},
		{"extensible floats", le.file(le.extensible(uint32(tagFloat)), le.chunk("data", floats)), halves, nil},
		{"RIFX tag of 4 bytes", be.file(be.extensible(uint32(tagFloat)), be.chunk("data", floats)), halves, nil},
		{"RIFX tag of 2 bytes", be.file(be.extensible(uint16(tagFloat), uint16(0)), be.chunk("data", floats)), halves, nil},
		{"float64", be.file(be.format(tagFloat, 1, 8), be.chunk("data", []float64{0.1, math.Inf(1), 7})), []float64{0.1, nan, 7}, nil},
		{"µ-law", le.file(le.format(tagMuLaw, 1, 1), le.chunk("data", []byte{0xFF, 0xFE, 0x80, 0x00})),
			[]float64{0, 8. / 32768, 32124. / 32768, -32124. / 32768}, nil},
		{"A-law", le.file(le.format(tagALaw, 1, 1), le.chunk("data", []byte{0xD5, 0x55, 0xAA, 0x2A})),
			[]float64{8. / 32768, -8. / 32768, 32256. / 32768, -32256. / 32768}, nil},

		{"rounded", le.file(le.format(tagInteger, 1, 8), le.chunk("data", int64(math.MaxInt64))), []float64{1}, []string{"rounded"}},
		{"SoX", le.piped(format, soxSize, shorts), halves, nil},
		{"SoX with a pad", le.piped(le.format(tagInteger, 1, 1), soxSize, []byte{0, 192, 128, 0}), halves, nil},
		{"SoX with no pad", le.piped(le.format(tagInteger, 1, 1), soxSize, []byte{0, 192}), halves[:2], nil},
		{"SoX with 24 bits", be.piped(be.format(tagInteger, 1, 3), soxSize-1, []byte{64, 0, 0, 0}), halves[1:2], nil},
		{"half a frame", le.file(format, le.chunk("data", shorts, byte(9))), halves, []string{"1 of its 2 bytes"}},
		{"stale size", le.file(format, data, make([]byte, 100)), halves, []string{"100 bytes after"}},
		{"no block alignment", le.file(le.chunk("fmt ", le.fields(tagInteger, 1, 2, 16)[:12], uint16(0), uint16(16)), data), halves, []string{"frames of 2 bytes"}},
	}
}

func TestGoodFiles(t *testing.T) {
	for _, c := range goodFiles() {
		t.Run(c.name, func(t *testing.T) {
			result := reader.Load(t, save(t, c.data))
			result.Holds(t, c.want)
			result.Warns(t, c.warning...)
			if !Match(c.data) || result.Series[0].Rate != 8000 {
				t.Errorf("Match is %v, and the rate %g", Match(c.data), result.Series[0].Rate)
			}
		})
	}
}

func TestBadFiles(t *testing.T) {
	le := little()
	format, data := le.format(tagInteger, 1, 2), le.chunk("data", []int16{1, 2, 3, 4})
	fields := le.fields(tagInteger, 1, 2, 16)
	for _, c := range []struct {
		data   []byte
		reason recording.Reason
		cause  string
	}{
		{nil, recording.Empty, "empty"},
		{le.file(format, le.chunk("data")), recording.Empty, "no samples"},
		{le.file(format, le.chunk("data"), le.chunk("LIST", [8]byte{})), recording.Empty, "no samples"},
		{[]byte("RIFF\x04\x00\x00\x00AVI "), recording.Corrupt, "not a WAV file"},
		{le.file(format), recording.Corrupt, "no data chunk"},
		{le.file(data), recording.Corrupt, "no format chunk"},
		{le.file(le.chunk("fmt ", fields[:14]), data), recording.Corrupt, "has 14 bytes"},
		{le.file(le.format(tagExtensible, 1, 2), data), recording.Corrupt, "needs 40"},
		{le.file(le.format(tagInteger, 0, 2), data), recording.Corrupt, "0 channels"},
		{le.file(le.chunk("fmt ", fields[:4], uint32(0), fields[8:]), data), recording.Corrupt, "rate of 0"},
		{le.file(le.chunk("fmt ", fields[:12], uint16(4), uint16(16)), data), recording.Corrupt, "block alignment of 4"},
		{le.file(le.chunk("ds64", uint64(0)), format, data), recording.Corrupt, "ds64"},
		{le.file(le.format(0x11, 1, 2), data), recording.Unsupported, "ADPCM"},
		{le.file(le.extensible(uint32(0x55)), data), recording.Unsupported, "MPEG"},
		{le.file(le.format(tagFloat, 1, 2), data), recording.Unsupported, "float samples of 16 bits"},
		{le.file(le.format(tagInteger, 1, 9), data), recording.Unsupported, "72 bits"},
		{le.file(format, le.sized("data", 4e9, int16(1))), recording.Truncated, "2000000000 frames, and the file holds 1"},
		{le.file(format, le.sized("data", 0x7FFFF000, int16(1))), recording.Truncated, "written to a pipe"},
		{le.piped(format, soxSize-2, int16(1)), recording.Truncated, "1073739775 frames"},
		{le.piped(format, math.MaxInt32, int16(1)), recording.Truncated, "1073741823 frames"},
		{le.piped(format, soxSize), recording.Empty, "no samples"},
		{rf64(math.MaxUint64, format, le.sized("data", unknownSize, int16(1))), recording.Truncated, "holds 1"},
		{le.file(slices.Repeat(le.chunk("JUNK"), maxChunks), format, data), recording.TooLarge, "chunks"},
	} {
		t.Run(c.cause, func(t *testing.T) { reader.Refuses(t, save(t, c.data), c.reason, c.cause) })
	}
}

func TestEveryCutIsTruncated(t *testing.T) {
	le := little()
	whole := le.file(le.chunk("JUNK", [3]byte{}), le.extensible(uint32(tagFloat)), le.chunk("data", []float32{1, 2}))
	for size := 1; size < len(whole); size++ {
		reader.Refuses(t, save(t, whole[:size]), recording.Truncated, "")
	}
}

func TestFilesOfGoAudio(t *testing.T) {
	const channels, frames = 5, 30_000 // several blocks
	random := rand.New(rand.NewPCG(1, 2))
	for _, bits := range []int{8, 16, 24, 32} {
		half := int64(1) << (bits - 1)
		buffer := &audio.IntBuffer{Format: &audio.Format{NumChannels: channels, SampleRate: 44100}}
		want := make([][]float64, channels)
		for i := range channels * frames {
			v := random.Int64N(2*half) - half
			want[i%channels] = append(want[i%channels], float64(v)/float64(half))
			if bits == 8 {
				v += half
			}
			buffer.Data = append(buffer.Data, int(v))
		}
		file, err := os.Create(filepath.Join(t.TempDir(), "x.wav"))
		if err != nil {
			t.Fatal(err)
		}
		encoder := audiowav.NewEncoder(file, 44100, bits, channels, tagInteger)
		encoder.Metadata = &audiowav.Metadata{Title: "noise"}
		if err := errors.Join(encoder.Write(buffer), encoder.Close(), file.Close()); err != nil {
			t.Fatal(err)
		}
		result := reader.Load(t, file.Name())
		result.Holds(t, want...)
		result.Warns(t)
	}
}

func TestRealFiles(t *testing.T) {
	warnings := reader.MatchesExpected(t, "wav", "")
	if _, ok := warnings["test-8000Hz-le-3ch-5S-64bit.wav"]; !ok || len(warnings) != 1 {
		t.Errorf("only the 64-bit file should warn: %q", warnings)
	}
	if warnings := reader.MatchesExpected(t, "speech", ""); len(warnings) > 0 {
		t.Error(warnings)
	}
}

func TestRealDamagedFiles(t *testing.T) {
	path := func(name string) string { return sharedtest.Path(t, "data", "wav", "test-"+name+".wav") }
	reader.Refuses(t, path("44100Hz-le-1ch-4bytes-early-eof"), recording.Truncated, "4410 frames, and the file holds 236")
	reader.Refuses(t, path("44100Hz-le-1ch-4bytes-early-eof-no-data"), recording.Truncated, "before its data chunk")
	reader.Refuses(t, path("44100Hz-le-1ch-4bytes-incomplete-chunk"), recording.Truncated, "inside a chunk's header")

	mended, intact := reader.Load(t, path("8000Hz-le-3ch-5S-24bit-inconsistent")), reader.Load(t, path("8000Hz-le-3ch-5S-24bit"))
	mended.Warns(t, "block alignment of 4 bytes")
	if !reflect.DeepEqual(mended.Series, intact.Series) {
		t.Errorf("got %v, want %v", mended.Series, intact.Series)
	}
}

func FuzzOpen(f *testing.F) {
	for _, c := range goodFiles() {
		f.Add(c.data)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) { reader.Survives(t, bulktest.Write(t, dir, "x.wav", data)) })
}

// BenchmarkRead reads a minute at 48 kHz.
func BenchmarkRead(b *testing.B) {
	for _, c := range []struct {
		name                 string
		tag, channels, width uint16
		wanted               []int
	}{
		{"float32", tagFloat, 1, 4, nil},
		{"int32/first", tagInteger, 6, 4, []int{0}},
		{"int32/all", tagInteger, 6, 4, nil},
		{"int24/all", tagInteger, 2, 3, nil},
	} {
		b.Run(fmt.Sprintf("%dx%s", c.channels, c.name), func(b *testing.B) {
			le := little()
			samples := make([]byte, 60*48_000*int(c.channels*c.width))
			reader.Benchmark(b, save(b, le.file(le.format(c.tag, c.channels, c.width), le.chunk("data", samples))), c.wanted...)
		})
	}
}
