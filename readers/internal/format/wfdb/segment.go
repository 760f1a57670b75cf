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

// A segment is an ordinary record, which may be one part of a multi-segment record.
type segment struct {
	*header
	files    []*signalFile
	length   int64 // the number of frames
	channels []int // for each signal, its channel in the whole record, or noChannel
}

// noChannel is the channel of a signal that the record's layout does not list.
const noChannel = -1

// A placedSegment is a segment at its position in the whole record.
type placedSegment struct {
	*segment
	start int64 // the number of frames before the segment
}

// openSegment finds the signal files of the header h, which was read from path, and
// checks that they hold length frames. If length is 0, the shortest file sets the length.
func openSegment(path string, h *header, length int64, opt recording.Options) (*segment, error) {
	files, err := groupFiles(h)
	if err != nil {
		return nil, err
	}
	for _, f := range files {
		if err := f.measure(path, opt); err != nil {
			return nil, f.wrapError(err)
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

// A timeline has the signals of a record, and the segments that hold their samples.
type timeline struct {
	layout []signal // one signal for each channel

	// variable tells whether segments may have any of the signals, which are then
	// matched by name. Otherwise every segment has all the signals, in order.
	variable bool

	frames   int64           // the length of the record, including gaps
	distinct []*segment      // every segment, once
	placed   []placedSegment // the segments in order of time; frames that none covers are a gap
	opt      recording.Options
}

// singleTimeline returns the timeline of an ordinary record.
func singleTimeline(path string, h *header, opt recording.Options) (*timeline, error) {
	s, err := openSegment(path, h, h.frames, opt)
	if err != nil {
		return nil, err
	}
	t := &timeline{layout: h.signals, frames: s.length, distinct: []*segment{s}, placed: []placedSegment{{s, 0}}, opt: opt}
	if len(s.files) > 0 { // A salvaged record ends where its longest file ends.
		t.frames = min(t.frames, slices.MaxFunc(s.files, byFrames).frames)
	}
	return t, t.matchChannels(s)
}

// segmentedTimeline returns the timeline of the multi-segment record whose header is master.
func segmentedTimeline(path string, master *header, opt recording.Options) (*timeline, error) {
	t := &timeline{opt: opt}
	opened := map[string]*segment{}
	for i, line := range master.segments {
		var err error
		switch {
		case line.name == noFile:
			// The segment is a gap.
		case line.frames > 0:
			err = t.place(path, master, line, opened)
		case i == 0: // A first segment without frames is the layout.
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

// readLayout reads the layout segment, which lists all the signals of a record whose
// segments have varying signals.
func (t *timeline) readLayout(masterPath, name string) error {
	path, err := bulk.Locate(masterPath, headerName(name))
	if err != nil {
		return err
	}
	h, err := readSegmentHeader(path)
	if err != nil {
		return err
	}
	t.layout = h.signals
	t.variable = true
	return nil
}

// place appends the segment that line names. The map opened has the segments so far by
// their paths, so that a repeated segment is opened only once.
func (t *timeline) place(masterPath string, master *header, line segmentLine, opened map[string]*segment) error {
	path, err := bulk.Locate(masterPath, headerName(line.name))
	if err != nil {
		return err
	}
	s := opened[path]
	if s == nil {
		if s, err = t.addSegment(path, master.rate, line.frames); err != nil {
			return err
		}
		opened[path] = s
	}
	if s.length != line.frames {
		return bulk.Corruptf("it has %d frames, and the record's header gives it %d", s.length, line.frames)
	}
	t.placed = append(t.placed, placedSegment{s, t.frames})
	return nil
}

// addSegment opens the segment whose header is at path, and adds it to t.distinct. The
// rate and the number of frames come from the record's header.
func (t *timeline) addSegment(path string, rate float64, frames int64) (*segment, error) {
	h, err := readSegmentHeader(path)
	if err != nil {
		return nil, err
	}
	const tolerance = 1e-6 // relative, because headers may round the rate differently
	if math.Abs(h.rate-rate) > tolerance*rate {
		return nil, bulk.Corruptf("its sampling frequency is %g, and the record's is %g", h.rate, rate)
	}
	s, err := openSegment(path, h, cmp.Or(h.frames, frames), t.opt)
	if err != nil {
		return nil, err
	}
	if !t.variable && len(t.distinct) == 0 {
		t.layout = h.signals
	}
	if err := t.matchChannels(s); err != nil {
		return nil, err
	}
	t.distinct = append(t.distinct, s)
	return s, nil
}

// readSegmentHeader reads the header of a segment, which must be an ordinary record.
func readSegmentHeader(path string) (*header, error) {
	h, err := readHeader(path)
	if err == nil && h.segments != nil {
		return nil, bulk.Corruptf("a segment cannot have segments of its own")
	}
	return h, err
}

// matchChannels finds the channel of each of the segment's signals. In a variable
// layout, the nth signal with a name belongs to the nth channel with that name.
func (t *timeline) matchChannels(s *segment) error {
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
	free := map[string][]int{} // the channels without a signal yet, by name
	for channel, sig := range t.layout {
		free[sig.name] = append(free[sig.name], channel)
	}
	for i, sig := range s.signals {
		s.channels[i] = noChannel
		if channels := free[sig.name]; len(channels) > 0 {
			s.channels[i] = channels[0]
			free[sig.name] = channels[1:]
		}
	}
	return nil
}
