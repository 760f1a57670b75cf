// Package npy reads NumPy's .npy files. An array of one dimension is a channel.
// In one of two, time runs along the longer axis.
package npy

import (
	"bytes"
	"context"
	"encoding/binary"
	"math"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
	"github.com/banana-tda/banana/readers/internal/role"
)

// Match reports whether head is the start of an .npy file.
func Match(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

type record struct {
	*header
	path        string
	opt         recording.Options
	channels    []recording.Channel
	length      int64
	interleaved bool // neighbouring elements belong to different channels
}

// Open reads the header of the array at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	f, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	h, err := readHeader(f)
	if err != nil {
		return nil, err
	}
	if n := len(h.shape); n != 1 && n != 2 {
		return nil, recording.Errorf(recording.Unsupported, "the array has %d dimensions; save one or two", n)
	}

	r := &record{header: h, path: path, opt: opt, length: h.shape[0], interleaved: !h.fortran}
	count := int64(1)
	if len(h.shape) == 2 {
		count = h.shape[1]
	}
	transposed := count > r.length
	if transposed {
		count, r.length, r.interleaved = r.length, count, h.fortran
	}
	switch need, have := float64(count)*float64(r.length)*float64(h.width), float64(f.Size-h.offset); {
	case need == 0:
		return nil, recording.Errorf(recording.Empty, "the array has no elements")
	case need > have:
		return nil, recording.Errorf(recording.Truncated, "an array of shape %v needs %.0f bytes, and the file has %.0f", h.shape, need, have)
	case count > role.MaxColumns:
		return nil, recording.Errorf(recording.TooLarge, "%d channels are beyond the limit of %d", count, role.MaxColumns)
	case need < have:
		bulk.Warnf(opt, "%.0f bytes after the array are ignored; if several arrays were saved to this file, only the first is read", have-need)
	}
	if err := bulk.CheckLength(float64(r.length), 0, f.Size); err != nil {
		return nil, err
	}
	if transposed && count > 1 {
		bulk.Warnf(opt, "the array has more columns than rows, so each of its %d rows is read as a series", count)
	}
	for i := range int(count) {
		r.channels = append(r.channels, recording.Channel{Index: i, Length: r.length, Memory: r.length * int64(max(h.width, 4))})
	}
	return r, nil
}

func (r *record) Header() recording.Header {
	return recording.Header{Channels: append([]recording.Channel(nil), r.channels...)}
}

func (r *record) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	series, err := bulk.Select(r.channels, wanted, r.opt)
	if err != nil {
		return nil, err
	}
	f, err := bulk.Open(r.path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	for i := range series {
		series[i].Samples = r.allocate()
	}

	// scan deals a stretch of frames out to some of the series.
	exact := true
	scan := func(series []recording.Series, offset int64, stride int) error {
		at := 0
		return f.Scan(ctx, offset, r.length*int64(stride), stride, func(block []byte) error {
			n := len(block) / stride
			for i := range series {
				first := series[i].Index * r.width % stride
				exact = r.decode(&series[i].Samples, at, n, block[first:], stride) && exact
			}
			at += n
			return nil
		})
	}
	if r.interleaved {
		err = scan(series, r.offset, len(r.channels)*r.width)
	}
	for i := 0; !r.interleaved && i < len(series) && err == nil; i++ {
		err = scan(series[i:i+1], r.offset+int64(series[i].Index)*r.length*int64(r.width), r.width)
	}
	if err != nil {
		return nil, err
	}
	if !exact {
		bulk.Warnf(r.opt, "integers beyond 2^53 are rounded to the nearest float64")
	}
	return series, nil
}

func (r *record) allocate() recording.Samples {
	s := recording.Samples{Gain: 1}
	switch {
	case r.width == 8:
		s.Float64 = recording.Array[float64](r.opt, r.length)
	case r.kind == 'f':
		s.Float32 = recording.Array[float32](r.opt, r.length)
	case r.kind == 'u': // bulk.Encoding takes half the range off
		s.Baseline = -math.Ldexp(1, 8*r.width-1)
		fallthrough
	default:
		s.Int32 = recording.Array[int32](r.opt, r.length)
	}
	return s
}

// decode fills n samples of s from the given place, and reports whether none was rounded.
func (r *record) decode(s *recording.Samples, at, n int, src []byte, stride int) (exact bool) {
	e := bulk.Encoding{Width: r.width, BigEndian: r.bigEndian, Unsigned: r.kind == 'u'}
	var order binary.ByteOrder = binary.LittleEndian
	if r.bigEndian {
		order = binary.BigEndian
	}
	exact = true
	switch {
	case s.Int32 != nil:
		e.Int32s(s.Int32[at:at+n], src, stride)
	case r.width == 4:
		e.Float32s(s.Float32[at:at+n], src, stride)
	case r.width == 2:
		for i := range n {
			s.Float32[at+i] = bulk.Half(order.Uint16(src[i*stride:]))
		}
	case r.kind == 'f':
		e.Float64s(s.Float64[at:at+n], src, stride)
	default:
		for i := range n {
			v, whole := bulk.Wide(order.Uint64(src[i*stride:]), e.Unsigned)
			s.Float64[at+i], exact = v, exact && whole
		}
	}
	return exact
}
