package checkpoint

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"reflect"
)

// An entry is stored field after field, without names. A run writes an entry for each
// series, and a self-describing encoding would take longer than a short series does.

// float64Bytes is the stored size of a float.
const float64Bytes = 8

// encode appends v to dst. A kind that has no case of its own must be a struct.
func encode(dst []byte, v reflect.Value) []byte {
	switch v.Kind() {
	case reflect.Bool:
		if v.Bool() {
			return append(dst, 1)
		}
		return append(dst, 0)
	case reflect.Int, reflect.Int64:
		return binary.AppendUvarint(dst, uint64(v.Int()))
	case reflect.Uint64:
		return binary.AppendUvarint(dst, v.Uint())
	case reflect.Float64:
		return binary.LittleEndian.AppendUint64(dst, math.Float64bits(v.Float()))
	case reflect.String:
		return append(binary.AppendUvarint(dst, uint64(v.Len())), v.String()...)
	case reflect.Pointer:
		if v.IsNil() {
			return append(dst, 0)
		}
		return encode(append(dst, 1), v.Elem())
	case reflect.Slice:
		dst = binary.AppendUvarint(dst, uint64(v.Len()))
		if v.Type().Elem().Kind() == reflect.Uint8 {
			return append(dst, v.Bytes()...)
		}
		for i := range v.Len() {
			dst = encode(dst, v.Index(i))
		}
	default:
		for i := range v.NumField() {
			dst = encode(dst, v.Field(i))
		}
	}
	return dst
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

var errDamaged = errors.New("an entry is damaged")

// A decoder reverses [encode]. The byte slices that it returns share its data. After
// an error it sets err, and returns zero values.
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

// decode reads a value into v, which must hold its zero value.
func (d *decoder) decode(v reflect.Value) {
	switch v.Kind() {
	case reflect.Bool:
		v.SetBool(d.number() != 0)
	case reflect.Int, reflect.Int64:
		v.SetInt(int64(d.number()))
	case reflect.Uint64:
		v.SetUint(d.number())
	case reflect.Float64:
		v.SetFloat(math.Float64frombits(binary.LittleEndian.Uint64(d.take(float64Bytes))))
	case reflect.String:
		v.SetString(string(d.take(d.length())))
	case reflect.Pointer:
		if d.number() != 0 {
			v.Set(reflect.New(v.Type().Elem()))
			d.decode(v.Elem())
		}
	case reflect.Slice:
		n := d.length()
		if v.Type().Elem().Kind() == reflect.Uint8 {
			v.SetBytes(d.take(n))
			return
		}
		v.Grow(n)
		v.SetLen(n)
		for i := range n {
			d.decode(v.Index(i))
		}
	default:
		for i := range v.NumField() {
			d.decode(v.Field(i))
		}
	}
}
