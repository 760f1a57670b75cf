// Package wfdb reads PhysioNet's WFDB records.
//
// A record has a text header (header.go, signal.go). The header of an ordinary record
// names signal files (file.go, storage.go, compressed.go). A signal file is a sequence
// of frames, and a frame has one or more samples of each signal in the file. The header
// of a multi-segment record instead names other records, its segments (segment.go).
// All names are looked up only in and below the header's folder.
//
// Open arranges the segments on a timeline, and checks the size of every file. An
// ordinary record counts as one segment. Reading (read.go) decodes each segment
// directly into its place in the wanted channels.
//
// A comment of the header may label the whole record (comments.go). Files beside the
// header hold annotations (annotations.go), which become events (events.go).
package wfdb

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// A record is a timeline with the channels that it gives.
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
	open := singleTimeline
	if h.segments != nil {
		open = segmentedTimeline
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
	label, err := readLabel(path, opt)
	if err != nil {
		return nil, err
	}
	file := annotationFile{headerPath: path, rate: h.rate, frames: t.frames, opt: opt}
	return bulk.NewAnnotatedRecord("WFDB", r.channels, r.decode, bulk.Annotations{Events: file.read, Label: label}, opt)
}

// checkLength returns an error if the record claims too many samples for the size of
// its files. A file that several segments name is counted once.
func (t *timeline) checkLength(headerSize int64) error {
	bytes := headerSize
	counted := map[string]bool{}
	for _, s := range t.distinct {
		for _, f := range s.files {
			if !counted[f.path] {
				counted[f.path] = true
				bytes += f.size
			}
		}
	}
	var longest, total float64
	for _, s := range t.layout {
		length := float64(t.frames) * float64(s.perFrame)
		longest = max(longest, length)
		total += length
	}
	return bulk.CheckLength(longest, total, bytes)
}

// describe sets r.channels from the timeline, whose frames have the given rate. The
// samples of a channel stay integers unless its calibration changes between segments.
func (r *record) describe(rate float64) {
	for _, s := range r.layout {
		r.channels = append(r.channels, bulk.Channel{
			Channel: recording.Channel{Name: s.name, Unit: s.unit, Rate: rate * float64(s.perFrame), Length: r.frames * s.perFrame},
			Form:    bulk.Form{Gain: 1, Invalid: universalInvalid, HasInvalid: true},
		})
	}
	seen := make([]bool, len(r.layout)) // whether an earlier segment has the channel
	for _, s := range r.distinct {
		for _, f := range s.files {
			for _, m := range f.members {
				if channel := s.channels[m.index]; channel != noChannel {
					r.include(channel, m.signal, f.invalid, !seen[channel])
					seen[channel] = true
				}
			}
		}
	}
}

// include adapts a channel so that it can hold the signal s of one more segment, in
// which invalid marks a missing sample. The first such signal sets the calibration.
func (r *record) include(channel int, s *signal, invalid int32, first bool) {
	c := &r.channels[channel]
	if first {
		c.Unit = s.unit
		c.Gain, c.Baseline = s.gain, s.baseline
		c.Invalid = invalid
	}
	if invalid != c.Invalid {
		c.Invalid = universalInvalid
	}
	if s.gain != c.Gain || s.baseline != c.Baseline {
		c.Type = bulk.Float64
	}
	if perFrame := r.layout[channel].perFrame; s.perFrame != perFrame {
		c.Err = problem.Errorf(recording.Unsupported, "the signal changes from %d to %d samples per frame in %s", perFrame, s.perFrame, s.file)
	}
}

// warn gives one warning for each kind of irregularity in the headers.
func (r *record) warn() {
	var uncalibrated, skewed, unlisted, renamed, unitChanged, moved names
	for _, s := range r.distinct {
		for _, f := range s.files {
			if !filepath.IsLocal(f.name) {
				moved.add(f.name)
			}
			for _, m := range f.members {
				channel := s.channels[m.index]
				if channel == noChannel {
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
					unitChanged.add(m.label())
				}
			}
		}
	}
	moved.warn(r.opt, "%s: outside the record's folder, so the file of that name beside the header is read")
	unlisted.warn(r.opt, "%s: in a segment but not in the layout, and left out")
	renamed.warn(r.opt, "%s: in the place of another signal of the first segment, and joined to it")
	uncalibrated.warn(r.opt, "%s: uncalibrated, so a gain of 200 is assumed")
	skewed.warn(r.opt, "%s: skewed with several samples per frame; the skew is taken as samples and rounded to whole frames")
	unitChanged.warn(r.opt, "%s: the unit changes between segments, and the values are not converted")
}

// label names a signal in a message.
func (m member) label() string {
	if m.name == "" {
		return fmt.Sprintf("signal %d", m.index)
	}
	return fmt.Sprintf("signal %q", m.name)
}
