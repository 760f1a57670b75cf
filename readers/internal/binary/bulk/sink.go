package bulk

import (
	"math"

	"github.com/banana-tda/banana/readers/recording"
)

// blockSamples is about how many samples a sink gathers before it hands them on.
const blockSamples = 32 << 10

// A Sink takes the samples [From, To) of one channel, from left to right. It
// keeps them all, or hands them on in blocks. A decoder need not know which, nor
// cut its runs to fit: the sink drops what lies outside, and fills gaps.
type Sink struct {
	*Form
	Index    int // of the channel
	From, To int64
	Whole    bool // that is all of the channel

	next    int64 // the position of the next sample
	held    recording.Samples
	filled  int               // of held
	run     recording.Samples // the part of held that is being decoded
	spare   recording.Samples // for a run that is not wanted whole
	rounded bool

	emit    func(*recording.Samples) (more bool) // nil if held has room for all
	stopped bool
}

// Put takes the n samples from position at, which decode stores in dst. Those
// between the last run and this one are missing.
func (s *Sink) Put(at int64, n int, decode func(dst *recording.Samples)) {
	s.SkipTo(at)
	from, to := max(at, s.next), min(at+int64(n), s.To)
	if to-from == int64(n) {
		decode(s.room(n))
		s.Finish(&s.run)
		return
	}
	if s.spare.Len() != n {
		s.spare = s.Allocate(nil, int64(n))
	}
	if decode(&s.spare); from < to {
		dst, src := s.room(int(to-from)), s.spare.Slice(int(from-at), int(to-at))
		copy(dst.Int32, src.Int32)
		copy(dst.Float32, src.Float32)
		copy(dst.Float64, src.Float64)
		s.Finish(dst)
	}
}

// SkipTo makes the samples that are not yet put, up to end, missing.
func (s *Sink) SkipTo(end int64) {
	for end = min(end, s.To); s.next < end && !s.stopped; {
		dst := s.room(int(min(end-s.next, blockSamples)))
		Repeat(dst.Int32, s.Invalid)
		Repeat(dst.Float32, float32(math.NaN()))
		Repeat(dst.Float64, math.NaN())
	}
}

// room returns the place of the next n samples.
func (s *Sink) room(n int) *recording.Samples {
	if s.filled+n > s.held.Len() {
		s.flush()
	}
	if n > s.held.Len() {
		s.held = s.Allocate(nil, int64(n))
	}
	s.run = s.held.Slice(s.filled, s.filled+n)
	s.filled, s.next = s.filled+n, s.next+int64(n)
	return &s.run
}

// flush hands on the samples that are held, if they go in blocks.
func (s *Sink) flush() {
	if s.emit != nil && s.filled > 0 {
		s.run = s.held.Slice(0, s.filled)
		s.stopped, s.filled = !s.emit(&s.run), 0
	}
}
