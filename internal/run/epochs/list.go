package epochs

import (
	"fmt"
	"iter"
	"strconv"
)

// A List is the epochs of one recording, in the order of time.
type List struct {
	Notes    []error // Routine remarks on the cutting.
	Warnings []error // Doubts about the events.

	timeline  Timeline
	stretches []stretch
}

// An Epoch is a part of one channel.
type Epoch struct {
	Number   int    // It counts from 0, and is the same in all channels.
	Suffix   string // What the name of the record gains, such as "@007".
	Label    string // The label of the event, if the epoch comes from one.
	From, To int    // The samples [From, To) of the channel.
}

// In yields the epochs in one channel of the recording. It leaves out those that the
// channel has no samples for, or ends within.
func (l *List) In(channel Timeline) iter.Seq[Epoch] {
	return func(yield func(Epoch) bool) {
		scale := channel.scaleFrom(l.timeline)
		digits := len(strconv.Itoa(len(l.stretches) - 1))

		// Channels that last equally long can differ by the rounding of one sample in each.
		slack := int(scale) + 1
		if channel.Rate == l.timeline.Rate {
			slack = 0
		}
		for i, s := range l.stretches {
			from, to := channel.sampleScaled(s.from, scale), channel.sampleScaled(s.to, scale)
			if to > channel.Length+slack {
				continue
			}
			e := Epoch{i, fmt.Sprintf("@%0*d", digits, i), s.label, max(from, 0), min(to, channel.Length)}
			if e.From < e.To && !yield(e) {
				return
			}
		}
	}
}
