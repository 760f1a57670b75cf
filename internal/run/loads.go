package run

import (
	"context"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/recording"
)

// A load is consecutive epochs of a channel that is too long to be read whole. Their
// samples are decoded together, so that the channel is decoded only once however many
// epochs it has.
type load struct {
	parts    []part
	from, to int // The samples [from, to) of the channel hold all the parts.
}

// nextLoad takes the first part, and as many more as fit in the given number of samples.
// The parts are in the order of their starts.
func nextLoad(parts []part, maxSamples int) load {
	l := load{parts: parts[:1], from: parts[0].epoch.From, to: parts[0].epoch.To}
	for _, p := range parts[1:] {
		to := max(l.to, p.epoch.To)
		if to-l.from > maxSamples {
			break
		}
		l.parts, l.to = parts[:len(l.parts)+1], to
	}
	return l
}

// analyzeInLoads analyzes the epochs of a channel that is read in blocks. The channel
// counts for weight bytes of the progress.
func (j *job) analyzeInLoads(ctx context.Context, held *memory.Reservation, s *recording.Series, weight int64) error {
	budget := j.runner.budget
	parts, work := j.partsOf(s)
	bytesPerSample := bytesPerSampleOf(s.Channel)
	maxSamples := int(budget.LoadBytes(work) / bytesPerSample)
	var buffer recording.Samples
	for remaining := parts; len(remaining) > 0; {
		l := nextLoad(remaining, maxSamples)
		remaining = remaining[len(l.parts):]
		b := batch{parts: l.parts, need: memory.Need{Work: work}, weight: weight * int64(len(l.parts)) / int64(len(parts))}

		// An epoch that is too long for a load is read in blocks, as a whole channel would be.
		if samples := l.to - l.from; samples <= maxSamples {
			b.need.Samples = int64(samples) * bytesPerSample
			if _, err := held.Grow(ctx, b.need, len(b.parts)); err != nil {
				return err
			}
			if err := j.decode(ctx, l, &buffer); err != nil {
				return err
			}
		}
		if err := j.analyzeBatch(ctx, held, b); err != nil {
			return err
		}
		clear(l.parts) // They refer to the buffer, which may be replaced by a larger one.
	}
	return nil
}

// decode reads the samples of a load into a buffer, and gives each part its samples.
func (j *job) decode(ctx context.Context, l load, buffer *recording.Samples) error {
	if err := j.runner.processors.acquire(ctx); err != nil {
		return err
	}
	defer j.runner.processors.release()
	*buffer = buffer.Slice(0, 0)
	for block, err := range j.reading.blocks().Blocks(ctx, l.parts[0].series.Index, int64(l.from), int64(l.to)) {
		if err != nil {
			return err
		}
		*buffer = sampleio.Join(*buffer, block)
	}
	for i := range l.parts {
		p := &l.parts[i]
		p.samples = buffer.Slice(p.epoch.From-l.from, p.epoch.To-l.from)
	}
	return nil
}
