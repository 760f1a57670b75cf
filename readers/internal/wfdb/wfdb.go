// Package wfdb reads PhysioNet's WFDB records.
//
// A record is a text header (header.go, signal.go) that names either signal
// files (file.go, storage.go, compressed.go) or other records, its segments (segment.go).
// Those names are looked up only below the header's folder (locate.go). Open
// lays the segments on a timeline, where an ordinary record is a single one,
// and checks every file's size. Read (read.go) decodes each segment straight
// into its stretch of the wanted channels.
package wfdb

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
)

type record struct {
	*timeline
	opt      recording.Options
	channels []recording.Channel
	forms    []form
}

// A form is how a channel's samples are held. They stay integers unless the
// calibration changes between segments.
type form struct {
	first   *signal // of the earliest segment that stores the channel, or nil
	invalid int32
	floats  bool
	longest int64 // samples in one segment
}

// Open reads the header at path, and the headers of its segments.
func Open(path string, opt recording.Options) (recording.Record, error) {
	h, err := readHeader(path)
	if err != nil {
		return nil, err
	}
	open := single
	if h.segments != nil {
		open = chain
	}
	t, err := open(path, h)
	if err != nil {
		return nil, err
	}
	if t.frames == 0 && len(t.layout) > 0 {
		return nil, recording.Errorf(recording.Empty, "the record holds no samples")
	}
	if err := t.checkLength(h.size); err != nil {
		return nil, err
	}
	if h.frames != 0 && h.frames != t.frames {
		bulk.Warnf(opt, "the header declares %d frames, and its segments add up to %d", h.frames, t.frames)
	}
	r := &record{timeline: t, opt: opt}
	r.describe(h.rate)
	r.warn()
	return r, nil
}

func (r *record) Header() recording.Header { return recording.Header{Channels: r.channels} }

// checkLength weighs the samples against the bytes that hold them. A file that
// several segments name counts once.
func (t *timeline) checkLength(headerSize int64) error {
	bytes, counted := headerSize, map[string]bool{}
	for _, s := range t.distinct {
		for _, f := range s.files {
			if !counted[f.path] {
				counted[f.path], bytes = true, bytes+f.size
			}
		}
	}
	var longest, total float64
	for _, s := range t.layout {
		length := float64(t.frames) * float64(s.perFrame)
		longest, total = max(longest, length), total+length
	}
	return bulk.CheckLength(longest, total, bytes)
}

// describe derives the channels and their forms from the timeline.
func (r *record) describe(rate float64) {
	r.channels = make([]recording.Channel, len(r.layout))
	r.forms = make([]form, len(r.layout))
	for i, s := range r.layout {
		length := r.frames * s.perFrame
		r.channels[i] = recording.Channel{
			Index: i, Name: s.name, Unit: s.unit, Rate: rate * float64(s.perFrame), Length: length, Memory: 4 * length,
		}
		r.forms[i].invalid = missing
	}
	for _, s := range r.distinct {
		for _, f := range s.files {
			for _, m := range f.members {
				if channel := s.channels[m.index]; channel >= 0 {
					r.include(channel, m.signal, f.invalid, s.length)
				}
			}
		}
	}
	for i, form := range r.forms {
		if c := &r.channels[i]; c.Err != nil {
			c.Memory = 0
		} else if form.floats {
			c.Memory = 8*c.Length + 4*form.longest
		}
	}
}

// include adapts a channel to one more segment's signal.
func (r *record) include(channel int, s *signal, invalid int32, frames int64) {
	c, form := &r.channels[channel], &r.forms[channel]
	if form.first == nil {
		form.first, form.invalid, c.Unit = s, invalid, s.unit
	}
	if invalid != form.invalid {
		form.invalid = missing
	}
	form.floats = form.floats || s.calibration != form.first.calibration
	form.longest = max(form.longest, frames*s.perFrame)
	if perFrame := r.layout[channel].perFrame; s.perFrame != perFrame {
		c.Err = recording.Errorf(recording.Unsupported, "the signal changes from %d to %d samples a frame in %s", perFrame, s.perFrame, s.file)
	}
}

// warn tells of what is doubtful in the headers, once for each kind.
func (r *record) warn() {
	var uncalibrated, skewed, unlisted, renamed, converted, moved names
	for _, s := range r.distinct {
		for _, f := range s.files {
			if !filepath.IsLocal(f.name) {
				moved.add(f.name)
			}
			for _, m := range f.members {
				channel := s.channels[m.index]
				if channel < 0 {
					unlisted.add(m.label())
					continue
				}
				if m.uncalibrated {
					uncalibrated.add(m.label())
				}
				if m.skew > 0 && m.perFrame > 1 {
					skewed.add(m.label())
				}
				if m.name != r.channels[channel].Name {
					renamed.add(m.label())
				}
				if !strings.EqualFold(m.unit, r.channels[channel].Unit) {
					converted.add(m.label())
				}
			}
		}
	}
	moved.warn(r.opt, "%s: outside the record's folder, so the file of that name beside the header is read")
	unlisted.warn(r.opt, "%s: in a segment but not in the layout, and left out")
	renamed.warn(r.opt, "%s: in the place of another signal of the first segment, and joined to it")
	uncalibrated.warn(r.opt, "%s: uncalibrated, so a gain of 200 is assumed")
	skewed.warn(r.opt, "%s: skewed with several samples a frame; the skew is taken as samples and rounded to whole frames")
	converted.warn(r.opt, "%s: the unit changes between segments, and the values are not converted")
}

// label names a signal in a message.
func (m member) label() string {
	if m.name == "" {
		return fmt.Sprintf("signal %d", m.index)
	}
	return fmt.Sprintf("signal %q", m.name)
}
