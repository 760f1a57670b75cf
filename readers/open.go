package readers

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/format/pamap2"
	"github.com/banana-tda/banana/readers/internal/format/table"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// headSize is the number of bytes at the start of a file that detection looks at.
const headSize = 4096

// Open detects the input's format and reads its header.
func (in Input) Open(opt Options) (Record, error) {
	if in.err != nil {
		return nil, in.err
	}
	if err := cmp.Or(CheckText(opt.Text), CheckReading(opt.Reading)); err != nil {
		return nil, err
	}
	f, err := in.detect(opt)
	if err != nil {
		return nil, err
	}
	if opt.RunsOf != "" && !f.hasColumns {
		return nil, problem.Errorf(recording.Unsupported, "{events column:%s} needs a table with named columns, and the format of this file is %s", opt.RunsOf, f.name)
	}
	for _, path := range in.Files {
		if path == in.Path {
			continue
		}
		if err := checkCompanion(path); err != nil {
			return nil, err
		}
	}
	return f.open(in.Path, opt)
}

// detect returns the format of the input, or an error if no format can read it.
func (in Input) detect(opt Options) (*format, error) {
	head, gzipped, err := text.Peek(in.Path, headSize)
	if err != nil {
		return nil, withoutPath(err)
	}
	if len(head) == 0 {
		return nil, problem.Errorf(recording.Empty, "the file is empty")
	}
	if err := checkNotPlaceholder(head); err != nil {
		return nil, err
	}
	f := in.format
	if f == nil {
		if f, err = formatOf(in.Path, head, opt); err != nil {
			return nil, err
		}
	}
	if gzipped && !f.text {
		return nil, problem.Errorf(recording.Unsupported, "only text is read through gzip, and this is %s; unpack it first", f.name)
	}
	return f, nil
}

// formatOf detects a file's format from its signature, and then from its extension.
// Text with an unknown extension is read only if it is clearly a table.
func formatOf(path string, head []byte, opt Options) (*format, error) {
	hasID3Tag := bulk.ID3Size(head) > 0
	if hasID3Tag {
		head = headAfterID3(path)
	}
	signed := formatWhere(func(f *format) bool { return f.signature != nil && f.signature(head) })
	if signed != nil {
		return signed, nil
	}
	if hasID3Tag {
		return nil, problem.Errorf(recording.Unsupported, "this is an MP3 file"+adviseWAV)
	}

	chars := text.Head(head, opt.Text.Encoding)
	isBinary := text.IsBinary(chars)
	named := formatByExtension(path)
	// The signatures of the formats that are ZIP archives depend on the order of the
	// members. If the extension suggests such a format, its reader decides.
	mayBeOurArchive := named != nil && named.signature != nil && bulk.FirstInZip(head) != ""
	if what := describeUnsupported(head, isBinary); what != "" && !mayBeOurArchive {
		return nil, problem.Errorf(recording.Unsupported, "this is %s", what)
	}

	// MATLAB's "save -ascii" writes a text table, which may be named .mat.
	isTextMAT := named != nil && named.name == matName && !isBinary
	switch {
	case named != nil && !named.text && !isTextMAT:
		return named, nil
	case isBinary && extension(path) == ".dat":
		return nil, problem.Errorf(recording.Unsupported,
			"this is binary data, and no WFDB header (%s) beside it says how to read it", wfdbExtension)
	case isBinary:
		return nil, problem.Errorf(recording.Unsupported, "this is binary data of no known format; %s", formatNames())
	case pamap2.Match(chars, named != nil && named.name == pamap2Name):
		return formatByName(pamap2Name), nil
	case named != nil && named.name == tableName:
		return named, nil
	}
	return &format{name: tableName, open: table.OpenIfPlain, text: true, hasColumns: true}, nil
}

// headAfterID3 returns the first bytes after a file's ID3 tag, or nil if they
// cannot be read.
func headAfterID3(path string) []byte {
	file, err := bulk.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	rest, err := file.AfterID3()
	if err != nil {
		return nil
	}
	head := make([]byte, headSize)
	n, _ := rest.ReadAt(head, 0) // A short file has a short head.
	return head[:n]
}

// checkCompanion returns an error if one of a record's other files is a placeholder,
// whose bytes would otherwise be decoded as samples. It leaves all other faults,
// such as a missing file, for the format's reader to report.
func checkCompanion(path string) error {
	if !isRegular(path) {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	head := make([]byte, placeholderHeadSize)
	n, _ := file.Read(head)
	if err := checkNotPlaceholder(head[:n]); err != nil {
		return fmt.Errorf("%s: %w", filepath.Base(path), err)
	}
	return nil
}

// withoutPath removes the path from a system error, because the caller names the input.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return &Error{Reason: recording.Unreadable, Err: e.Err}
	}
	return err
}
