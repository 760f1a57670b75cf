package brainvision

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
)

var (
	markerSignature = regexp.MustCompile(`(?i)^\s*Brain ?Vision[^\n]* Marker File`)
	markerKey       = regexp.MustCompile(`(?i)^Mk\d+$`)
)

// readEvents returns the markers of the header at path; see [events.Annotated].
func (h header) readEvents(ctx context.Context, path, annotator string) ([]events.Event, error) {
	if err := events.CheckNoAnnotator(annotator); err != nil {
		return nil, err
	}
	if h["markerfile"] == "" {
		return nil, events.Absentf("the header names no marker file; give {events} a table of events")
	}
	file, err := h.locate(path, "markerfile")
	if errors.Is(err, fs.ErrNotExist) {
		return nil, events.Absentf("the marker file %q is not beside the header", h["markerfile"])
	}
	if err != nil {
		return nil, fmt.Errorf("marker file %q: %w", h["markerfile"], err)
	}
	found, err := readMarkers(ctx, file)
	if err != nil {
		return nil, fmt.Errorf("marker file %s: %w", filepath.Base(file), err)
	}
	return found, nil
}

// readMarkers reads the marker file at path, which is in the INI format like the header.
func readMarkers(ctx context.Context, path string) ([]events.Event, error) {
	text, err := bulk.ReadLines(path)
	if err != nil {
		return nil, err
	}
	if !markerSignature.MatchString(text) {
		return nil, bulk.Corruptf("its first line does not identify it as a BrainVision marker file")
	}
	var found events.List
	inMarkers := false
	number := 0 // the number of the line, from 1
	for line := range strings.Lines(text) {
		number++
		line = strings.TrimSpace(line)
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case strings.HasPrefix(line, "["):
			inMarkers = strings.EqualFold(line, "[marker infos]")
		case inMarkers && line != "" && line[0] != ';':
			if err := addMarker(&found, line); err != nil {
				return nil, fmt.Errorf("line %d: %w", number, err)
			}
		}
	}
	return found.Sorted(), nil
}

// addMarker parses "MkN=type,description,position,size,channel". The position counts
// from 1. A marker without a length has the size 1, or in some files 0 or none.
func addMarker(list *events.List, line string) error {
	const fieldCount = 4 // The channel, and the date that may follow it, are not needed.
	key, value, _ := strings.Cut(line, "=")
	fields := strings.Split(value, ",")
	if !markerKey.MatchString(strings.TrimSpace(key)) || len(fields) < fieldCount {
		return bulk.Corruptf("it is not of the form Mk1=type,description,position,size")
	}
	position, validPosition := parseCount(fields[2])
	size, validSize := parseCount(cmp.Or(strings.TrimSpace(fields[3]), "0"))
	if !validPosition || !validSize {
		return bulk.Corruptf("the position or the size of the marker is not a number of samples")
	}
	kind, description := unescape(fields[0]), unescape(fields[1])
	if kind == "New Segment" && position <= 1 {
		return nil // It only gives the date of the recording.
	}
	e := events.Event{Start: events.Index(position - 1), Label: kind + "/" + description}
	e.End = e.Start
	if size > 1 {
		e.End = events.Index(position - 1 + size)
	}
	return list.Add(e)
}

// parseCount parses a number of samples, and reports whether it is valid.
func parseCount(text string) (int64, bool) {
	const bits = 48 // The sum of two counts is then exact as a float.
	count, err := strconv.ParseUint(strings.TrimSpace(text), 10, bits)
	return int64(count), err == nil
}

// unescape returns the text of a field, in which the format writes a comma as \1.
func unescape(field string) string { return strings.ReplaceAll(field, `\1`, ",") }
