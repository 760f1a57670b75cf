package bulk

import (
	"context"
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/banana-tda/banana/readers/recording"
)

// An Element describes how one sample is stored in a file.
type Element struct {
	Encoding
	Kind  Kind
	Codes *[256]int32 // the value of each byte, if Kind is Coded
}

// A Kind says what an element's bytes mean.
type Kind int

// These are the kinds of element.
const (
	Integer  Kind = iota // an integer, taken as it is
	Float                // an IEEE 754 number of 2, 4 or 8 bytes
	Fraction             // an integer that is scaled to [−1, 1), as in audio
	Coded                // a byte that stands for a 16-bit Fraction, as in G.711
)

// Form returns the narrowest form that can hold such elements.
func (e Element) Form() Form {
	half := math.Ldexp(1, 8*e.Width-1) // half the range of an integer of this width
	switch {
	case e.Width > 4:
		return Form{Type: Float64}
	case e.Kind == Float:
		return Form{Type: Float32}
	case e.Kind == Coded:
		return Form{Gain: 1 << 15}
	case e.Kind == Fraction:
		return Form{Gain: half}
	case e.Unsigned: // Decoding subtracts half the range, and the baseline adds it back.
		return Form{Gain: 1, Baseline: -half}
	}
	return Form{Gain: 1}
}

// Decode fills dst with the elements that start at every stride-th byte of src. The
// samples of dst must have the element's Form, except that 32-bit floats may also
// be decoded into Float64. Decode reports whether every value was kept exactly.
func (e Element) Decode(dst *recording.Samples, src []byte, stride int) (exact bool) {
	bits := func(i int) uint64 { return uint64(e.leftAligned(src[i*stride:])) >> (64 - 8*e.Width) }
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
		e.Unsigned = false // Wide needs the stored bits, without the offset.
		for i := range dst.Float64 {
			v, fits := Wide(bits(i), unsigned)
			dst.Float64[i] = v
			exact = exact && fits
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

// An Array describes channels whose samples lie in a file at regular distances.
type Array struct {
	Element
	Offset int64 // the position in the file of the first sample
	Stride int   // the bytes from one sample to the next sample of the same channel
	Step   int64 // the bytes from one channel's first sample to the next channel's
	First  int   // the index in the record of the array's first channel
}

// Interleaved returns an array of frames, each with one sample of every channel.
func Interleaved(e Element, offset int64, channels int) Array {
	return Array{Element: e, Offset: offset, Stride: channels * e.Width, Step: int64(e.Width)}
}

// Consecutive returns an array that stores one whole channel after another. Each
// channel has length samples.
func Consecutive(e Element, offset, length int64) Array {
	return Array{Element: e, Offset: offset, Stride: e.Width, Step: length * int64(e.Width)}
}

// Fill decodes the array into the sinks, whose channels must all be in the array.
// It reads the file from front to back. Pass it to [FromFile] to get a [Decoder].
func (a Array) Fill(ctx context.Context, file *File, sinks []*Sink) error {
	if interleaved := a.Step < int64(a.Stride); interleaved {
		return a.fillFromFrames(ctx, file, sinks)
	}
	for i, s := range sinks {
		channel := a
		channel.Offset += a.startOf(s)
		channel.First = s.Index
		if err := channel.fillFromFrames(ctx, file, sinks[i:i+1]); err != nil {
			return err
		}
	}
	return nil
}

// startOf returns the bytes from the start of the array to the first sample of the
// sink's channel.
func (a Array) startOf(s *Sink) int64 { return int64(s.Index-a.First) * a.Step }

// fillFromFrames fills sinks that all want the same range of samples, in one pass
// over frames that have a sample for each of them.
func (a Array) fillFromFrames(ctx context.Context, file *File, sinks []*Sink) error {
	at, stride := sinks[0].From, int64(a.Stride)
	if a.isNative(sinks[0].Type) {
		return a.readNative(ctx, file, sinks[0])
	}
	// The last frame is read only up to the last wanted sample, where the file may end.
	lastFrameSize := a.startOf(sinks[len(sinks)-1]) + int64(a.Width)
	size := (sinks[0].To-at-1)*stride + lastFrameSize
	return file.Scan(ctx, a.Offset+at*stride, size, a.Stride, func(block []byte) error {
		n := (len(block) + a.Stride - 1) / a.Stride
		for _, s := range sinks {
			s.Put(at, n, func(dst *recording.Samples) {
				exact := a.Decode(dst, block[a.startOf(s):], a.Stride)
				s.rounded = s.rounded || !exact
			})
		}
		at += int64(n)
		return nil
	})
}

// isNative reports whether a channel is stored exactly as a slice of type t is laid
// out in memory.
func (a Array) isNative(t Type) bool {
	littleEndian := binary.NativeEndian.Uint16([]byte{1, 0}) == 1
	sameOrder := littleEndian && !a.BigEndian
	sameSize := a.Stride == a.Width && int64(a.Width) == t.size()
	sameMeaning := !a.Unsigned && (t == Int32 || a.Kind == Float)
	return sameOrder && sameSize && sameMeaning
}

// readNative reads a channel straight into the sink's memory. The array must be native.
func (a Array) readNative(ctx context.Context, file *File, s *Sink) (err error) {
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

// bytesOf returns the memory of the samples, which must not be empty.
func bytesOf(s *recording.Samples) []byte {
	switch {
	case s.Int32 != nil:
		return unsafe.Slice((*byte)(unsafe.Pointer(&s.Int32[0])), 4*s.Len())
	case s.Float32 != nil:
		return unsafe.Slice((*byte)(unsafe.Pointer(&s.Float32[0])), 4*s.Len())
	}
	return unsafe.Slice((*byte)(unsafe.Pointer(&s.Float64[0])), 8*s.Len())
}
