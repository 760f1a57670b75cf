package columnar

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// These are the encodings of Parquet pages, short of their compression. Arrow
// has them too, but out of reach of a caller that makes its own pages.

// appendLevels appends the definition levels that open a page of a nullable
// column: their size, and then runs of 1 for values and of 0 for nulls.
func appendLevels(dst []byte, rows int, nulls []int) []byte {
	start := len(dst)
	dst = append(dst, 0, 0, 0, 0)
	for row := 0; row < rows; {
		end, level := rows, 1
		if len(nulls) > 0 {
			end = nulls[0]
		}
		if end == row {
			for level = 0; len(nulls) > 0 && nulls[0] == end; end++ {
				nulls = nulls[1:]
			}
		}
		dst, row = appendRun(dst, end-row, level, 1), end
	}
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start-4))
	return dst
}

// appendRun appends a repeated value of the given bit width, in the run-length
// encoding.
func appendRun(dst []byte, rows, value, width int) []byte {
	dst = binary.AppendUvarint(dst, uint64(rows)<<1)
	for shift := 0; shift < width; shift += 8 {
		dst = append(dst, byte(value>>shift))
	}
	return dst
}

// appendBits packs values of the given width, from the lowest bit of each byte up.
func appendBits(dst []byte, values []int64, width int) []byte {
	var word uint64
	var filled int
	for _, x := range values {
		word |= uint64(x) << filled
		if filled += width; filled >= 64 {
			filled -= 64
			dst, word = binary.LittleEndian.AppendUint64(dst, word), uint64(x)>>(width-filled)
		}
	}
	for ; filled > 0; filled -= 8 {
		dst, word = append(dst, byte(word)), word>>8
	}
	return dst
}

// appendDeltas appends values in the encoding DELTA_BINARY_PACKED. The steps
// between them come in blocks, each less its least step, and each quarter of a
// block takes as few bits a step as it can.
func appendDeltas(dst []byte, values []int64) []byte {
	const blockSize, quarter = 128, 32
	dst = binary.AppendUvarint(dst, blockSize)
	dst = binary.AppendUvarint(dst, blockSize/quarter)
	dst = binary.AppendUvarint(dst, uint64(len(values)))
	if len(values) == 0 {
		return binary.AppendVarint(dst, 0)
	}
	previous := values[0]
	dst = binary.AppendVarint(dst, previous)

	for block := range slices.Chunk(values[1:], blockSize) {
		var steps [blockSize]int64
		least := block[0] - previous
		for i, x := range block {
			steps[i], least, previous = x-previous, min(least, x-previous), x
		}
		dst = binary.AppendVarint(dst, least)
		widths := len(dst)
		dst = append(dst, 0, 0, 0, 0)
		for start := 0; start < len(block); start += quarter {
			var used int64
			for i := start; i < min(start+quarter, len(block)); i++ {
				steps[i] -= least
				used |= steps[i]
			}
			if width := bits.Len64(uint64(used)); width > 0 {
				dst[widths+start/quarter] = byte(width)
				dst = appendBits(dst, steps[start:start+quarter], width)
			}
		}
	}
	return dst
}
