package wfdb

import (
	"context"
	"math"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
)

// An output is a wanted channel as it is filled, from left to right.
type output struct {
	*recording.Samples
	form
	filled  int64
	scratch []int32 // a segment's integers on their way to floats
}

func (r *record) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	series, err := bulk.Select(r.channels, wanted, r.opt)
	if err != nil {
		return nil, err
	}
	outputs := make(map[int]*output, len(series))
	for i := range series {
		if s := &series[i]; s.Err == nil {
			outputs[s.Index] = newOutput(s, r.forms[s.Index], r.opt)
		}
	}
	var mismatched names
	for _, p := range r.placed {
		for _, f := range p.files {
			if err := p.read(ctx, f, outputs, &mismatched); err != nil {
				return nil, f.blame(err)
			}
		}
	}
	for _, out := range outputs {
		out.skipTo(int64(out.Len()))
	}
	mismatched.warn(r.opt, "%s: the checksum does not match the header's, so the samples may be damaged")
	return series, nil
}

// read decodes the wanted signals of one of the segment's files.
func (p placement) read(ctx context.Context, f *signalFile, outputs map[int]*output, mismatched *names) error {
	var tracks []track
	for _, m := range f.members {
		if out := outputs[p.channels[m.index]]; out != nil {
			out.skipTo(p.start * m.perFrame)
			tracks = append(tracks, track{member: m, samples: out.room(p.length * m.perFrame)})
		}
	}
	if len(tracks) == 0 {
		return nil
	}
	if err := f.read(ctx, tracks, p.length); err != nil {
		return err
	}
	for _, t := range tracks {
		if f.differences {
			if err := t.accumulate(); err != nil {
				return err
			}
		}
		if t.hasChecksum && p.frames != 0 && uint16(t.sum) != t.checksum {
			mismatched.add(t.label())
		}
		outputs[p.channels[t.index]].accept(t, f.invalid)
	}
	return nil
}

func newOutput(s *recording.Series, form form, opt recording.Options) *output {
	out := &output{Samples: &s.Samples, form: form}
	out.Gain = 1
	if form.floats {
		out.Float64, out.scratch = recording.Array[float64](opt, s.Length), make([]int32, form.longest)
		return out
	}
	out.Int32, out.Invalid, out.HasInvalid = recording.Array[int32](opt, s.Length), form.invalid, true
	if form.first != nil {
		out.Gain, out.Baseline = form.first.gain, form.first.baseline
	}
	return out
}

// room returns where the next n stored samples are to be decoded.
func (out *output) room(n int64) []int32 {
	if out.floats {
		return out.scratch[:n]
	}
	return out.Int32[out.filled:][:n]
}

// accept takes the samples that t decoded into the room, less those before time
// zero. Their format marks missing ones as invalid.
func (out *output) accept(t track, invalid int32) {
	samples := t.samples[min(t.shift(), int64(len(t.samples))):]
	switch {
	case out.floats:
		dst := out.Float64[out.filled:][:len(samples)]
		for i, d := range samples {
			if dst[i] = (float64(d) - t.baseline) / t.gain; d == invalid {
				dst[i] = math.NaN()
			}
		}
	case invalid != out.invalid || len(samples) < len(t.samples):
		for i, d := range samples {
			if t.samples[i] = d; d == invalid {
				t.samples[i] = out.invalid
			}
		}
	}
	out.filled += int64(len(samples))
}

// skipTo marks the samples up to end as missing.
func (out *output) skipTo(end int64) {
	if out.floats {
		bulk.Repeat(out.Float64[out.filled:end], math.NaN())
	} else {
		bulk.Repeat(out.Int32[out.filled:end], out.invalid)
	}
	out.filled = end
}
