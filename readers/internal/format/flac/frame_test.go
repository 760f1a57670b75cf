package flac

import (
	"encoding/binary"
	"math"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/banana-tda/banana/readers/recording"
)

// bitFields alternates widths and values.
type bitFields []int64

// bytes packs the fields, and pads them with zeros to a whole byte.
func (fields bitFields) bytes() (p []byte) {
	at := 0
	for field := range slices.Chunk(fields, 2) {
		for bit := field[0] - 1; bit >= 0; bit, at = bit-1, at+1 {
			if at%8 == 0 {
				p = append(p, 0)
			}
			p[at/8] |= byte(field[1]>>bit&1) << (7 - at%8)
		}
	}
	return p
}

func handmadeStream(channels, bits, length int64, frames ...[]byte) []byte {
	info := bitFields{8, 0x80, 24, streamInfoSize, 16, 16, 16, maxBlockSize, 48, 0, 20, 8000, 3, channels - 1, 5, bits - 1, 36, length, 128, 0}
	return slices.Concat([]byte(signature), info.bytes(), slices.Concat(frames...))
}

// handmadeFrame returns a frame that leaves its rate and depth to the metadata.
func handmadeFrame(number uint64, assignment, size int64, subframes bitFields) []byte {
	p := bitFields{16, 0xFFF8, 4, 7, 4, 0, 4, assignment, 4, 0}.bytes()
	p = binary.BigEndian.AppendUint16(utf8.AppendRune(p, rune(number)), uint16(size-1))
	p = append(append(p, byte(crc8.sum(p)>>8)), subframes.bytes()...)
	return binary.BigEndian.AppendUint16(p, crc16.sum(p))
}

// A handmadeCase is a stream of one frame.
type handmadeCase struct {
	name             string
	bits, assignment int64
	subframes        bitFields
	want             [][]float64 // as integers
}

func (c handmadeCase) stream() []byte {
	size := int64(len(c.want[0]))
	return handmadeStream(int64(len(c.want)), c.bits, size, handmadeFrame(0, c.assignment, size, c.subframes))
}

// handmadeCases has what the other encoder does not write. A subframe starts
// with its kind in 7 bits and the flag for wasted bits.
func handmadeCases() []handmadeCase {
	const low, high = math.MinInt32, math.MaxInt32
	return []handmadeCase{
		{"odd depth", 5, 0, bitFields{7, 1, 1, 0, 5, -16, 5, 15}, [][]float64{{-16, 15}}},
		{"wasted bits", 16, 0, bitFields{7, 1, 1, 1, 3, 1, 13, -1, 13, 5}, [][]float64{{-8, 40}}},
		{"left and a side of 33 bits", 32, leftSide, bitFields{8, 0, 32, high, 8, 0, 33, high - low}, [][]float64{{high, high}, {low, low}}},
		{"mid and a side of 33 bits", 32, midSide, bitFields{8, 0, 32, -1, 8, 0, 33, low - high}, [][]float64{{low}, {high}}},
		{"escaped partitions", 16, 0,
			bitFields{7, 9, 1, 0, 16, 100, 2, 0, 4, 1, 4, 15, 5, 3, 3, -4, 4, 15, 5, 0}, [][]float64{{100, 96, 96, 96}}},
		{"long quotient", 16, 0, bitFields{7, 8, 1, 0, 2, 0, 4, 0, 4, 1, 2, 3, 201, 1, 1, 0, 2, 2}, [][]float64{{-1, 200, 0}}},
		{"wide Rice parameter", 32, 0, bitFields{7, 8, 1, 0, 2, 1, 4, 0, 5, 30, 4, 1, 30, 1<<30 - 2}, [][]float64{{high}}},
		// Each sample is (3 × the last − 1 × the one before) >> 1, plus 1 and then −1.
		{"linear predictor", 16, 0,
			bitFields{7, 33, 1, 0, 16, 10, 16, -21, 4, 2, 5, 1, 3, 3, 3, -1, 2, 0, 4, 0, 4, 0, 3, 1, 2, 1}, [][]float64{{10, -21, -36, -45}}},
	}
}

func TestHandmadeFrames(t *testing.T) {
	for _, c := range handmadeCases() {
		t.Run(c.name, func(t *testing.T) {
			result := reader.Load(t, save(t, c.stream()))
			for _, channel := range c.want {
				for i := range channel {
					channel[i] = math.Ldexp(channel[i], 1-int(c.bits))
				}
			}
			result.Holds(t, c.want...)
		})
	}
}

// A predictor with only its last weight set repeats its first samples.
func TestEveryOrder(t *testing.T) {
	const size = 50
	for order := int64(1); order <= maxOrder; order++ {
		subframe := bitFields{7, 31 + order, 1, 0}
		for i := range order {
			subframe = append(subframe, 8, i+1)
		}
		subframe = append(subframe, 4, 2, 5, 1, 3*(order-1), 0, 3, 2, 2, 0, 4, 0, 4, 15, 5, 0)
		want := make([]float64, size)
		for i := range want {
			want[i] = float64(int64(i)%order+1) / 128
		}
		reader.Load(t, save(t, handmadeStream(1, 8, size, handmadeFrame(0, 0, size, subframe)))).Holds(t, want)
	}
}

func TestFramesNumberedBySample(t *testing.T) {
	constant := func(first uint64, size, value int64) []byte {
		return handmadeFrame(first, 0, size, bitFields{8, 0, 8, value})
	}
	stream := handmadeStream(1, 8, 6, constant(5000, 2, 64), constant(5002, 3, -64), constant(5005, 1, 0))
	reader.Load(t, save(t, stream)).Holds(t, []float64{0.5, 0.5, -0.5, -0.5, -0.5, 0})
}

func TestBadSubframes(t *testing.T) {
	for cause, subframe := range map[string]bitFields{
		"reserved":              {7, 2, 1, 0},
		"wastes more bits":      {7, 1, 1, 1, 8, 1},
		"longer than its block": {7, 63, 1, 0},
		"partitions do not fit": {7, 8, 1, 0, 2, 0, 4, 15},
		"CRC does not match":    {8, 0, 8, 0, 16, 1},
		"more than 8 bits":      {7, 9, 1, 0, 8, 127, 2, 0, 4, 0, 4, 0, 3, 1},
	} {
		reader.Refuses(t, save(t, handmadeStream(1, 8, 2, handmadeFrame(0, 0, 2, subframe))), recording.Corrupt, cause)
	}
}
