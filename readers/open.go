package readers

import (
	"bytes"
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

// headSize is how much of a file is enough to tell its format.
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
	for _, path := range in.Files {
		if path != in.Path {
			if err := checkCompanion(path); err != nil {
				return nil, err
			}
		}
	}
	return f.open(in.Path, opt)
}

func (in Input) detect(opt Options) (*format, error) {
	head, gzipped, err := text.Peek(in.Path, headSize)
	if err != nil {
		return nil, withoutPath(err)
	}
	if len(head) == 0 {
		return nil, problem.Errorf(recording.Empty, "the file is empty")
	}
	if err := standIn(head); err != nil {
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

// formatOf goes by the signature, and then by the extension. Other text must be
// recognizably a table.
func formatOf(path string, head []byte, opt Options) (*format, error) {
	tagged := bulk.ID3Size(head) > 0
	if tagged {
		head = afterTag(path)
	}
	if f := formatWhere(func(f *format) bool { return f.signature != nil && f.signature(head) }); f != nil {
		return f, nil
	}
	chars := text.Head(head, opt.Text.Encoding)
	binary, f := text.IsBinary(chars), formatOfName(path)
	what := foreign(head)
	switch {
	case tagged:
		return nil, problem.Errorf(recording.Unsupported, "this is an MP3 file"+toWAV)
	case what != "" && (binary || bytes.HasPrefix(head, []byte(sphere))) && (f == nil || f.signature == nil || bulk.FirstInZip(head) == ""):
		return nil, problem.Errorf(recording.Unsupported, "this is %s", what)
	case f != nil && !f.text && (binary || f.name != matName):
		return f, nil
	case binary && extension(path) == ".dat":
		return nil, problem.Errorf(recording.Unsupported,
			"this is binary data, and no WFDB header (%s) beside it says how to read it", headerExtension)
	case binary:
		return nil, problem.Errorf(recording.Unsupported, "this is binary data of no known format; %s", formatNames())
	case pamap2.Match(chars, f != nil && f.name == pamap2Name):
		return formatNamed(pamap2Name), nil
	case f != nil && f.name == tableName:
		return f, nil
	}
	return &format{name: tableName, open: table.OpenIfPlain, text: true}, nil
}

// afterTag returns the first bytes after a file's ID3 tag, or none.
func afterTag(path string) []byte {
	file, err := bulk.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	head, n := make([]byte, headSize), 0
	if rest, err := file.AfterID3(); err == nil {
		n, _ = rest.ReadAt(head, 0) // a short file has a short head
	}
	return head[:n]
}

const (
	toWAV   = "; convert it to WAV or FLAC"
	toTable = "; export the data as CSV, .npy or Parquet"
	sphere  = "NIST_1A" // starts with a header of text
)

// foreign names a format that is not read, with the way to one that is.
func foreign(head []byte) string {
	for _, kind := range []struct {
		offset      int
		magic, what string
	}{
		{30, "mimetypeapplication/vnd.oasis", "an OpenDocument file; save it as .xlsx or CSV"},
		{0, "PK\x03\x04", "a ZIP archive; unpack it first"},
		{0, "\xd0\xcf\x11\xe0", "an old or encrypted Excel file, or another of Office; save it as .xlsx or CSV"},
		{0, "\x89HDF", "an HDF5 file" + toTable},
		{0, "CDF\x01", "a NetCDF file" + toTable},
		{0, "ARROW1", "an Arrow file" + toTable},
		{0, "SQLite format 3", "an SQLite database" + toTable},
		{0, "TDSm", "a TDMS file" + toTable},
		{0, sphere, "a NIST SPHERE file" + toWAV},
		{0, "OggS", "an Ogg file" + toWAV},
		{8, "AIF", "an AIFF file" + toWAV},
		{0, "riff\x2e\x91", "a Wave64 file" + toWAV},
		{4, "ftyp", "an MP4 file" + toWAV},
		{0, "BZh", "a bzip2 file; unpack it first"},
		{0, "\xfd7zXZ", "an xz file; unpack it first"},
		{0, "\x28\xb5\x2f\xfd", "a zstd file; unpack it first"},
		{257, "ustar", "a tar archive; unpack it first"},
	} {
		if bytes.HasPrefix(head[min(kind.offset, len(head)):], []byte(kind.magic)) {
			return kind.what
		}
	}
	return ""
}

// standIn recognizes what a failed download leaves under a recording's name.
func standIn(head []byte) error {
	start := bytes.TrimLeft(head, "\ufeff \t\r\n")
	start = bytes.ToLower(start[:min(len(start), 512)])
	starts := func(s string) bool { return bytes.HasPrefix(start, []byte(s)) }
	switch {
	case starts("version https://git-lfs"):
		return problem.Errorf(recording.Unsupported,
			"this is a Git LFS pointer, not the data; install Git LFS and run `git lfs pull` in the clone")
	case starts("<!doctype html"), starts("<html"), starts("<head>"), starts("<body"),
		starts("<") && (bytes.Contains(start, []byte("<html")) || bytes.Contains(start, []byte("<!doctype html"))):
		return problem.Errorf(recording.Unsupported,
			"this is an HTML page, not the data: likely an error or login page; download the file again, from its direct address")
	case starts("<?xml"):
		return problem.Errorf(recording.Unsupported,
			"this is an XML document; if a server sent it in place of the data, download the file again")
	}
	return nil
}

// checkCompanion looks for a stand-in among the other files of a record, whose
// bytes would pass for samples. Other faults are for the format's reader to find.
func checkCompanion(path string) error {
	if !isRegular(path) {
		return nil
	}
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	head := make([]byte, 512)
	n, _ := file.Read(head)
	if err := standIn(head[:n]); err != nil {
		return fmt.Errorf("%s: %w", filepath.Base(path), err)
	}
	return nil
}

// withoutPath drops the path from a system error; the caller names the input.
func withoutPath(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return &Error{Reason: recording.Unreadable, Err: e.Err}
	}
	return err
}
