package mat

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/zlib"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/array"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// These are the types of element that hold a variable.
const (
	matrixType     = 14
	compressedType = 15
)

// The first word of a matrix has its class in the lowest byte, and flags above that.
const (
	classMask   = 0xff
	complexFlag = 0x800

	cellClass    = 1
	structClass  = 2
	charClass    = 4
	sparseClass  = 5
	firstNumeric = 6  // double
	lastNumeric  = 15 // uint64
)

const (
	wordSize = 4
	tagSize  = 8 // Elements are also padded to a multiple of this size.

	noEnd = 1 << 62 // the end of an element that is not inside another element

	maxDepth          = 32      // limits the recursion into structs and cells
	maxFieldNameBytes = 1 << 20 // for all the fields of a struct together
)

// numberTypes maps the type of an element to the way in which it stores numbers.
// MATLAB may store an array in a narrower type than the array's class.
var numberTypes = map[uint32]bulk.Element{
	1: signed(1), 2: unsigned(1), 3: signed(2), 4: unsigned(2), 5: signed(4), 6: unsigned(4),
	7: float(4), 9: float(8), 12: signed(8), 13: unsigned(8),
}

// An element is a piece of data that follows a tag with its type and size.
type element struct {
	kind         uint32
	offset, size int64 // the position and the size of the data, in bytes
	next         int64 // the position of the next element's tag
}

// A walker lists the arrays in a variable. It reads from front to back, because the
// variable may be compressed.
type walker struct {
	*lister
	file  *bulk.File  // the open content of part
	part  *array.Part // the whole file, or one compressed variable
	order binary.ByteOrder
}

// listVersion5 lists the arrays in a file of versions 5 to 7.
func (l *lister) listVersion5(file *bulk.File, bigEndian bool) error {
	outer := walker{l, file, array.Whole, binary.LittleEndian}
	if bigEndian {
		outer.order = binary.BigEndian
	}
	for at := int64(headerSize); at < file.Size; {
		if file.Size-at < tagSize {
			return l.truncated()
		}
		e, err := outer.readTag(at, noEnd)
		if err != nil {
			return err
		}
		switch {
		case e.offset+e.size > file.Size:
			return l.truncated()
		case e.kind == compressedType:
			e.next = e.offset + e.size // A compressed element is not padded.
			err = outer.listCompressed(e)
		default:
			err = outer.listMatrix(e, "", 0)
		}
		if err != nil {
			return err
		}
		at = e.next
	}
	return nil
}

// listCompressed lists the arrays in a compressed variable.
func (w walker) listCompressed(packed element) error {
	// The decompressed size is only known once the tag inside has been read.
	w.file = compressedPart(packed, tagSize).Open(w.file)
	e, err := w.readTag(0, noEnd)
	if err != nil {
		return err
	}
	w.part = compressedPart(packed, e.offset+e.size)
	before := len(w.found)
	if err := w.listMatrix(e, "", 0); err != nil {
		return err
	}
	// The checksum is verified when the samples are read. If the variable has no series,
	// that may be the result of damage, so the checksum is verified now.
	if slices.ContainsFunc(w.found[before:], func(m array.Matrix) bool { return m.Count() > 1 }) {
		return nil
	}
	w.file.Size = e.offset + e.size
	return w.file.Drain()
}

// compressedPart returns the content of a compressed element, which has size bytes.
func compressedPart(packed element, size int64) *array.Part {
	const bufferSize = 32 << 10
	return &array.Part{Open: func(file *bulk.File) *bulk.File {
		start := func() (io.Reader, error) {
			section := io.NewSectionReader(file, packed.offset, packed.size)
			return zlib.NewReader(bufio.NewReaderSize(section, bufferSize))
		}
		return bulk.Unpacked(start, size)
	}}
}

// readTag reads the tag at position at. The element must not reach beyond position end.
func (w walker) readTag(at, end int64) (element, error) {
	var word [wordSize]byte
	if err := w.file.Fill(word[:], at, "a variable"); err != nil {
		return element{}, err
	}
	// In the short form, the high half of the first word is the size, and the second
	// word holds the data. In the long form, the second word is the size.
	first := w.order.Uint32(word[:])
	e := element{kind: first & 0xffff, offset: at + wordSize, size: int64(first >> 16), next: at + tagSize}
	if e.size == 0 {
		if err := w.file.Fill(word[:], at+wordSize, "a variable"); err != nil {
			return e, err
		}
		e.offset = at + tagSize
		e.size = int64(w.order.Uint32(word[:]))
		paddedSize := (e.size + tagSize - 1) / tagSize * tagSize
		e.next = e.offset + paddedSize
	}
	if e.offset+e.size > min(end, e.next) {
		return e, bulk.Corruptf("a part of a variable is larger than the whole")
	}
	return e, nil
}

// readSmall returns the data of the element at *at, which may have up to maxSize
// bytes. It advances *at to the next element.
func (w walker) readSmall(at *int64, end, maxSize int64) ([]byte, error) {
	e, err := w.readTag(*at, end)
	if err != nil {
		return nil, err
	}
	*at = e.next
	if e.size > maxSize {
		return nil, problem.Errorf(recording.TooLarge, "a variable's description has %d bytes, and the limit is %d", e.size, maxSize)
	}
	content := make([]byte, e.size)
	return content, w.file.Fill(content, e.offset, "a variable")
}

// listMatrix lists the arrays in a matrix element, which holds flags, a shape, a name
// and then the content. A matrix inside a struct or a cell has no name of its own, so
// the caller passes one. At the top level, name is empty and depth is 0.
func (w walker) listMatrix(e element, name string, depth int) error {
	if err := w.count(); err != nil {
		return err
	}
	switch {
	case e.size == 0:
		return nil
	case e.kind != matrixType:
		return bulk.Corruptf("an element of type %d stands where a variable should be", e.kind)
	case depth > maxDepth:
		return problem.Errorf(recording.TooLarge, "structs and cells are nested more than %d deep", maxDepth)
	}
	at, end := e.offset, e.offset+e.size
	flags, err := w.readSmall(&at, end, 2*wordSize)
	if err != nil || len(flags) < wordSize {
		return cmp.Or(err, bulk.Corruptf("a variable has no class"))
	}
	class := w.order.Uint32(flags) & classMask
	if class > lastNumeric {
		return w.listObject(at, end, name)
	}
	shape, shapeErr := w.readSmall(&at, end, maxName)
	ownName, nameErr := w.readSmall(&at, end, maxName)
	if err := cmp.Or(shapeErr, nameErr); err != nil {
		return err
	}
	m := array.Matrix{Name: cmp.Or(name, bulk.Text(string(ownName))), ColumnMajor: true, Part: w.part}
	for ; len(shape) >= wordSize; shape = shape[wordSize:] {
		m.Shape = append(m.Shape, int64(w.order.Uint32(shape)))
	}
	switch {
	case m.Name == "": // MATLAB keeps the data of objects in a variable without a name.
		return nil
	case class == cellClass:
		return w.listMembers(at, end, &m, []string{""}, depth)
	case class == structClass:
		fields, err := w.readFieldNames(&at, end)
		if err != nil {
			return err
		}
		return w.listMembers(at, end, &m, fields, depth)
	case class == sparseClass:
		m.Unread = "is sparse"
	case class == charClass:
		return w.keepText(at, end, &m)
	case class < firstNumeric: // The matrix is an object of the old kind.
		return nil
	case w.order.Uint32(flags)&complexFlag != 0:
		m.Unread = complexNumbers
	default:
		if err := w.locateNumbers(at, end, &m); err != nil {
			return err
		}
	}
	w.found = append(w.found, m)
	return nil
}

// listObject lists an object as an array that cannot be read, so that the user gets a
// warning. The layout of objects is not documented.
func (w walker) listObject(at, end int64, name string) error {
	ownName, err := w.readSmall(&at, end, maxName)
	if err != nil {
		return err
	}
	name = cmp.Or(name, bulk.Text(string(ownName)))
	if name == "" || strings.ContainsRune(name, 0) {
		return nil
	}
	w.found = append(w.found, array.Matrix{
		Name:   name,
		Shape:  []int64{2}, // The shape is unknown, and a scalar would get no warning.
		Unread: "is an object, such as a table; save its columns as arrays",
	})
	return nil
}

// locateNumbers sets the Element and the Offset of m from the element at position at.
func (w walker) locateNumbers(at, end int64, m *array.Matrix) error {
	values, err := w.readTag(at, end)
	if err != nil {
		return err
	}
	stored, known := numberTypes[values.kind]
	if !known || m.Count()*float64(stored.Width) != float64(values.size) {
		return bulk.Corruptf("array %s has %d bytes of type %d for the shape %v", m.Name, values.size, values.kind, m.Shape)
	}
	m.Element = stored
	m.BigEndian = w.order == binary.BigEndian
	m.Offset = values.offset
	return nil
}

// readFieldNames returns the names of a struct's fields, each with a dot before it,
// and advances *at past them. The file pads all the names to one length.
func (w walker) readFieldNames(at *int64, end int64) (names []string, err error) {
	lengthWord, lengthErr := w.readSmall(at, end, wordSize)
	padded, namesErr := w.readSmall(at, end, maxFieldNameBytes)
	if err := cmp.Or(lengthErr, namesErr); err != nil {
		return nil, err
	}
	if len(lengthWord) < wordSize || w.order.Uint32(lengthWord) == 0 {
		return nil, nil
	}
	length := min(w.order.Uint32(lengthWord), maxName)
	for name := range slices.Chunk(padded, int(length)) {
		text, _, _ := strings.Cut(string(name), "\x00")
		names = append(names, "."+bulk.Text(text))
	}
	return names, nil
}

// listMembers lists the arrays inside a struct array or a cell array. A cell array is
// treated as a struct array with one field, whose name is empty.
func (w walker) listMembers(at, end int64, outer *array.Matrix, fields []string, depth int) error {
	for i := 0; float64(i) < outer.Count() && len(fields) > 0; i++ {
		name := outer.Name
		if outer.Count() > 1 {
			name += fmt.Sprintf("[%d]", i)
		}
		for _, field := range fields {
			e, err := w.readTag(at, end)
			if err != nil {
				return err
			}
			if err := w.listMatrix(e, name+field, depth+1); err != nil {
				return err
			}
			at = e.next
		}
	}
	return nil
}
