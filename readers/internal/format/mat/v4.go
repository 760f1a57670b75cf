package mat

import (
	"cmp"
	"encoding/binary"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/array"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// precisions lists the element types of version 4, in the order of their codes.
var precisions = []bulk.Element{float(8), float(4), signed(4), signed(2), unsigned(2), unsigned(1)}

// v4HeaderSize is the size of the five 32-bit integers that precede each matrix.
const v4HeaderSize = 20

// These are the kinds of matrix in version 4.
const (
	numericKind = iota
	textKind
	sparseKind
)

// A v4Header describes a matrix of version 4. It is followed by the matrix's name,
// its real parts, and any imaginary parts.
type v4Header struct {
	bigEndian     bool
	precision     int64 // an index into precisions
	kind          int64
	rows, columns int64
	isComplex     bool
	nameSize      int64 // in bytes, including a final zero
}

// parseV4Header decodes a matrix header, and reports whether it is valid.
func parseV4Header(raw []byte) (h v4Header, ok bool) {
	// The four decimal digits of the first integer are the byte order (0 for little-endian
	// and 1 for big-endian), a zero, the precision and the kind.
	var order binary.ByteOrder = binary.LittleEndian
	if binary.BigEndian.Uint32(raw)/1000 == 1 {
		order = binary.BigEndian
		h.bigEndian = true
	}
	field := func(i int) int64 { return int64(order.Uint32(raw[4*i:])) }
	code, complexFlag := field(0), field(3)
	h.precision, h.kind = code%1000/10, code%10
	h.rows, h.columns = field(1), field(2)
	h.isComplex = complexFlag == 1
	h.nameSize = field(4)

	validOrder := h.bigEndian || code < 1000
	validType := h.precision < int64(len(precisions)) && h.kind <= sparseKind && complexFlag <= 1
	validName := h.nameSize >= 1 && h.nameSize <= maxName
	return h, validOrder && validType && validName
}

// listVersion4 lists the numeric matrices in a file of version 4.
func (l *lister) listVersion4(file *bulk.File) error {
	var raw [v4HeaderSize]byte
	for at := int64(0); at < file.Size; {
		if file.Size-at < v4HeaderSize && at > 0 {
			return l.truncated()
		}
		if err := cmp.Or(l.count(), file.Fill(raw[:], at, "its header")); err != nil {
			return err
		}
		h, ok := parseV4Header(raw[:])
		if !ok && at == 0 {
			return problem.Errorf(recording.Unsupported, "this is not a MATLAB file, and no WFDB header (.hea) beside it says how to read it")
		}
		if !ok {
			return bulk.Corruptf("no matrix starts at byte %d", at)
		}

		m := array.Matrix{
			Element:     precisions[h.precision],
			Shape:       []int64{h.rows, h.columns},
			ColumnMajor: true,
			Part:        array.Whole,
			Offset:      at + v4HeaderSize + h.nameSize,
		}
		m.BigEndian = h.bigEndian
		size := m.Count() * float64(m.Width)
		if h.isComplex {
			m.Unread = complexNumbers
			size *= 2
		}
		if float64(m.Offset)+size > float64(file.Size) {
			return l.truncated()
		}
		name := make([]byte, h.nameSize)
		if err := file.Fill(name, at+v4HeaderSize, "a name"); err != nil {
			return err
		}
		m.Name = bulk.Text(strings.TrimRight(string(name), "\x00"))
		if h.kind == numericKind {
			l.found = append(l.found, m)
		}
		at = m.Offset + int64(size)
	}
	return nil
}
