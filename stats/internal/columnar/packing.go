package columnar

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// This file has the encodings of Parquet pages, without their compression. Arrow implements
// them too, but does not export them to a caller that makes its own pages.

// levelsPrefix is how many bytes hold the size of a page's definition levels.
const levelsPrefix = 4

// appendLevels appends the definition levels that begin a page of a nullable column: their
// size, and then runs of 1 for values and of 0 for nulls. nulls lists the rows that are null,
// in rising order.
func appendLevels(dst []byte, rows int, nulls []int) []byte {
	const nullLevel, valueLevel, levelWidth = 0, 1, 1
	start := len(dst)
	dst = append(dst, make([]byte, levelsPrefix)...)
	for row := 0; row < rows; {
		end, level := rows, valueLevel
		if len(nulls) > 0 {
			end = nulls[0]
		}
		if end == row {
			level = nullLevel
			for len(nulls) > 0 && nulls[0] == end {
				nulls = nulls[1:]
				end++
			}
		}
		dst = appendRun(dst, end-row, level, levelWidth)
		row = end
	}
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start-levelsPrefix))
	return dst
}

// appendRun appends a value of the given bit width that fills a number of rows, in the
// run-length encoding.
func appendRun(dst []byte, rows, value, width int) []byte {
	dst = binary.AppendUvarint(dst, uint64(rows)<<1) // a lowest bit of 0 marks a repeated value
	for shift := 0; shift < width; shift += 8 {
		dst = append(dst, byte(value>>shift))
	}
	return dst
}

// appendBits packs values of the given bit width, from the lowest bit of each byte up.
func appendBits(dst []byte, values []int64, width int) []byte {
	var word uint64
	var filled int // the number of bits of word that are in use
	for _, x := range values {
		word |= uint64(x) << filled
		filled += width
		if filled >= 64 {
			filled -= 64
			dst = binary.LittleEndian.AppendUint64(dst, word)
			word = uint64(x) >> (width - filled) // the bits that did not fit
		}
	}
	for ; filled > 0; filled -= 8 {
		dst = append(dst, byte(word))
		word >>= 8
	}
	return dst
}

// appendDeltas appends values in the encoding DELTA_BINARY_PACKED. The differences between
// the values, or steps, come in blocks. Each block holds its least step, and how much each
// step exceeds it. Each quarter of a block uses as few bits for a step as it can.
func appendDeltas(dst []byte, values []int64) []byte {
	const blockSize, quarter = 128, 32 // the smallest sizes that Parquet allows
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
			steps[i] = x - previous
			least = min(least, x-previous)
			previous = x
		}
		dst = binary.AppendVarint(dst, least)
		widths := len(dst) // where the bit width of each quarter goes
		dst = append(dst, make([]byte, blockSize/quarter)...)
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
