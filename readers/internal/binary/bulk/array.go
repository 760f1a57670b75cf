package bulk

import (
	"context"
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/banana-tda/banana/readers/recording"
)

// An Element is a way to store a sample. The zero Kind is Integer.
type Element struct {
	Encoding
	Kind  Kind
	Codes *[256]int32 // for Coded, the value of each byte
}

// A Kind says what an element's bytes mean.
type Kind int

// The kinds of elements.
const (
	Integer  Kind = iota
	Float         // IEEE 754, of 2, 4 or 8 bytes
	Fraction      // an integer, scaled to [−1, 1)
	Coded         // a byte that stands for a Fraction of 16 bits
)

// Form returns the narrowest form that holds such elements.
func (e Element) Form() Form {
	half := math.Ldexp(1, 8*e.Width-1)
	switch {
	case e.Width > 4:
		return Form{Type: Float64}
	case e.Kind == Float:
		return Form{Type: Float32}
	case e.Kind == Coded:
		return Form{Gain: 1 << 15}
	case e.Kind == Fraction:
		return Form{Gain: half}
	case e.Unsigned: // an Encoding takes half the range off
		return Form{Gain: 1, Baseline: -half}
	}
	return Form{Gain: 1}
}

// Decode fills dst with the elements that start at every stride-th byte of src.
// It has the element's Form, or is Float64 for floats. The result tells whether
// none was rounded.
func (e Element) Decode(dst *recording.Samples, src []byte, stride int) (exact bool) {
	bits := func(i int) uint64 { return uint64(e.justified(src[i*stride:])) >> (64 - 8*e.Width) }
	exact = true
	switch {
	case e.Kind == Coded:
		for i := range dst.Int32 {
			dst.Int32[i] = e.Codes[src[i*stride]]
		}
	case dst.Int32 != nil:
		e.Int32s(dst.Int32, src, stride)
	case e.Kind == Fraction:
		return e.Fractions(dst.Float64, src, stride)
	case e.Kind == Integer:
		unsigned := e.Unsigned
		e.Unsigned = false // the bits as they are
		for i := range dst.Float64 {
			v, whole := Wide(bits(i), unsigned)
			dst.Float64[i], exact = v, exact && whole
		}
	case e.Width == 8:
		e.Float64s(dst.Float64, src, stride)
	case e.Width == 2:
		for i := range dst.Float32 {
			dst.Float32[i] = Half(uint16(bits(i)))
		}
	case dst.Float32 != nil:
		e.Float32s(dst.Float32, src, stride)
	default:
		for i := range dst.Float64 {
			dst.Float64[i] = float64(math.Float32frombits(uint32(bits(i))))
		}
	}
	return exact
}

// An Array is samples of one kind that lie in a file at regular distances.
type Array struct {
	Element
	Offset int64 // of the first sample
	Stride int   // bytes from a sample to the next of its channel
	Step   int64 // bytes from a channel's first sample to the next channel's
	First  int   // the index, in the record, of the array's first channel
}

// Interleaved returns the array that has a sample of each channel in turn.
func Interleaved(e Element, offset int64, channels int) Array {
	return Array{Element: e, Offset: offset, Stride: channels * e.Width, Step: int64(e.Width)}
}

// Consecutive returns the array that has one channel after another.
func Consecutive(e Element, offset, length int64) Array {
	return Array{Element: e, Offset: offset, Stride: e.Width, Step: length * int64(e.Width)}
}

// Fill is a [Decoder] for sinks whose channels are all in the array. It reads the
// file from front to back.
func (a Array) Fill(ctx context.Context, file *File, sinks []*Sink) error {
	if a.Step < int64(a.Stride) {
		return a.deal(ctx, file, sinks)
	}
	for i, s := range sinks {
		one := a
		one.Offset, one.First = a.Offset+int64(s.Index-a.First)*a.Step, s.Index
		if err := one.deal(ctx, file, sinks[i:i+1]); err != nil {
			return err
		}
	}
	return nil
}

// deal fills sinks of one length from frames that have a sample for each.
func (a Array) deal(ctx context.Context, file *File, sinks []*Sink) error {
	at, stride := sinks[0].From, int64(a.Stride)
	if a.isNative(sinks[0].Type) {
		return a.transfer(ctx, file, sinks[0])
	}
	// The last frame may end with the last sample that is wanted.
	size := (sinks[0].To-at-1)*stride + int64(sinks[len(sinks)-1].Index-a.First)*a.Step + int64(a.Width)
	return file.Scan(ctx, a.Offset+at*stride, size, a.Stride, func(block []byte) error {
		n := (len(block) + a.Stride - 1) / a.Stride
		for _, s := range sinks {
			s.Put(at, n, func(dst *recording.Samples) {
				exact := a.Decode(dst, block[int64(s.Index-a.First)*a.Step:], a.Stride)
				s.rounded = s.rounded || !exact
			})
		}
		at += int64(n)
		return nil
	})
}

// isNative reports whether a channel's bytes are those of a slice of that type.
func (a Array) isNative(t Type) bool {
	littleEndian := binary.NativeEndian.Uint16([]byte{1, 0}) == 1
	return littleEndian && !a.BigEndian && !a.Unsigned && a.Stride == a.Width && int64(a.Width) == t.size() &&
		(t == Int32 || a.Kind == Float)
}

// transfer reads a native channel straight into the sink.
func (a Array) transfer(ctx context.Context, file *File, s *Sink) (err error) {
	for at := s.From; at < s.To && err == nil; at += blockSamples {
		if err := ctx.Err(); err != nil {
			return err
		}
		s.Put(at, int(min(s.To-at, blockSamples)), func(dst *recording.Samples) {
			err = file.Fill(bytesOf(dst), a.Offset+at*int64(a.Width), "its samples")
		})
	}
	return err
}

func bytesOf(s *recording.Samples) []byte {
	switch {
	case s.Int32 != nil:
		return unsafe.Slice((*byte)(unsafe.Pointer(&s.Int32[0])), 4*s.Len())
	case s.Float32 != nil:
		return unsafe.Slice((*byte)(unsafe.Pointer(&s.Float32[0])), 4*s.Len())
	}
	return unsafe.Slice((*byte)(unsafe.Pointer(&s.Float64[0])), 8*s.Len())
}
