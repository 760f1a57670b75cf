package bulk

import (
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"github.com/banana-tda/banana/internal/recording"
)

// Text returns a header's text as UTF-8. The formats ask for ASCII, but units
// such as µV are written in UTF-8 or in Windows-1252.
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

// Warnf reports a doubt about a whole record.
func Warnf(opt recording.Options, format string, args ...any) {
	recording.Notef(opt, "", recording.AllChannels, format, args...)
}
