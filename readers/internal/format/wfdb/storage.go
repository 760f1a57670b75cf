package wfdb

import (
	"encoding/binary"
	"math"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
)

// universalInvalid marks a missing sample in a channel whose storage format has no
// marker, or whose segments have different markers. No format stores it as a valid sample.
const universalInvalid = math.MinInt32

// A storage describes a format of signal files. The samples either take whole bytes,
// or are packed in groups of a few bytes, or are compressed with FLAC.
type storage struct {
	invalid int32 // the integer that marks a missing sample

	// These fields describe samples that take whole bytes.
	bulk.Encoding
	differences bool // whether each sample is stored as its difference from the previous sample

	// These fields describe packed samples.
	unpack func(dst []int32, src []byte) // decodes whole groups; nil for other formats
	ends   []int64                       // ends[k] is the bytes that the first k samples of a group need

	flacBits int // the bits per sample if the format is FLAC, or 0
}

// storageOf returns the storage format with the given number. In every format but 8,
// the lowest integer marks a missing sample.
func storageOf(format int64) (s storage, ok bool) {
	switch format {
	case 8:
		return storage{invalid: universalInvalid, Encoding: bulk.Encoding{Width: 1}, differences: true}, true
	case 16, 24, 32:
		return wholeBytes(bulk.Encoding{Width: int(format / 8)}), true
	case 61:
		return wholeBytes(bulk.Encoding{Width: 2, BigEndian: true}), true
	case 80, 160:
		return wholeBytes(bulk.Encoding{Width: int(format / 80), Unsigned: true}), true
	case 212:
		return storage{invalid: -1 << 11, unpack: unpack212, ends: []int64{0, 2, 3}}, true
	case 310:
		return storage{invalid: -1 << 9, unpack: unpack310, ends: []int64{0, 2, 4, 4}}, true
	case 311:
		return storage{invalid: -1 << 9, unpack: unpack311, ends: []int64{0, 2, 3, 4}}, true
	case 508, 516, 524:
		bits := int(format - 500)
		return storage{invalid: -1 << (bits - 1), flacBits: bits}, true
	}
	return storage{}, false
}

// wholeBytes returns the storage format whose samples have the encoding e.
func wholeBytes(e bulk.Encoding) storage {
	return storage{invalid: -1 << (8*e.Width - 1), Encoding: e}
}

// group returns the size of a group, which is the shortest run of samples that fills
// whole bytes.
func (s *storage) group() (samples, bytes int64) {
	if s.unpack == nil {
		return 1, int64(s.Width)
	}
	return int64(len(s.ends) - 1), s.ends[len(s.ends)-1]
}

// bytesFor returns how many bytes n samples need.
func (s *storage) bytesFor(n int64) int64 {
	samples, bytes := s.group()
	if n%samples == 0 {
		return n / samples * bytes
	}
	return n/samples*bytes + s.ends[n%samples]
}

// samplesIn returns how many samples n bytes hold.
func (s *storage) samplesIn(n int64) int64 {
	samples, bytes := s.group()
	count := n / bytes * samples
	for s.bytesFor(count+1) <= n {
		count++
	}
	return count
}

// decode returns all the samples in src, whose last group may be incomplete. It reuses
// the memory of dst if that is large enough.
func (s *storage) decode(dst []int32, src []byte) []int32 {
	samples, bytes := s.group()
	whole := int64(len(src)) / bytes
	if need := (whole + 1) * samples; int64(cap(dst)) < need {
		dst = make([]int32, need)
	}
	if s.unpack == nil {
		s.Int32s(dst[:whole], src, s.Width)
		return dst[:whole]
	}
	s.unpack(dst[:whole*samples], src)
	var last [4]byte // the incomplete group, padded with zeros; no group is longer
	copy(last[:], src[whole*bytes:])
	s.unpack(dst[whole*samples:(whole+1)*samples], last[:])
	return dst[:s.samplesIn(int64(len(src)))]
}

// unpack212 decodes pairs of 12-bit samples from three bytes each. The middle byte
// holds the high four bits of both samples.
func unpack212(dst []int32, src []byte) {
	for ; len(dst) >= 2 && len(src) >= 3; dst, src = dst[2:], src[3:] {
		dst[0] = int32(int8(src[1]<<4))<<4 | int32(src[0])
		dst[1] = int32(int8(src[1]&0xF0))<<4 | int32(src[2])
	}
}

// unpack310 decodes triples of 10-bit samples from two 16-bit words each. From its low
// end, a word has an unused bit, one sample, and five bits of the third sample.
func unpack310(dst []int32, src []byte) {
	for ; len(dst) >= 3 && len(src) >= 4; dst, src = dst[3:], src[4:] {
		u := int32(binary.LittleEndian.Uint16(src))
		v := int32(binary.LittleEndian.Uint16(src[2:]))
		dst[0] = tenBits(u >> 1)
		dst[1] = tenBits(v >> 1)
		dst[2] = tenBits(v>>11<<5 | u>>11)
	}
}

// unpack311 decodes triples of 10-bit samples from the low 30 bits of each 32-bit word.
func unpack311(dst []int32, src []byte) {
	for ; len(dst) >= 3 && len(src) >= 4; dst, src = dst[3:], src[4:] {
		w := int32(binary.LittleEndian.Uint32(src))
		dst[0] = tenBits(w)
		dst[1] = tenBits(w >> 10)
		dst[2] = tenBits(w >> 20)
	}
}

// tenBits returns the low ten bits of v as a signed number.
func tenBits(v int32) int32 { return v << 22 >> 22 }
