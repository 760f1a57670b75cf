package readers

import (
	"bytes"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	adviseWAV   = "; convert it to WAV or FLAC"
	adviseTable = "; export the data as CSV, .npy or Parquet"

	// sphereMagic starts a NIST SPHERE file. Its header is text, so the file does
	// not look binary.
	sphereMagic = "NIST_1A"
)

// unsupportedFormats lists formats that are recognized only to give a helpful error.
// The first match counts, so a special kind of ZIP archive comes before ZIP itself.
var unsupportedFormats = []struct {
	offset      int // the position of magic in the file
	magic       string
	description string
}{
	{30, "mimetypeapplication/vnd.oasis", "an OpenDocument file; save it as .xlsx or CSV"},
	{0, "PK\x03\x04", "a ZIP archive; unpack it first"},
	{0, "\xd0\xcf\x11\xe0", "an old or encrypted Excel file, or another of Office; save it as .xlsx or CSV"},
	{0, "\x89HDF", "an HDF5 file" + adviseTable},
	{0, "CDF\x01", "a NetCDF file" + adviseTable},
	{0, "ARROW1", "an Arrow file" + adviseTable},
	{0, "SQLite format 3", "an SQLite database" + adviseTable},
	{0, "TDSm", "a TDMS file" + adviseTable},
	{0, sphereMagic, "a NIST SPHERE file" + adviseWAV},
	{0, "OggS", "an Ogg file" + adviseWAV},
	{8, "AIF", "an AIFF file" + adviseWAV},
	{0, "riff\x2e\x91", "a Wave64 file" + adviseWAV},
	{4, "ftyp", "an MP4 file" + adviseWAV},
	{0, "BZh", "a bzip2 file; unpack it first"},
	{0, "\xfd7zXZ", "an xz file; unpack it first"},
	{0, "\x28\xb5\x2f\xfd", "a zstd file; unpack it first"},
	{257, "ustar", "a tar archive; unpack it first"},
}

// describeUnsupported names the unsupported format of a file that starts with head,
// and says how to convert the file. It returns "" if it does not know the format.
func describeUnsupported(head []byte, isBinary bool) string {
	if !isBinary && !bytes.HasPrefix(head, []byte(sphereMagic)) {
		return "" // A text table may contain the letters of a signature by chance.
	}
	for _, f := range unsupportedFormats {
		if f.offset < len(head) && bytes.HasPrefix(head[f.offset:], []byte(f.magic)) {
			return f.description
		}
	}
	return ""
}

// placeholderHeadSize is the number of bytes that suffice to recognize a placeholder.
const placeholderHeadSize = 512

// checkNotPlaceholder returns an error if head is the start of a placeholder: a file
// that a failed download has left under the name of a recording.
func checkNotPlaceholder(head []byte) error {
	start := bytes.TrimLeft(head, "\ufeff \t\r\n")
	if len(start) == 0 || !strings.ContainsRune("<vV", rune(start[0])) {
		return nil // Changing the case of binary data takes as long as opening its file.
	}
	start = bytes.ToLower(start[:min(len(start), placeholderHeadSize)])
	starts := func(s string) bool { return bytes.HasPrefix(start, []byte(s)) }
	mentionsHTML := bytes.Contains(start, []byte("<html")) || bytes.Contains(start, []byte("<!doctype html"))
	switch {
	case starts("version https://git-lfs"):
		return problem.Errorf(recording.Unsupported,
			"this is a Git LFS pointer, not the data; install Git LFS and run `git lfs pull` in the clone")
	case starts("<head>"), starts("<body"), starts("<") && mentionsHTML:
		return problem.Errorf(recording.Unsupported,
			"this is an HTML page, not the data: likely an error or login page; download the file again, from its direct address")
	case starts("<?xml"):
		return problem.Errorf(recording.Unsupported,
			"this is an XML document; if a server sent it in place of the data, download the file again")
	}
	return nil
}
