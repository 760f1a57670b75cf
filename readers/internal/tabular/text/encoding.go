package text

import (
	"bufio"
	"bytes"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// The encodings that can be asked for by name.
const (
	UTF8        = "utf-8"
	UTF16LE     = "utf-16le"
	UTF16BE     = "utf-16be"
	Windows1252 = "windows-1252"
)

const (
	byteOrderMark = "\ufeff"
	sniffBytes    = 512 // are enough to tell UTF-16 without a byte-order mark
)

// Decoded returns r without a byte-order mark, and converted to UTF-8 if it
// takes more than a byte for a digit.
func Decoded(r *bufio.Reader, name string) io.Reader {
	_, _ = r.Peek(4) // an error shows again when r is read
	head, _ := r.Peek(min(r.Buffered(), sniffBytes))
	if wide := wideEncoding(head, name); wide != nil {
		r = bufio.NewReader(wide.NewDecoder().Reader(r))
	}
	for {
		if mark, _ := r.Peek(len(byteOrderMark)); string(mark) != byteOrderMark {
			return r
		}
		_, _ = r.Discard(len(byteOrderMark)) // cannot fail after Peek
	}
}

// wideEncoding returns the form of UTF-16 or UTF-32 that head is in, if any. A
// byte-order mark outranks the name.
func wideEncoding(head []byte, name string) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts(byteOrderMark):
		return nil
	case starts("\xff\xfe"), starts("\xfe\xff"), name == UTF16LE, name == "" && zerosAt(head, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case name == UTF16BE, name == "" && zerosAt(head, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	return nil
}

// zerosAt reports whether most pairs of bytes have a zero at the given place
// and only there, as digits have in UTF-16.
func zerosAt(head []byte, place int) bool {
	n := 0
	for i := 0; i+1 < len(head); i += 2 {
		if head[i+place] == 0 && head[i+1-place] != 0 {
			n++
		}
	}
	return n > len(head)/4
}

// Head converts the first bytes of a file as a [Stream] would.
func Head(head []byte, encoding string) []byte {
	converted, _ := io.ReadAll(Decoded(bufio.NewReader(bytes.NewReader(head)), encoding))
	return converted
}

// IsBinary reports whether the start of a [Stream] has more control characters
// than a text has by accident. A run of NUL bytes in the first line does not count.
func IsBinary(head []byte) bool {
	const bytesPerControl = 32 // random bytes have one control character in twelve
	end := bytes.IndexAny(head, "\r\n")
	if end < 0 {
		end = len(head)
	}
	before, after := CutNULs(head[:end])
	head = slices.Concat(before, after, head[end:])
	controls := 0
	for _, c := range head {
		if isControl(c) {
			controls++
		}
	}
	return bytesPerControl*controls > len(head)
}

// CutNULs returns the text before and after the one run of NUL bytes in a line of text. Such a run
// pads a header, or stands for rows that a logger has lost. Any other line is returned as before.
func CutNULs(line []byte) (before, after []byte) {
	before, after, _ = bytes.Cut(line, []byte{0})
	after = bytes.TrimLeft(after, "\x00")
	if len(before) == 0 || slices.ContainsFunc(before, isControl) || slices.ContainsFunc(after, isControl) {
		return line, nil
	}
	return before, after
}

// isControl leaves out tabs, line endings, the end-of-file mark of DOS and the
// escape that starts a terminal's colours.
func isControl(c byte) bool {
	const endOfFile = 0x1a
	return c < '\t' || (c > '\r' && c < endOfFile)
}

// Decode converts a piece of a [Stream] to a string. With no encoding named,
// what is not valid UTF-8 is taken for Windows-1252.
func Decode(b []byte, encoding string) string {
	if encoding == Windows1252 || (encoding == "" && !utf8.Valid(b)) {
		b, _ = charmap.Windows1252.NewDecoder().Bytes(b) // every byte has a meaning
	}
	return strings.ToValidUTF8(string(b), "\ufffd")
}

// Quote returns the start of a piece of a [Stream] in a form fit for a message.
func Quote(b []byte) string {
	const maxRunes = 40
	runes := []rune(Decode(b, ""))
	if len(runes) > maxRunes {
		runes = append(runes[:maxRunes], '…')
	}
	return strconv.Quote(string(runes))
}
