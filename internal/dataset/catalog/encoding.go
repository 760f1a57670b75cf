package catalog

import (
	"bytes"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\ufeff"

// toUTF8 converts a file that an editor has saved in UTF-16, UTF-32 or
// Windows-1252, and drops its byte-order mark.
func toUTF8(text []byte) []byte {
	converted, _ := encodingOf(text).NewDecoder().Bytes(text) // These decoders replace invalid bytes, and never fail.
	return bytes.TrimLeft(converted, byteOrderMark)
}

// encodingOf detects the encoding of a YAML file from its byte-order mark, or else
// from the zero bytes in its first character, which YAML requires to be ASCII.
func encodingOf(text []byte) encoding.Encoding {
	var head [4]byte
	if copy(head[:], text) < len(head) {
		return encoding.Nop
	}
	first, second := string(head[:2]), string(head[2:])
	switch {
	case first == "\x00\x00":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case second == "\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case first == "\xfe\xff", head[0] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case first == "\xff\xfe", head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case utf8.Valid(text), bytes.HasPrefix(text, []byte(byteOrderMark)):
		return encoding.Nop
	}
	return charmap.Windows1252
}
