package edf

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// An annotation signal holds lists of annotations. A list has an onset, perhaps a
// duration, and any number of texts. The first list of each data record gives the time
// of that data record, and its first text is empty.
const (
	durationMark = "\x15" // It comes between the onset and the duration.
	textEnd      = "\x14" // It follows the times, and each text.
	listEnd      = "\x00" // It also fills the unused rest of the signal.
)

// maxAnnotationSize limits the bytes of one annotation signal in one data record.
const maxAnnotationSize = 16 << 20

// An annotationList holds the texts that share an onset and a duration, in seconds.
type annotationList struct {
	onset, duration float64
	texts           []string
}

// readEvents returns the events of the file at path; see [events.Annotated].
func (r *record) readEvents(ctx context.Context, path, annotator string) ([]events.Event, error) {
	if err := events.CheckNoAnnotator(annotator); err != nil {
		return nil, err
	}
	if len(r.annotationSignals) == 0 {
		return nil, events.Absentf("the file has no annotation signal; give {events} a table of events")
	}
	file, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	// The place of an event is known only after the times of all data records, because
	// any data record may hold any annotation. So the signals are read twice.
	times := timeMap{record: r}
	if err := times.read(ctx, file); err != nil {
		return nil, err
	}
	var found events.List
	err = r.eachList(ctx, file, func(list annotationList) error {
		start, end := times.position(list.onset), times.position(list.onset+list.duration)
		for _, text := range list.texts {
			if err := found.Add(events.Event{Start: start, End: end, Label: text}); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return found.Sorted(), nil
}

// eachList calls visit for every list of annotations in the file.
func (r *record) eachList(ctx context.Context, file *bulk.File, visit func(annotationList) error) error {
	var raw []byte
	for _, s := range r.annotationSignals {
		size := s.perRecord * int64(r.Width)
		if size > maxAnnotationSize {
			return problem.Errorf(recording.TooLarge, "%d bytes of annotations in a data record are beyond the limit of %d", size, maxAnnotationSize)
		}
		raw = slices.Grow(raw[:0], int(size))[:size]
		for index := int64(0); index < r.records && size > 0; index++ {
			offset := r.offsetOf(index) + s.start
			if err := cmp.Or(ctx.Err(), file.Fill(raw, offset, "its annotations")); err != nil {
				return err
			}
			if err := parseLists(raw, visit); err != nil {
				return fmt.Errorf("the annotations of data record %d, from byte %d: %w", index+1, offset, err)
			}
		}
	}
	return nil
}

// parseLists calls visit for each list in one run of an annotation signal.
func parseLists(raw []byte, visit func(annotationList) error) error {
	for text := range strings.SplitSeq(string(bytes.TrimRight(raw, listEnd+" ")), listEnd) {
		if text == "" {
			continue
		}
		list, err := parseList(text)
		if err != nil {
			return err
		}
		if err := visit(list); err != nil {
			return err
		}
	}
	return nil
}

// parseList parses one list, and leaves out its empty texts.
func parseList(text string) (list annotationList, err error) {
	times, texts, hasTexts := strings.Cut(text, textEnd)
	onset, duration, _ := strings.Cut(times, durationMark)
	var validOnset, validDuration bool
	list.onset, validOnset = parseSeconds(onset)
	list.duration, validDuration = parseSeconds(cmp.Or(duration, "0"))
	switch {
	case !hasTexts || !validOnset || !hasSign(onset):
		return list, bulk.Corruptf("an annotation does not start with its time")
	case !validDuration || list.duration < 0:
		return list, bulk.Corruptf("the annotation at %g s has no valid duration", list.onset)
	}
	for label := range strings.SplitSeq(texts, textEnd) {
		if label = strings.TrimSpace(bulk.Text(label)); label != "" {
			list.texts = append(list.texts, label)
		}
	}
	return list, nil
}

// parseSeconds parses a time, and reports whether it is valid.
func parseSeconds(text string) (float64, bool) {
	seconds, err := strconv.ParseFloat(text, 64)
	return seconds, err == nil && math.Abs(seconds) < maxSeconds
}

func hasSign(number string) bool {
	return strings.HasPrefix(number, "+") || strings.HasPrefix(number, "-")
}

// A timeMap converts the times of a file, which count from the time in its header, to
// the positions at which the samples are laid out.
type timeMap struct {
	*record
	first  float64 // the time of the first sample
	shifts []shift // in order of time; there are none unless data records overlap
}

// A shift says that the samples from a time on are laid out so many seconds later than
// the file states, because overlapping data records are kept whole.
type shift struct{ from, by float64 }

// read reads the times of the data records. It lays them out as [clock.advance] does.
func (m *timeMap) read(ctx context.Context, file *bulk.File) error {
	count := min(m.records, 1)
	if m.discontinuous {
		count = m.records
	}
	next, latestShift := 0.0, 0.0 // in durations of a data record
	for index := range count {
		text, err := m.readOnset(file, index)
		if err := cmp.Or(ctx.Err(), err); err != nil {
			return err
		}
		onset, err := parseOnset(text, index)
		if err != nil {
			return err
		}
		if index == 0 {
			m.first, next = onset, 1
			continue
		}
		stated := (onset - m.first) / m.duration
		placed := min(max(stated, next), m.span-float64(m.records-index))
		next = placed + 1
		if math.Abs(placed-stated-latestShift) > timeSlack {
			latestShift = placed - stated
			m.shifts = append(m.shifts, shift{from: onset, by: latestShift * m.duration})
		}
	}
	return nil
}

// position returns the position of a time.
func (m *timeMap) position(seconds float64) events.Position {
	started, isStart := slices.BinarySearchFunc(m.shifts, seconds, func(s shift, t float64) int { return cmp.Compare(s.from, t) })
	if isStart {
		started++
	}
	if started > 0 {
		seconds += m.shifts[started-1].by
	}
	return events.Seconds(seconds - m.first)
}
