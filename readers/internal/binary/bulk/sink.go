package bulk

import (
	"math"

	"github.com/banana-tda/banana/readers/recording"
)

// blockSamples is roughly the number of samples in a block that a sink emits.
const blockSamples = 32 << 10

// A Sink receives the samples [From, To) of one channel, in order. It either keeps
// them all, or emits them in blocks; a decoder need not know which. A decoder also
// need not trim its runs of samples: the sink drops the samples outside its range,
// and fills any gap between two runs with missing samples.
type Sink struct {
	*Form
	Index    int // the index of the channel in the record
	From, To int64
	Whole    bool // whether [From, To) is the whole channel

	next    int64             // the position in the channel of the next sample
	held    recording.Samples // the memory for all the samples, or for one block
	filled  int               // the number of samples in held
	run     recording.Samples // the part of held that is being decoded or emitted
	scratch recording.Samples // the memory for a run that is only partly in the range
	rounded bool              // whether an integer was too long for a float64

	emit    func(*recording.Samples) (more bool) // receives each block; nil if held keeps all samples
	stopped bool                                 // whether emit has returned false
}

// Put receives a run of n samples that starts at position at. It calls decode once,
// to store all n samples in dst. Any samples between the previous run and this run
// become missing.
func (s *Sink) Put(at int64, n int, decode func(dst *recording.Samples)) {
	s.SkipTo(at)
	from, to := max(at, s.next), min(at+int64(n), s.To)
	if to-from == int64(n) {
		decode(s.reserve(n))
		s.Finish(&s.run)
		return
	}
	if s.scratch.Len() != n {
		s.scratch = s.Allocate(nil, int64(n))
	}
	decode(&s.scratch) // Even an unwanted run is decoded, since it may enter a running sum.
	if from >= to {
		return
	}
	src := s.scratch.Slice(int(from-at), int(to-at))
	dst := s.reserve(int(to - from))
	copy(dst.Int32, src.Int32)
	copy(dst.Float32, src.Float32)
	copy(dst.Float64, src.Float64)
	s.Finish(dst)
}

// SkipTo fills the sink with missing samples up to position end.
func (s *Sink) SkipTo(end int64) {
	end = min(end, s.To)
	for s.next < end && !s.stopped {
		dst := s.reserve(int(min(end-s.next, blockSamples)))
		Repeat(dst.Int32, s.Invalid)
		Repeat(dst.Float32, float32(math.NaN()))
		Repeat(dst.Float64, math.NaN())
	}
}

// reserve returns the memory for the next n samples, and counts them as received.
func (s *Sink) reserve(n int) *recording.Samples {
	if s.filled+n > s.held.Len() {
		s.flush()
	}
	if n > s.held.Len() {
		s.held = s.Allocate(nil, int64(n))
	}
	s.run = s.held.Slice(s.filled, s.filled+n)
	s.filled += n
	s.next += int64(n)
	return &s.run
}

// flush emits the samples that are held, if the sink emits blocks.
func (s *Sink) flush() {
	if s.emit != nil && s.filled > 0 {
		s.run = s.held.Slice(0, s.filled)
		s.stopped = !s.emit(&s.run)
		s.filled = 0
	}
}
