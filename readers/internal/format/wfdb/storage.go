package wfdb

import (
	"math"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
)

// missing marks a missing sample where no one storage format's marker will do.
// No format can store it as a value.
const missing = math.MinInt32

// A storage is a format of signal files. Its samples take whole bytes, or are
// packed in groups, or are compressed.
type storage struct {
	invalid int32 // the marker of a missing sample

	bulk.Encoding
	differences bool // each sample is stored less the one before

	// unpack decodes whole groups; ends[k] is how many bytes of a group its
	// first k samples need.
	unpack func(dst []int32, src []byte)
	ends   []int64

	flacBits int
}

// storageOf returns the storage format with the given number.
func storageOf(format int64) (s storage, ok bool) {
	switch format {
	case 8:
		return storage{invalid: missing, Encoding: bulk.Encoding{Width: 1}, differences: true}, true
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
		return storage{invalid: -1 << (format - 501), flacBits: int(format - 500)}, true
	}
	return storage{}, false
}

func wholeBytes(e bulk.Encoding) storage {
	return storage{invalid: -1 << (8*e.Width - 1), Encoding: e}
}

// group returns the size of the smallest run of samples that fills whole bytes.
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

// decode appends to dst[:0] the samples in src, whose last group may be short.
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
	var last [4]byte
	copy(last[:], src[whole*bytes:])
	s.unpack(dst[whole*samples:(whole+1)*samples], last[:])
	return dst[:s.samplesIn(int64(len(src)))]
}

// unpack212 decodes pairs of 12 bits, whose high nibbles share the middle byte.
func unpack212(dst []int32, src []byte) {
	for ; len(dst) >= 2 && len(src) >= 3; dst, src = dst[2:], src[3:] {
		dst[0] = int32(int8(src[1]<<4))<<4 | int32(src[0])
		dst[1] = int32(int8(src[1]&0xF0))<<4 | int32(src[2])
	}
}

// unpack310 decodes triples of 10 bits from two 16-bit words. Each holds one
// sample above an unused bit, and half of the third sample above that.
func unpack310(dst []int32, src []byte) {
	for ; len(dst) >= 3 && len(src) >= 4; dst, src = dst[3:], src[4:] {
		u, v := int32(src[0])|int32(src[1])<<8, int32(src[2])|int32(src[3])<<8
		dst[0], dst[1], dst[2] = tenBits(u>>1), tenBits(v>>1), tenBits(v>>11<<5|u>>11)
	}
}

// unpack311 decodes triples of 10 bits from the low end of a 32-bit word.
func unpack311(dst []int32, src []byte) {
	for ; len(dst) >= 3 && len(src) >= 4; dst, src = dst[3:], src[4:] {
		w := int32(src[0]) | int32(src[1])<<8 | int32(src[2])<<16 | int32(src[3])<<24
		dst[0], dst[1], dst[2] = tenBits(w), tenBits(w>>10), tenBits(w>>20)
	}
}

// tenBits returns the low ten bits of v as a signed number.
func tenBits(v int32) int32 { return v << 22 >> 22 }
