package checkpoint

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
	"unsafe"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// An entry is stored field after field, without names. A run writes and reads an entry for
// each series, and a self-describing encoding would take longer than a short series does.
// So would reflection on each of its hundred fields. The fields of a type are therefore
// listed once, as a layout, and are then reached by their offsets.

// float64Bytes is the stored size of a float.
const float64Bytes = 8

// A layout lists the fields of a type in their stored order. A struct stands for its own fields.
type layout []field

// A field is a bool, a number, a string, a pointer or a slice.
type field struct {
	offset uintptr
	kind   reflect.Kind
	typ    reflect.Type
	elem   layout // The layout of the element of a pointer or a slice.
}

var entryLayout = layoutOf(reflect.TypeFor[Entry](), 0)

// layoutOf returns the layout of a value that is at the given offset.
func layoutOf(t reflect.Type, offset uintptr) (l layout) {
	f := field{offset: offset, kind: t.Kind(), typ: t}
	switch f.kind {
	case reflect.Struct:
		for member := range t.Fields() {
			l = append(l, layoutOf(member.Type, offset+member.Offset)...)
		}
		return l
	case reflect.Pointer, reflect.Slice:
		if !f.isBytes() {
			f.elem = layoutOf(t.Elem(), 0)
		}
	case reflect.Bool, reflect.Int, reflect.Int64, reflect.Uint64, reflect.Float64, reflect.String:
	default:
		panic("checkpoint: a field of type " + t.String() + " cannot be stored")
	}
	return layout{f}
}

func (f *field) isBytes() bool {
	return f.kind == reflect.Slice && f.typ.Elem().Kind() == reflect.Uint8
}

// describe writes the kinds and field names of a type, which decide how its values
// are stored.
func describe(w io.Writer, t reflect.Type) {
	fmt.Fprintln(w, t.Kind())
	switch t.Kind() {
	case reflect.Pointer, reflect.Slice:
		describe(w, t.Elem())
	case reflect.Struct:
		for field := range t.Fields() {
			fmt.Fprintln(w, field.Name)
			describe(w, field.Type)
		}
	}
}

// appendEntry appends the stored form of an entry to dst.
func appendEntry(dst []byte, e *Entry) []byte { return entryLayout.encode(dst, unsafe.Pointer(e)) }

// encode appends the value that has this layout and is at the given address.
func (l layout) encode(dst []byte, value unsafe.Pointer) []byte {
	for i := range l {
		f := &l[i]
		p := unsafe.Add(value, f.offset)
		switch f.kind {
		case reflect.Float64:
			dst = binary.LittleEndian.AppendUint64(dst, math.Float64bits(*(*float64)(p)))
		case reflect.Int:
			dst = binary.AppendUvarint(dst, uint64(*(*int)(p)))
		case reflect.Int64, reflect.Uint64:
			dst = binary.AppendUvarint(dst, *(*uint64)(p))
		case reflect.Bool:
			dst = append(dst, byte(numeric.Bit(*(*bool)(p))))
		case reflect.String:
			text := *(*string)(p)
			dst = append(binary.AppendUvarint(dst, uint64(len(text))), text...)
		case reflect.Pointer:
			target := *(*unsafe.Pointer)(p)
			dst = append(dst, byte(numeric.Bit(target != nil)))
			if target != nil {
				dst = f.elem.encode(dst, target)
			}
		default:
			dst = f.encodeSlice(dst, reflect.NewAt(f.typ, p).Elem())
		}
	}
	return dst
}

func (f *field) encodeSlice(dst []byte, slice reflect.Value) []byte {
	dst = binary.AppendUvarint(dst, uint64(slice.Len()))
	if f.isBytes() {
		return append(dst, slice.Bytes()...)
	}
	for i := range slice.Len() {
		dst = f.elem.encode(dst, slice.Index(i).Addr().UnsafePointer())
	}
	return dst
}

var errDamaged = errors.New("an entry is damaged")

// decodeEntry reverses [appendEntry]. The byte slices of the entry share the data.
func decodeEntry(data []byte) (*Entry, error) {
	d, entry := decoder{data: data}, new(Entry)
	d.decode(entryLayout, unsafe.Pointer(entry))
	if len(d.data) > 0 {
		return nil, errDamaged
	}
	return entry, d.err
}

// A decoder reads stored values. After an error it sets err, and reads zero values.
type decoder struct {
	data []byte
	err  error
}

// number reads a variable-length integer.
func (d *decoder) number() uint64 {
	x, size := binary.Uvarint(d.data)
	if size <= 0 {
		d.err = errDamaged
		return 0
	}
	d.data = d.data[size:]
	return x
}

// length reads the number of elements that follow. Each element takes at least a
// byte, so a larger number than the remaining bytes is an error.
func (d *decoder) length() int {
	n := d.number()
	if n > uint64(len(d.data)) {
		d.err = errDamaged
		return 0
	}
	return int(n)
}

// take reads n bytes.
func (d *decoder) take(n int) []byte {
	if n > len(d.data) {
		d.err = errDamaged
		return make([]byte, n)
	}
	taken := d.data[:n:n]
	d.data = d.data[n:]
	return taken
}

// decode reads a value with the given layout to an address, which must hold its zero value.
func (d *decoder) decode(l layout, value unsafe.Pointer) {
	for i := range l {
		f := &l[i]
		p := unsafe.Add(value, f.offset)
		switch f.kind {
		case reflect.Float64:
			*(*float64)(p) = math.Float64frombits(binary.LittleEndian.Uint64(d.take(float64Bytes)))
		case reflect.Int:
			*(*int)(p) = int(d.number())
		case reflect.Int64, reflect.Uint64:
			*(*uint64)(p) = d.number()
		case reflect.Bool:
			*(*bool)(p) = d.number() != 0
		case reflect.String:
			*(*string)(p) = string(d.take(d.length()))
		case reflect.Pointer:
			if d.number() != 0 {
				target := reflect.New(f.typ.Elem()).UnsafePointer()
				*(*unsafe.Pointer)(p) = target
				d.decode(f.elem, target)
			}
		default:
			d.decodeSlice(f, reflect.NewAt(f.typ, p).Elem())
		}
	}
}

func (d *decoder) decodeSlice(f *field, slice reflect.Value) {
	n := d.length()
	if f.isBytes() {
		slice.SetBytes(d.take(n))
		return
	}
	slice.Grow(n)
	slice.SetLen(n)
	for i := range n {
		d.decode(f.elem, slice.Index(i).Addr().UnsafePointer())
	}
}
