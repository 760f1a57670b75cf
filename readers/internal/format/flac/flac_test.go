package flac

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

var reader = bulktest.Reader(Open)

const metadataSize = 4 + 4 + streamInfoSize

func save(t testing.TB, data []byte) string { return bulktest.Write(t, t.TempDir(), "x.flac", data) }

// signals returns channels that alternate between silence, a tone with a little
// noise, and noise at full scale, and their physical values.
func signals(bits uint8, channels, length int) (samples [][]int32, physical [][]float64) {
	random := rand.New(rand.NewPCG(1, 2))
	half := int32(1) << (bits - 1)
	samples, physical = make([][]int32, channels), make([][]float64, channels)
	for c := range channels {
		for i := range length {
			var v int32
			switch 4 * i / length {
			case 1, 2:
				v = int32(math.Sin(float64(i)/float64(20+c))*float64(half/2)) + random.Int32N(8)
			case 3:
				v = random.Int32N(2*half) - half
			}
			samples[c], physical[c] = append(samples[c], v), append(physical[c], float64(v)/float64(half))
		}
	}
	return samples, physical
}

// declaring returns the stream with another length in its metadata.
func declaring(stream []byte, length uint64) []byte {
	stream = slices.Clone(stream)
	field := stream[18:26] // ends with the length's 36 bits
	binary.BigEndian.PutUint64(field, binary.BigEndian.Uint64(field)>>36<<36|length)
	return stream
}

func TestStreamsOfAnotherEncoder(t *testing.T) {
	for _, c := range []struct {
		bits                        uint8
		channels, blockSize, length int
	}{
		{8, 1, 16, 3000}, // frame numbers of two bytes
		{12, 2, 192, 3001},
		{16, 2, 576, 10_000},
		{20, 3, 1000, 5000},
		{24, 2, 256, 5000},
		{24, 8, 30_000, 40_000}, // a frame longer than the first window
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			samples, want := signals(c.bits, c.channels, c.length)
			result := reader.Load(t, save(t, bulktest.FLAC(t, c.bits, c.blockSize, samples...)))
			result.Holds(t, want...)
			if rate := result.Series[0].Rate; rate != 24_000 {
				t.Errorf("the rate is %g", rate)
			}
		})
	}
}

func TestTagsAndUnknownLength(t *testing.T) {
	samples, want := signals(16, 2, 100)
	stream := bulktest.FLAC(t, 16, 32, samples...)
	id3v1 := append([]byte("TAG"), make([]byte, 125)...)
	for name, data := range map[string][]byte{
		"ID3v2 before":          slices.Concat([]byte("ID3\x04\x00\x00\x00\x00\x01\x02"), make([]byte, 130), stream),
		"ID3v1 after":           slices.Concat(stream, id3v1),
		"no length":             declaring(stream, 0),
		"no length, then ID3v1": slices.Concat(declaring(stream, 0), id3v1),
	} {
		t.Run(name, func(t *testing.T) {
			reader.Load(t, save(t, data)).Holds(t, want...)
			if !Match(data[bulk.ID3Size(data):]) {
				t.Error("it does not match")
			}
		})
	}
	if Match([]byte("ID3\x04\x00\x00\x00\x00\x00\x00\xff\xfb\x90\x00")) {
		t.Error("an MP3 file matches")
	}
}

func TestBadStreams(t *testing.T) {
	frames := func(numbers ...uint64) (all []byte) {
		for _, n := range numbers {
			all = append(all, handmadeFrame(n, 0, 4, bitFields{8, 0, 16, 5})...)
		}
		return all
	}
	var bomb []byte // 120 million samples
	for n := range uint64(230) {
		bomb = append(bomb, handmadeFrame(n, 7, maxBlockSize, slices.Repeat(bitFields{8, 0, 8, 0}, 8))...)
	}
	for _, c := range []struct {
		data   []byte
		reason recording.Reason
		cause  string
	}{
		{nil, recording.Empty, "empty"},
		{handmadeStream(1, 16, 0), recording.Empty, "no samples"},
		{[]byte("OggS and what follows"), recording.Unsupported, "Ogg"},
		{[]byte("some other file"), recording.Corrupt, "not a FLAC stream"},
		{append([]byte("fLaC"), make([]byte, 99)...), recording.Corrupt, "STREAMINFO"},
		{handmadeStream(1, 2, 4, frames(0)), recording.Corrupt, "2 bits"},
		{handmadeStream(2, 16, 4, frames(0)), recording.Corrupt, "1 channels of 16 bits"},
		{handmadeStream(1, 16, 8, frames(0, 2)), recording.Corrupt, "missing or out of order"},
		{handmadeStream(1, 16, 6, frames(0, 1)), recording.Corrupt, "more than the 6"},
		{handmadeStream(1, 16, 4, frames(0, 1)), recording.Corrupt, "more than the 4"},
		{handmadeStream(1, 16, 9, frames(0, 1)), recording.Truncated, "9 samples are declared, and the stream holds 8"},
		{handmadeStream(1, 16, 0, frames(0, 1)[:20]), recording.Truncated, "inside the frame at sample 4"},
		{handmadeStream(1, 16, 1<<36-1, frames(0)), recording.Truncated, "the stream holds 4"},
		{handmadeStream(8, 8, 230*maxBlockSize, bomb), recording.TooLarge, "120584400 samples"},
		{handmadeStream(8, 8, 0, bomb), recording.TooLarge, "beyond the limit"},
	} {
		t.Run(c.cause, func(t *testing.T) { reader.Refuses(t, save(t, c.data), c.reason, c.cause) })
	}
}

func TestEveryCutAndEveryFlipIsNoticed(t *testing.T) {
	samples, _ := signals(16, 2, 64)
	stream, dir := bulktest.FLAC(t, 16, 16, samples...), t.TempDir()
	for size := 1; size < len(stream); size++ {
		reader.Refuses(t, bulktest.Write(t, dir, "cut", stream[:size]), recording.Truncated, "")
	}
	for i := metadataSize; i < len(stream); i++ {
		damaged := slices.Clone(stream)
		damaged[i] ^= 1 << (i % 8)
		record, err := Open(bulktest.Write(t, dir, "flipped", damaged), recording.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := record.Read(t.Context(), []int{0}); err == nil {
			t.Errorf("a flipped bit in byte %d went unnoticed", i)
		}
	}
}

func FuzzOpen(f *testing.F) {
	samples, _ := signals(16, 2, 64)
	f.Add(bulktest.FLAC(f, 16, 16, samples...))
	f.Add(declaring(bulktest.FLAC(f, 16, 32, samples[0]), 0))
	for _, c := range handmadeCases() {
		f.Add(c.stream())
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, data []byte) {
		reader.Survives(t, bulktest.Write(t, dir, "x.flac", data))

		// With its last two bytes mended, a stream of one frame passes its CRC.
		if end := len(data) - 2; end > metadataSize {
			mended := binary.BigEndian.AppendUint16(slices.Clone(data[:end]), crc16.sum(data[metadataSize:end]))
			reader.Survives(t, bulktest.Write(t, dir, "x.flac", mended))
		}
	})
}

func BenchmarkRead(b *testing.B) {
	samples, _ := signals(16, 2, 480_000)
	reader.Benchmark(b, save(b, bulktest.FLAC(b, 16, 4096, samples...)))
}
