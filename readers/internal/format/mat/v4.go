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

// precisions are the elements of version 4, by the tens of a matrix's type.
var precisions = []bulk.Element{float(8), float(4), signed(4), signed(2), unsigned(2), unsigned(1)}

// listVersion4 reads matrices, each of which has five numbers and a name before it.
// The first number's digits are the byte order, 0, the precision and the kind.
func (l *lister) listVersion4(file *bulk.File) error {
	var head [20]byte
	for at := int64(0); at < file.Size; {
		if file.Size-at < int64(len(head)) && at > 0 {
			return l.cut()
		}
		if err := cmp.Or(l.count(), file.Fill(head[:], at, "its header")); err != nil {
			return err
		}
		var order binary.ByteOrder = binary.LittleEndian
		bigEndian := binary.BigEndian.Uint32(head[:])/1000 == 1
		if bigEndian {
			order = binary.BigEndian
		}
		field := func(i int) int64 { return int64(order.Uint32(head[4*i:])) }
		precision, kind, imaginary, nameSize := field(0)%1000/10, field(0)%10, field(3), field(4)
		if field(0) >= 1000 != bigEndian || precision >= int64(len(precisions)) || kind > 2 || imaginary > 1 || nameSize < 1 || nameSize > maxName {
			if at > 0 {
				return bulk.Corruptf("no matrix starts at byte %d", at)
			}
			return problem.Errorf(recording.Unsupported, "this is no MATLAB file, and no WFDB header (.hea) beside it says how to read it")
		}
		m := array.Matrix{
			Element: precisions[precision], Shape: []int64{field(1), field(2)}, ColumnMajor: true,
			Part: array.Whole, Offset: at + int64(len(head)) + nameSize,
		}
		size := m.Count() * float64(int64(m.Width)*(1+imaginary))
		if float64(m.Offset)+size > float64(file.Size) {
			return l.cut()
		}
		name := make([]byte, nameSize)
		if err := file.Fill(name, m.Offset-nameSize, "a name"); err != nil {
			return err
		}
		if m.Name, m.BigEndian = bulk.Text(strings.TrimRight(string(name), "\x00")), bigEndian; imaginary == 1 {
			m.Unread = complexNumbers
		}
		if kind == 0 { // neither text nor sparse
			l.found = append(l.found, m)
		}
		at = m.Offset + int64(size)
	}
	return nil
}
