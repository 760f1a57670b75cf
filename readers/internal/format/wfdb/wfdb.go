// Package wfdb reads PhysioNet's WFDB records.
//
// A record is a text header (header.go, signal.go) that names either signal
// files (file.go, storage.go, compressed.go) or other records, its segments (segment.go).
// Those names are looked up only below the header's folder. Open
// lays the segments on a timeline, where an ordinary record is a single one,
// and checks every file's size. Reading (read.go) decodes each segment straight
// into its stretch of the wanted channels.
package wfdb

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

type record struct {
	*timeline
	channels []bulk.Channel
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
	t, err := open(path, h, opt)
	if err != nil {
		return nil, err
	}
	if t.frames == 0 && len(t.layout) > 0 {
		return nil, problem.Errorf(recording.Empty, "the record holds no samples")
	}
	if err := t.checkLength(h.size); err != nil {
		return nil, err
	}
	if h.segments != nil && h.frames != 0 && h.frames != t.frames {
		bulk.Warnf(opt, "the header declares %d frames, and its segments add up to %d", h.frames, t.frames)
	}
	r := &record{timeline: t}
	r.describe(h.rate)
	r.warn()
	return bulk.NewRecord("WFDB", r.channels, r.decode, opt)
}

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

// describe derives the channels from the timeline. Their samples stay integers
// unless the calibration changes between segments.
func (r *record) describe(rate float64) {
	for _, s := range r.layout {
		r.channels = append(r.channels, bulk.Channel{
			Channel: recording.Channel{Name: s.name, Unit: s.unit, Rate: rate * float64(s.perFrame), Length: r.frames * s.perFrame},
			Form:    bulk.Form{Gain: 1, Invalid: missing, HasInvalid: true},
		})
	}
	met := make([]bool, len(r.layout))
	for _, s := range r.distinct {
		for _, f := range s.files {
			for _, m := range f.members {
				if channel := s.channels[m.index]; channel >= 0 {
					r.include(channel, m.signal, f.invalid, !met[channel])
					met[channel] = true
				}
			}
		}
	}
}

// include adapts a channel to one more segment's signal.
func (r *record) include(channel int, s *signal, invalid int32, first bool) {
	c := &r.channels[channel]
	if first {
		c.Unit, c.Gain, c.Baseline, c.Invalid = s.unit, s.gain, s.baseline, invalid
	}
	if invalid != c.Invalid {
		c.Invalid = missing
	}
	if s.gain != c.Gain || s.baseline != c.Baseline {
		c.Type = bulk.Float64
	}
	if perFrame := r.layout[channel].perFrame; s.perFrame != perFrame {
		c.Err = problem.Errorf(recording.Unsupported, "the signal changes from %d to %d samples a frame in %s", perFrame, s.perFrame, s.file)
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
