package wav

import (
	"encoding/binary"
	"slices"
	"testing"

	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
)

// A builder writes the parts of a file in one byte order.
type builder struct{ order binary.ByteOrder }

func little() builder { return builder{binary.LittleEndian} }
func big() builder    { return builder{binary.BigEndian} }

func (b builder) pack(values ...any) (p []byte) {
	for _, v := range values {
		var err error
		if p, err = binary.Append(p, b.order, v); err != nil {
			panic(err)
		}
	}
	return p
}

// sized returns a chunk that claims the given size, without a pad byte.
func (b builder) sized(id string, size uint32, content ...any) []byte {
	return b.pack([]byte(id), size, b.pack(content...))
}

func (b builder) chunk(id string, content ...any) []byte {
	size := len(b.pack(content...))
	return append(b.sized(id, uint32(size), content...), make([]byte, size%2)...)
}

// fields returns the 16 bytes that every format chunk has, at 8,000 Hz.
func (b builder) fields(tag, channels, width, bits uint16) []byte {
	return b.pack(tag, channels, uint32(8000), 8000*uint32(channels*width), channels*width, bits)
}

func (b builder) format(tag, channels, width uint16) []byte {
	return b.chunk("fmt ", b.fields(tag, channels, width, 8*width))
}

// extensible returns a format chunk of 32-bit samples whose GUID starts with tag.
func (b builder) extensible(tag ...any) []byte {
	return b.chunk("fmt ", b.fields(tagExtensible, 1, 4, 32), uint16(22), uint16(32), uint32(0),
		b.pack(tag...), []byte("\x00\x00\x10\x00\x80\x00\x00\xaa\x00\x38\x9b\x71"))
}

func (b builder) file(chunks ...[]byte) []byte {
	id := "RIFF"
	if b == big() {
		id = "RIFX"
	}
	content := slices.Concat(append([][]byte{[]byte("WAVE")}, chunks...)...)
	return b.sized(id, uint32(len(content)), content)
}

func rf64(dataSize uint64, chunks ...[]byte) []byte {
	b := little()
	return b.sized("RF64", unknownSize, []byte("WAVE"), b.chunk("ds64", uint64(0), dataSize, uint64(0), uint32(0)), slices.Concat(chunks...))
}

func save(t testing.TB, data []byte) string {
	return bulktest.Write(t, t.TempDir(), "x.wav", data)
}

// piped returns a file whose header declares size bytes of samples, whatever follows.
func (b builder) piped(format []byte, size uint32, content ...any) []byte {
	header := b.file(format, b.sized("data", size))
	b.order.PutUint32(header[4:], uint32(len(header)-chunkHeaderSize)+size+size%2)
	return append(header, b.pack(content...)...)
}
