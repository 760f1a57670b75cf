package mat

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

var reader = bulktest.Reader(Open)

// These are the types and classes that only the tests need, as the format numbers them.
const (
	int8Type, int32Type, uint32Type, doubleType = 1, 5, 6, 9

	doubleClass, objectClass = 6, 17
)

// A builder writes synthetic files in one byte order.
type builder struct{ order binary.ByteOrder }

var little, big = builder{binary.LittleEndian}, builder{binary.BigEndian}

func (b builder) pack(values ...any) (data []byte) {
	for _, v := range values {
		var err error
		if data, err = binary.Append(data, b.order, v); err != nil {
			panic(err)
		}
	}
	return data
}

// element uses the short form of the tag where the data fits, as MATLAB does.
func (b builder) element(kind uint32, values any) []byte {
	data := b.pack(values)
	size := uint32(len(data))
	if size > 0 && size <= 4 {
		return b.pack(size<<16|kind, data, make([]byte, 4-size))
	}
	return b.pack(kind, size, data, make([]byte, -size%8))
}

func (b builder) matrix(flags uint32, name string, shape []int32, content ...[]byte) []byte {
	description := slices.Concat(b.element(uint32Type, []uint32{flags, 0}), b.element(int32Type, shape), b.element(int8Type, []byte(name)))
	return b.element(matrixType, append(description, slices.Concat(content...)...))
}

func (b builder) vector(name string, values ...float64) []byte {
	return b.matrix(doubleClass, name, []int32{1, int32(len(values))}, b.element(doubleType, values))
}

func (b builder) compress(variable []byte) []byte {
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, _ = w.Write(variable) // Writing to a buffer cannot fail.
	_ = w.Close()
	return b.pack(uint32(compressedType), uint32(packed.Len()), packed.Bytes())
}

func (b builder) file(variables ...[]byte) []byte {
	header := b.pack(fmt.Appendf(nil, "%-124s", "MATLAB 5.0 MAT-file"), uint16(0x0100), uint16('M'<<8|'I'))
	return append(header, slices.Concat(variables...)...)
}

func (b builder) version4(code, rows, columns, imaginary uint32, name string, values any) []byte {
	if b == big {
		code += 1000
	}
	return b.pack(code, rows, columns, imaginary, uint32(len(name)+1), []byte(name+"\x00"), values)
}

func write(t testing.TB, data []byte) string {
	return bulktest.Write(t, t.TempDir(), "synthetic.mat", data)
}

func TestEveryTypeOfNumber(t *testing.T) {
	for kind, values := range map[uint32]any{
		1: []int8{-128, 127}, 2: []uint8{0, 255}, 3: []int16{-32768, 7}, 4: []uint16{65535, 7},
		5: []int32{-70000, 7}, 6: []uint32{4_000_000_000, 7}, 7: []float32{-1.5, 0.25}, 9: []float64{0.1, -2},
		12: []int64{-1 << 40, 7}, 13: []uint64{1 << 63, 7},
	} {
		want := make([]float64, 2)
		if _, err := fmt.Sscan(strings.Trim(fmt.Sprint(values), "[]"), &want[0], &want[1]); err != nil {
			t.Fatal(err)
		}
		for _, b := range []builder{little, big} {
			variable := b.matrix(doubleClass, "x", []int32{2, 1}, b.element(kind, values))
			reader.Load(t, write(t, b.file(variable))).Holds(t, want)
			reader.Load(t, write(t, b.file(b.compress(variable)))).Holds(t, want)
		}
	}
}

func TestNestedVariables(t *testing.T) {
	b := little
	fields := slices.Concat(b.element(int32Type, int32(5)), b.element(int8Type, []byte("fs\x00\x00\x00data\x00")))
	samples := b.matrix(doubleClass, "", []int32{3, 2}, b.element(doubleType, []float64{1, 2, 3, 4, 5, 6}))
	object := slices.Concat(b.element(uint32Type, []uint32{objectClass, 0}), b.element(int8Type, []byte("results")))
	result := reader.Load(t, write(t, b.file(
		b.compress(b.matrix(structClass, "eeg", []int32{1, 1}, fields, b.vector("", 250), samples)),
		b.compress(b.matrix(cellClass, "trials", []int32{1, 3}, b.vector("", 7, 8), b.element(matrixType, []byte{}), b.vector("", 9, 10))),
		b.matrix(charClass, "comment", []int32{1, 2}, b.element(int8Type, []byte("ok"))),
		b.matrix(sparseClass, "links", []int32{2, 2}),
		b.matrix(doubleClass|complexFlag, "spectrum", []int32{1, 2}),
		b.element(matrixType, object),
		b.vector("", 1, 2),
	)))
	result.Lists(t, "eeg.data[0] rate=250 [1 2 3]", "eeg.data[1] rate=250 [4 5 6]", "trials[0] [7 8]", "trials[2] [9 10]")
	result.Warns(t, "not read: array links is sparse; array spectrum holds complex numbers; array results is an object")
}

func TestVersion4(t *testing.T) {
	for _, b := range []builder{little, big} {
		result := reader.Load(t, write(t, slices.Concat(
			b.version4(0, 1, 2, 1, "z", []float64{1, 2, 3, 4}),
			b.version4(textKind+50, 1, 2, 0, "comment", []byte("ok")),
			b.version4(30, 3, 2, 0, "x", []int16{1, -2, 3, 4, 5, 6}),
			b.version4(10, 1, 1, 0, "Fs", []float32{12.5}),
		)))
		result.Lists(t, "x[0] rate=12.5 [1 -2 3]", "x[1] rate=12.5 [4 5 6]")
		result.Warns(t, "array z holds complex numbers")
	}
}

func TestPhysioNetFileWithoutItsHeader(t *testing.T) {
	result := reader.Load(t, write(t, little.version4(30, 1, 2, 0, "val", []int16{1, 2})))
	result.Lists(t, "val [1 2]")
	result.Warns(t, "PhysioNet record without its header")
}

func TestSalvageKeepsTheWholeVariables(t *testing.T) {
	b := little
	for _, c := range []struct{ first, second []byte }{
		{b.file(b.vector("x", 1, 2)), b.vector("y", 3, 4)},
		{b.version4(0, 1, 2, 0, "x", []float64{1, 2}), b.version4(0, 1, 2, 0, "y", []float64{3, 4})},
	} {
		for _, kept := range []int{3, len(c.second) - 1} {
			path := write(t, slices.Concat(c.first, c.second[:kept]))
			reader.Refuses(t, path, recording.Truncated, "ends inside a variable")
			result := reader.With(recording.Reading{Salvage: true}).Load(t, path)
			result.Lists(t, "x [1 2]")
			result.Warns(t, "the part that is whole is read")
		}
	}
}

func TestRefusals(t *testing.T) {
	b := little
	deep := b.vector("", 1, 2)
	for range maxDepth + 1 {
		deep = b.matrix(cellClass, "c", []int32{1, 1}, deep)
	}
	badChecksum := b.compress(b.vector("x", 1, 2))
	badChecksum[len(badChecksum)-1] ^= 1
	for _, c := range []struct {
		file   []byte
		reason recording.Reason
		cause  string
	}{
		{b.file()[:100], recording.Truncated, "ends inside its header"},
		{append(b.file()[:124], "\x00\x02IM"...), recording.Unsupported, "MATLAB 7.3"},
		{b.file(), recording.Empty, "no array of numbers"},
		{b.file(b.element(doubleType, 1.0)), recording.Corrupt, "an element of type 9"},
		{b.file(b.matrix(doubleClass, "x", []int32{1, 3}, b.element(doubleType, 1.0))), recording.Corrupt, "array x has 8 bytes of type 9 for the shape [1 3]"},
		{b.file(b.matrix(doubleClass, "x", []int32{1, 2}, b.pack(uint32(doubleType), uint32(16)))), recording.Corrupt, "larger than the whole"},
		{b.file(b.vector(strings.Repeat("x", maxName+1), 1, 2)), recording.TooLarge, "description has 4097 bytes"},
		{b.file(deep), recording.TooLarge, "nested more than 32 deep"},
		{b.file(badChecksum), recording.Corrupt, "the compressed data is damaged"},
		{bytes.Repeat([]byte{0xff}, 40), recording.Unsupported, "not a MATLAB file"},
		{slices.Concat(b.version4(50, 1, 2, 0, "x", []byte{1, 2}), b.version4(60, 1, 2, 0, "y", []byte{1, 2})), recording.Corrupt, "no matrix starts at byte 24"},
	} {
		reader.Refuses(t, write(t, c.file), c.reason, c.cause)
	}
}
