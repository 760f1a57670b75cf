package arff

import (
	"bytes"
	"io"
	"strings"
)

// A requoter turns the single quotes around ARFF's values into the double quotes that the
// table reader knows. Every byte keeps its position.
type requoter struct {
	io.Reader
	quote    byte // the quote that has opened the current value, or 0
	previous byte // or 0 at the start of the text and after an escaped character
}

func (r *requoter) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	text := p[:n]
	if n > 0 && r.quote == 0 && bytes.IndexByte(text, '\'') < 0 && bytes.IndexByte(text, '"') < 0 {
		r.previous = text[n-1]
		return n, err
	}
	for i, b := range text {
		text[i] = r.convert(b)
	}
	return n, err
}

// convert takes the next byte, and returns the byte that replaces it.
func (r *requoter) convert(b byte) byte {
	previous := r.previous
	r.previous = b
	isQuote := b == '\'' || b == '"'
	isEscaped := r.quote != 0 && previous == '\\'
	switch {
	case b == '\n' || b == '\r':
		r.quote = 0
	case isEscaped && !isQuote:
		r.previous = 0
	case !isQuote:
	case r.quote == 0 && strings.IndexByte("\x00\n\r\t ,", previous) >= 0:
		r.quote = b
		return '"'
	case r.quote == b && !isEscaped:
		r.quote = 0
		return '"'
	case r.quote != 0: // A quote inside a value must not end it.
		return '\''
	}
	return b
}
