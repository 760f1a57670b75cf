package wfdb

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// A segment is an ordinary record, alone or as a stretch of a longer one.
type segment struct {
	*header
	files    []*signalFile
	length   int64 // frames
	channels []int // for each signal, its channel in the whole record, or -1
}

// A placement is a segment at its time. What no placement covers is a gap.
type placement struct {
	*segment
	start int64 // frames
}

// openSegment checks the signal files of the header h, read from path, against
// the given length. If that is 0, the shortest file decides.
func openSegment(path string, h *header, length int64, opt recording.Options) (*segment, error) {
	files, err := groupFiles(h)
	if err != nil {
		return nil, err
	}
	for _, f := range files {
		if err := f.measure(path, opt); err != nil {
			return nil, f.blame(err)
		}
		if f.frames < length {
			err := bulk.Cutf(opt, f.frames, "signal file %s: the header declares %d frames, and the file holds %d", f.name, length, f.frames)
			if err != nil {
				return nil, err
			}
		}
	}
	if length == 0 && len(files) > 0 {
		length = slices.MinFunc(files, byFrames).frames
	}
	return &segment{header: h, files: files, length: length}, nil
}

func byFrames(a, b *signalFile) int { return cmp.Compare(a.frames, b.frames) }

// A timeline is a record's signals and the segments that hold their samples.
type timeline struct {
	layout   []signal
	variable bool // segments name their signals; otherwise they have all, in order
	frames   int64
	distinct []*segment
	placed   []placement
	opt      recording.Options
}

// single returns the timeline of an ordinary record.
func single(path string, h *header, opt recording.Options) (*timeline, error) {
	s, err := openSegment(path, h, h.frames, opt)
	if err != nil {
		return nil, err
	}
	t := &timeline{layout: h.signals, frames: s.length, distinct: []*segment{s}, placed: []placement{{s, 0}}, opt: opt}
	if len(s.files) > 0 { // a record that is salvaged ends with its longest file
		t.frames = min(t.frames, slices.MaxFunc(s.files, byFrames).frames)
	}
	return t, t.match(s)
}

// chain returns the timeline of the multi-segment record with the header master.
func chain(path string, master *header, opt recording.Options) (*timeline, error) {
	t := &timeline{opt: opt}
	opened := map[string]*segment{}
	for i, line := range master.segments {
		var err error
		switch {
		case line.name == noFile:
		case line.frames > 0:
			err = t.place(path, master, line, opened)
		case i == 0:
			err = t.readLayout(path, line.name)
		}
		if err != nil {
			return nil, fmt.Errorf("segment %s: %w", line.name, err)
		}
		t.frames += line.frames
	}
	if len(t.distinct) == 0 && master.signalCount > 0 {
		return nil, problem.Errorf(recording.Empty, "no segment holds samples")
	}
	if len(t.layout) != master.signalCount {
		return nil, bulk.Corruptf("the header declares %d signals, and its first segment has %d", master.signalCount, len(t.layout))
	}
	return t, nil
}

func (t *timeline) readLayout(masterPath, name string) error {
	path, err := bulk.Locate(masterPath, headerName(name))
	if err != nil {
		return err
	}
	h, err := readSegmentHeader(path)
	if err == nil {
		t.layout, t.variable = h.signals, true
	}
	return err
}

// place appends the segment that line names. A repeated one is opened once.
func (t *timeline) place(masterPath string, master *header, line segmentLine, opened map[string]*segment) error {
	path, err := bulk.Locate(masterPath, headerName(line.name))
	if err != nil {
		return err
	}
	s := opened[path]
	if s == nil {
		h, err := readSegmentHeader(path)
		if err != nil {
			return err
		}
		if math.Abs(h.rate-master.rate) > 1e-6*master.rate {
			return bulk.Corruptf("its sampling frequency is %g, and the record's is %g", h.rate, master.rate)
		}
		if s, err = openSegment(path, h, cmp.Or(h.frames, line.frames), t.opt); err != nil {
			return err
		}
		if !t.variable && len(t.distinct) == 0 {
			t.layout = h.signals
		}
		if err := t.match(s); err != nil {
			return err
		}
		opened[path], t.distinct = s, append(t.distinct, s)
	}
	if s.length != line.frames {
		return bulk.Corruptf("it has %d frames, and the record's header gives it %d", s.length, line.frames)
	}
	t.placed = append(t.placed, placement{s, t.frames})
	return nil
}

func readSegmentHeader(path string) (*header, error) {
	h, err := readHeader(path)
	if err == nil && h.segments != nil {
		return nil, bulk.Corruptf("a segment cannot have segments of its own")
	}
	return h, err
}

// match finds the channel of each of the segment's signals. In a variable
// layout, the nth signal of a name is the nth channel of that name.
func (t *timeline) match(s *segment) error {
	s.channels = make([]int, len(s.signals))
	if !t.variable {
		if len(s.signals) != len(t.layout) {
			return bulk.Corruptf("it has %d signals, and the first segment has %d", len(s.signals), len(t.layout))
		}
		for i := range s.channels {
			s.channels[i] = i
		}
		return nil
	}
	free := map[string][]int{}
	for channel, sig := range t.layout {
		free[sig.name] = append(free[sig.name], channel)
	}
	for i, sig := range s.signals {
		s.channels[i] = -1
		if channels := free[sig.name]; len(channels) > 0 {
			s.channels[i], free[sig.name] = channels[0], channels[1:]
		}
	}
	return nil
}
