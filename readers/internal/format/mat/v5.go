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

// The types of elements, and the classes of arrays, as the format numbers them.
const (
	matrixType, compressedType = 14, 15

	cellClass, structClass, sparseClass = 1, 2, 5
	firstNumeric, lastNumeric           = 6, 15

	complexFlag = 0x800
	maxDepth    = 32
	tagSize     = 8
)

// numberTypes are the ways to store an array's values, which need not be its class.
var numberTypes = map[uint32]bulk.Element{
	1: signed(1), 2: unsigned(1), 3: signed(2), 4: unsigned(2), 5: signed(4), 6: unsigned(4),
	7: float(4), 9: float(8), 12: signed(8), 13: unsigned(8),
}

// An element is a tagged stretch of bytes.
type element struct {
	kind         uint32
	offset, size int64
	next         int64 // where the one after it starts
}

// A walker goes through one variable from front to back.
type walker struct {
	*lister
	file  *bulk.File
	part  *array.Part
	order binary.ByteOrder
}

func (l *lister) listVersion5(file *bulk.File, bigEndian bool) error {
	outer := walker{l, file, array.Whole, binary.LittleEndian}
	if bigEndian {
		outer.order = binary.BigEndian
	}
	for at := int64(headerSize); at < file.Size; {
		if file.Size-at < tagSize {
			return l.cut()
		}
		e, err := outer.tag(at, 1<<62)
		switch {
		case err != nil:
		case e.offset+e.size > file.Size:
			return l.cut()
		case e.kind == compressedType:
			e.next = e.offset + e.size // these are not padded
			err = outer.unpack(e)
		default:
			err = outer.matrix(e, "", 0)
		}
		if err != nil {
			return err
		}
		at = e.next
	}
	return nil
}

// unpack lists the arrays of a compressed variable.
func (w walker) unpack(packed element) error {
	var size int64
	w.part = &array.Part{Open: func(file *bulk.File) *bulk.File {
		return bulk.Unpacked(func() (io.Reader, error) {
			return zlib.NewReader(bufio.NewReaderSize(io.NewSectionReader(file, packed.offset, packed.size), 32<<10))
		}, size)
	}}
	size = tagSize
	w.file = w.part.Open(w.file)
	e, err := w.tag(0, 1<<62)
	if err != nil {
		return err
	}
	size = e.offset + e.size
	return w.matrix(e, "", 0)
}

// tag reads the tag at an offset, of an element that must end by end. Up to four
// bytes are stored inside the tag.
func (w walker) tag(at, end int64) (element, error) {
	var word [4]byte
	if err := w.file.Fill(word[:], at, "a variable"); err != nil {
		return element{}, err
	}
	first := w.order.Uint32(word[:])
	e := element{first & 0xffff, at + 4, int64(first >> 16), at + tagSize}
	if e.size == 0 {
		if err := w.file.Fill(word[:], at+4, "a variable"); err != nil {
			return e, err
		}
		e.offset, e.size = at+tagSize, int64(w.order.Uint32(word[:]))
		e.next = e.offset + (e.size+7)&^7
	}
	if e.offset+e.size > min(end, e.next) {
		return e, bulk.Corruptf("a part of a variable is larger than the whole")
	}
	return e, nil
}

// small reads a short element at *at, and moves that past it.
func (w walker) small(at *int64, end, most int64) ([]byte, error) {
	e, err := w.tag(*at, end)
	if err != nil {
		return nil, err
	}
	if *at = e.next; e.size > most {
		return nil, problem.Errorf(recording.TooLarge, "a variable's description has %d bytes, and the limit is %d", e.size, most)
	}
	content := make([]byte, e.size)
	return content, w.file.Fill(content, e.offset, "a variable")
}

// matrix lists the arrays in an element. Those inside another are given their name.
func (w walker) matrix(e element, name string, depth int) error {
	switch err := w.count(); {
	case err != nil, e.size == 0:
		return err
	case e.kind != matrixType:
		return bulk.Corruptf("an element of type %d stands where a variable should", e.kind)
	case depth > maxDepth:
		return problem.Errorf(recording.TooLarge, "structs and cells are nested more than %d deep", maxDepth)
	}
	at, end := e.offset, e.offset+e.size
	flags, err := w.small(&at, end, tagSize)
	if err != nil || len(flags) < 4 {
		return cmp.Or(err, bulk.Corruptf("a variable has no class"))
	}
	class := w.order.Uint32(flags) & 0xff
	if class > lastNumeric { // an object, whose layout is not documented
		return w.object(at, end, name)
	}
	shape, shapeErr := w.small(&at, end, maxName)
	ownName, nameErr := w.small(&at, end, maxName)
	if err := cmp.Or(shapeErr, nameErr); err != nil {
		return err
	}
	m := array.Matrix{Name: cmp.Or(name, bulk.Text(string(ownName))), ColumnMajor: true, Part: w.part}
	for ; len(shape) >= 4; shape = shape[4:] {
		m.Shape = append(m.Shape, int64(w.order.Uint32(shape)))
	}
	switch {
	case m.Name == "": // MATLAB's own store of objects
		return nil
	case class == cellClass:
		return w.members(at, end, &m, []string{""}, depth)
	case class == structClass:
		fields, err := w.fields(&at, end)
		if err != nil {
			return err
		}
		return w.members(at, end, &m, fields, depth)
	case class == sparseClass:
		m.Unread = "is sparse"
	case class < firstNumeric: // text, or an object of the old kind
		return nil
	case w.order.Uint32(flags)&complexFlag != 0:
		m.Unread = complexNumbers
	default:
		if err := w.numbers(at, end, &m); err != nil {
			return err
		}
	}
	w.found = append(w.found, m)
	return nil
}

func (w walker) object(at, end int64, name string) error {
	ownName, err := w.small(&at, end, maxName)
	if name = cmp.Or(name, bulk.Text(string(ownName))); err == nil && name != "" && !strings.ContainsRune(name, 0) {
		w.found = append(w.found, array.Matrix{Name: name, Shape: []int64{2}, Unread: "is an object, such as a table; save its columns as arrays"})
	}
	return err
}

func (w walker) numbers(at, end int64, m *array.Matrix) error {
	values, err := w.tag(at, end)
	if err != nil {
		return err
	}
	var known bool
	if m.Element, known = numberTypes[values.kind]; !known || m.Count()*float64(m.Width) != float64(values.size) {
		return bulk.Corruptf("array %s has %d bytes of type %d for the shape %v", m.Name, values.size, values.kind, m.Shape)
	}
	m.Offset, m.BigEndian = values.offset, w.order == binary.BigEndian
	return nil
}

// fields reads the names of a struct's fields, each with a dot before it.
func (w walker) fields(at *int64, end int64) (names []string, err error) {
	length, lengthErr := w.small(at, end, 4)
	packed, err := w.small(at, end, 1<<20)
	if err := cmp.Or(lengthErr, err); err != nil || len(length) < 4 || w.order.Uint32(length) == 0 {
		return nil, err
	}
	for name := range slices.Chunk(packed, int(min(w.order.Uint32(length), maxName))) {
		text, _, _ := strings.Cut(string(name), "\x00")
		names = append(names, "."+bulk.Text(text))
	}
	return names, nil
}

// members lists what the elements of a cell array or a struct array hold.
func (w walker) members(at, end int64, outer *array.Matrix, fields []string, depth int) error {
	for i := 0; float64(i) < outer.Count() && len(fields) > 0; i++ {
		name := outer.Name
		if outer.Count() > 1 {
			name += fmt.Sprintf("[%d]", i)
		}
		for _, field := range fields {
			e, err := w.tag(at, end)
			if err != nil {
				return err
			}
			if err := w.matrix(e, name+field, depth+1); err != nil {
				return err
			}
			at = e.next
		}
	}
	return nil
}
