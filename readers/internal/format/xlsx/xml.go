package xlsx

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/charmap"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
)

// maxDepth limits the nesting of elements. The parts of a workbook need about ten levels.
const maxDepth = 100

// An xmlPart reads the elements of one member of a workbook in order. It notices XML that
// is malformed or cut short and, at the end of the member, a wrong checksum.
type xmlPart struct {
	name    string
	decoder *xml.Decoder

	element xml.StartElement // the latest element that has started
	open    []string         // the names of the elements that have started and not ended
	started bool             // whether any element has started
	err     error            // io.EOF after the end of a sound part
}

func newXMLPart(name string, content io.Reader) *xmlPart {
	const bufferSize = 32 << 10
	decoder := xml.NewDecoder(bufio.NewReaderSize(content, bufferSize))
	decoder.CharsetReader = fromCharset
	return &xmlPart{name: name, decoder: decoder}
}

// fromCharset converts the one legacy encoding that writers of workbooks use to UTF-8.
func fromCharset(name string, content io.Reader) (io.Reader, error) {
	switch strings.ToLower(name) {
	case "utf8", "us-ascii", "ascii":
		return content, nil
	case "iso-8859-1", "windows-1252":
		return charmap.Windows1252.NewDecoder().Reader(content), nil
	}
	return nil, fmt.Errorf("the encoding %.40q is not read", name)
}

// token returns the next token, or nil at the end or after an error.
func (p *xmlPart) token() xml.Token {
	if p.err != nil {
		return nil
	}
	var token xml.Token
	token, p.err = p.decoder.RawToken() // Resolving name spaces would only take time.
	switch t := token.(type) {
	case xml.StartElement:
		p.element, p.started = t, true
		p.open = append(p.open, t.Name.Local)
		if len(p.open) > maxDepth {
			p.err = errors.New("its elements are nested too deeply")
		}
	case xml.EndElement:
		if p.outer(0) != t.Name.Local {
			p.err = errors.New("its tags do not match")
			return nil
		}
		p.open = p.open[:len(p.open)-1]
	}
	return token
}

// outer returns the name of the element that is so many levels above the innermost open
// element, or "" if there is none.
func (p *xmlPart) outer(levels int) string {
	if levels >= len(p.open) {
		return ""
	}
	return p.open[len(p.open)-1-levels]
}

// next moves to the start of the next element, and reports whether there is one.
func (p *xmlPart) next() bool {
	for token := p.token(); token != nil; token = p.token() {
		if _, isStart := token.(xml.StartElement); isStart {
			return true
		}
	}
	return false
}

// is reports whether the current element has the given name and the given parent.
func (p *xmlPart) is(parent, name string) bool { return p.outer(0) == name && p.outer(1) == parent }

// attribute returns the value of an attribute of the current element, or "".
func (p *xmlPart) attribute(name string) string {
	for _, a := range p.element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// appendText reads the current element to its end, and appends its text to dst.
func (p *xmlPart) appendText(dst []byte) []byte {
	for depth := len(p.open); len(p.open) >= depth && p.err == nil; {
		if text, isText := p.token().(xml.CharData); isText {
			dst = append(dst, text...)
		}
	}
	return dst
}

// isStringText reports whether the current element holds a piece of a string. The
// pronunciation that may follow Japanese text does not count.
func (p *xmlPart) isStringText() bool { return p.is("si", "t") || p.is("is", "t") || p.is("r", "t") }

// finish returns an error unless next has stopped at the end of a sound part.
func (p *xmlPart) finish() error {
	if syntax, ok := errors.AsType[*xml.SyntaxError](p.err); ok {
		// The decoder's own message may quote a cell.
		return p.damaged("its XML is malformed in line %d, at byte %d", syntax.Line, p.decoder.InputOffset())
	}
	switch {
	case !errors.Is(p.err, io.EOF):
		return p.damaged("%w", p.err)
	case len(p.open) > 0 || !p.started:
		return p.damaged("its XML breaks off at byte %d", p.decoder.InputOffset())
	}
	return nil
}

// damaged returns the error for a fault in the part.
func (p *xmlPart) damaged(format string, args ...any) error {
	return bulk.Corruptf("the workbook is damaged: %.80s: %w", p.name, fmt.Errorf(format, args...))
}
