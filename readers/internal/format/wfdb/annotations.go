package wfdb

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// An annotation file in the MIT format is a sequence of little-endian 16-bit words. The
// high six bits of a word are a code, and the low ten bits are a number. Most codes are
// the type of an annotation, and the number is then the time since the previous
// annotation. A word of 0 ends the file.
const (
	wordSize   = 2
	numberBits = 10
	codeCount  = 1 << (8*wordSize - numberBits)
)

// These codes have a special meaning.
const (
	nullCode    = 0  // The time advances, and there is no annotation.
	commentCode = 22 // The text of the annotation is a comment, or a definition.
	rhythmCode  = 28 // The text of the annotation names the rhythm that starts.
	skipCode    = 59 // The next four bytes are added to the time.

	// The codes between skipCode and textCode set the fields num, subtyp and chan of the
	// previous annotation. An event has no use for them.

	textCode = 63 // The number is the size of a text, which belongs to the previous annotation.
)

// An annotation is one entry of an annotation file.
type annotation struct {
	time int64 // in ticks, which are frames unless the file states its time resolution
	code int
	text string
}

// An annotationFile gives the events of the record whose header is at headerPath.
type annotationFile struct {
	headerPath string
	rate       float64 // frames per second
	frames     int64   // the length of the record
	opt        recording.Options
}

// read returns the events of one annotator; see [events.Annotated].
func (a annotationFile) read(ctx context.Context, annotator string) ([]events.Event, error) {
	if err := events.CheckAnnotator(annotator); err != nil {
		return nil, err
	}
	name := events.FileName(a.headerPath, annotator)
	found, err := a.readFile(ctx, name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, events.Absentf("there is no file %s beside the header; {events annotations:EXT} reads another annotator", name)
	case err != nil:
		return nil, fmt.Errorf("annotation file %s: %w", name, err)
	}
	return found, nil
}

func (a annotationFile) readFile(ctx context.Context, name string) ([]events.Event, error) {
	path, err := bulk.Locate(a.headerPath, name)
	if err != nil {
		return nil, err
	}
	file, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	words := wordReader{Reader: bufio.NewReader(io.NewSectionReader(file, 0, file.Size))}
	meaning := newInterpreter(a.rate)
	err = words.eachAnnotation(ctx, meaning.add)
	switch {
	case errors.Is(err, io.EOF):
		err = bulk.Cutf(a.opt, int64(meaning.list.Len()), "the annotations break off at byte %d, before their end mark", file.Size)
	case err == nil:
		err = words.checkPadding()
	}
	if err != nil {
		return nil, err
	}
	return meaning.finish(float64(a.frames) / a.rate), nil
}

// A wordReader reads an annotation file from its start.
type wordReader struct {
	*bufio.Reader
	offset int64 // the number of bytes read so far
}

// take returns the next size bytes, which are valid until the next call.
func (w *wordReader) take(size int) ([]byte, error) {
	raw, err := w.Peek(size)
	if err != nil {
		return nil, err
	}
	w.offset += int64(size)
	_, err = w.Discard(size)
	return raw, err
}

// eachAnnotation calls visit for each annotation up to the end mark. It returns [io.EOF]
// if the file ends before that. The last annotation of such a file is not visited,
// because it may lack its text.
func (w *wordReader) eachAnnotation(ctx context.Context, visit func(annotation) error) error {
	var pending annotation // It is complete when the next annotation starts.
	var now int64
	for ctx.Err() == nil {
		at := w.offset
		raw, err := w.take(wordSize)
		if err != nil {
			return err
		}
		word := int(binary.LittleEndian.Uint16(raw))
		code, number := word>>numberBits, word&(1<<numberBits-1)
		switch {
		case code == skipCode:
			var ticks int64
			ticks, err = w.readSkip()
			now += ticks
		case code == textCode:
			pending.text, err = w.readText(number)
		case code < skipCode:
			now += int64(number)
			if err := visit(pending); err != nil {
				return fmt.Errorf("before byte %d: %w", at, err)
			}
			pending = annotation{time: now, code: code}
		}
		if err != nil || word == 0 {
			return err
		}
	}
	return ctx.Err()
}

// readSkip reads a signed 32-bit number, whose high word comes first.
func (w *wordReader) readSkip() (int64, error) {
	raw, err := w.take(2 * wordSize)
	if err != nil {
		return 0, err
	}
	high, low := binary.LittleEndian.Uint16(raw), binary.LittleEndian.Uint16(raw[wordSize:])
	return int64(int16(high))<<16 | int64(low), nil
}

// readText reads a text of size bytes, which is padded to whole words.
func (w *wordReader) readText(size int) (string, error) {
	const maxTextSize = 255
	if size > maxTextSize {
		return "", bulk.Corruptf("byte %d: a text claims %d bytes, and the format allows %d", w.offset-wordSize, size, maxTextSize)
	}
	raw, err := w.take(size + size%wordSize)
	if err != nil {
		return "", err
	}
	text, _, _ := bytes.Cut(raw[:size], []byte{0}) // Many writers count a final zero.
	return strings.TrimSpace(bulk.Text(string(text))), nil
}

// checkPadding returns an error unless only padding follows the end mark. Old files are
// filled up to whole blocks, with zeros or with the end-of-file character of DOS.
func (w *wordReader) checkPadding() error {
	for {
		b, err := w.ReadByte()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case !isPadding(rune(b)):
			return bulk.Corruptf("data follows the end mark at byte %d, so the file is damaged or not in the MIT format", w.offset-wordSize)
		}
	}
}
