// Package edf reads the European Data Format: EDF, EDF+ and their 24-bit
// variants BDF and BDF+.
//
// A text header (header.go) is followed by data records of equal duration. Each data
// record has a run of samples for every signal. In a discontinuous file, the data
// records state their times (clock.go), and the gaps between them become missing samples.
// Annotation signals hold text instead of samples, and give the events (annotations.go).
package edf

import (
	"bytes"
	"context"
	"math"
	"strings"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// gapMarker marks the missing samples in a gap. The format has no such marker, and
// no stored sample can have this value.
const gapMarker = math.MinInt32

// Match reports whether head is the start of an EDF or BDF file. EDF starts with just
// the digit 0, as a text table might, so the first 256 bytes must all be valid.
func Match(head []byte) bool {
	if bytes.HasPrefix(head, []byte(bdfVersion)) {
		return true
	}
	if len(head) < partSize {
		return false
	}
	_, count, err := parseFilePart(head[:partSize])
	return err == nil && count > 0
}

// A record is a whole recording, which consists of many data records.
type record struct {
	*header
	opt    recording.Options
	origin float64 // the time of the first data record in seconds, if the file is discontinuous
	span   float64 // the length of the recording with its gaps, in durations of a data record
}

// Open reads the header of the EDF or BDF file at path. Annotation signals are
// not channels, so a file of events alone has none.
func Open(path string, opt recording.Options) (recording.Record, error) {
	file, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	h, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	if h.version != "0" {
		bulk.Warnf(opt, "the version field holds %q in place of 0; the file is read as EDF", h.version)
	}
	r := &record{header: h, opt: opt}
	var channels []bulk.Channel
	if len(h.signals) > 0 {
		if channels, err = r.describe(file); err != nil {
			return nil, err
		}
	} else if h.recordSize > 0 { // The file has annotations alone.
		r.records = (file.Size - h.headerSize) / h.recordSize
		r.discontinuous = false
	}
	name := "EDF"
	if h.Width == bdfWidth {
		name = "BDF"
	}
	readEvents := func(ctx context.Context, annotator string) ([]events.Event, error) {
		return r.readEvents(ctx, path, annotator)
	}
	return bulk.NewAnnotatedRecord(name, channels, bulk.FromFile(path, r.decode), bulk.Annotations{Events: readEvents}, opt)
}

// describe checks the header against the file, and returns the channels.
func (r *record) describe(file *bulk.File) (channels []bulk.Channel, err error) {
	if err := r.countRecords(file.Size); err != nil {
		return nil, err
	}
	if err := r.findSpan(file); err != nil {
		return nil, err
	}
	var longest, total float64
	for _, s := range r.signals {
		length := math.Round(r.span * float64(s.perRecord))
		longest = max(longest, length)
		total += length
		c := recording.Channel{Name: s.label, Unit: s.unit, Length: r.length(&s), Err: s.err}
		if r.duration > 0 {
			c.Rate = float64(s.perRecord) / r.duration
		}
		if strings.EqualFold(s.label, "Crc16") { // ResMed's devices add this signal.
			c.Aside = "it holds checksums"
		}
		form := bulk.Form{Gain: s.gain, Baseline: s.baseline, Invalid: gapMarker, HasInvalid: r.discontinuous}
		channels = append(channels, bulk.Channel{Channel: c, Form: form})
	}
	return channels, bulk.CheckLength(longest, total, file.Size)
}

// length returns the number of samples of a signal, including the samples in gaps.
func (r *record) length(s *signal) int64 { return int64(math.Round(r.span * float64(s.perRecord))) }

// offsetOf returns the position in the file of the data record with the given index.
func (r *record) offsetOf(index int64) int64 { return r.headerSize + index*r.recordSize }

// countRecords checks the declared number of data records against the file's size,
// and sets r.records to the number that will be read.
func (r *record) countRecords(fileSize int64) error {
	data := fileSize - r.headerSize
	onlyHeader := data == 0 && r.records <= 0
	if r.recordSize == 0 || onlyHeader {
		return problem.Errorf(recording.Empty, "the file holds no samples")
	}
	declared, held := r.records, data/r.recordSize
	if declared <= 0 || declared > held {
		r.records = held
	}
	rest := data - r.records*r.recordSize
	switch {
	case held == 0:
		return bulk.Truncatedf("the file ends inside its first data record")
	case declared == held+1 && rest > 0:
		bulk.Warnf(r.opt, "the file ends inside the last of its %d data records, which is left out", declared)
		return nil
	case declared > held:
		return bulk.Cutf(r.opt, held, "the header declares %d data records, and the file holds %d", declared, held)
	case declared == 0:
		bulk.Warnf(r.opt, "the header declares no data records; reading the %d that the file holds", held)
	}
	if rest > 0 {
		bulk.Warnf(r.opt, "%d bytes after data record %d are left out", rest, r.records)
	}
	return nil
}
