package bulk

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// Text converts the text of a header to UTF-8. The formats require ASCII, but real
// files have units such as µV in UTF-8 or in Windows-1252.
func Text(raw string) string {
	if utf8.ValidString(raw) {
		return raw
	}
	var text strings.Builder
	for i := range len(raw) {
		text.WriteRune(charmap.Windows1252.DecodeByte(raw[i]))
	}
	return text.String()
}

// Lines converts the content of a header file to UTF-8 with LF line ends. It accepts
// a byte order mark, UTF-16, Windows-1252, and CR or CRLF line ends.
func Lines(raw []byte) (string, error) {
	raw, _, err := transform.Bytes(unicode.BOMOverride(encoding.Nop.NewDecoder()), raw)
	if err != nil {
		return "", Corruptf("the header is not text: %w", err)
	}
	text := strings.ReplaceAll(Text(string(raw)), "\r\n", "\n")
	return strings.ReplaceAll(text, "\r", "\n"), nil
}

// maxHeaderSize limits the size of a header file, which is read into memory whole.
const maxHeaderSize = 16 << 20

// ReadLines returns the content of a header file, converted as by [Lines].
func ReadLines(path string) (string, error) {
	raw, err := ReadHeader(path)
	if err != nil {
		return "", err
	}
	return Lines(raw)
}

// ReadHeader returns the content of a header file.
func ReadHeader(path string) ([]byte, error) {
	file, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if file.Size > maxHeaderSize {
		return nil, problem.Errorf(recording.TooLarge, "a header of %d bytes is beyond the limit of %d", file.Size, maxHeaderSize)
	}
	raw := make([]byte, file.Size)
	return raw, file.Fill(raw, 0, "the header")
}
