// Package npy reads NumPy's .npy files, which hold one array, and its .npz files,
// which are ZIP archives of .npy files.
package npy

import (
	"bytes"

	"github.com/banana-tda/banana/readers/internal/binary/array"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// Match reports whether head is the start of an .npy file.
func Match(head []byte) bool { return bytes.HasPrefix(head, []byte(magic)) }

// Open reads the header of the array at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	file, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	m, err := readHeader(file)
	if err != nil {
		return nil, err
	}
	m.Part = array.Whole
	if m.Unread == "" {
		if err := fitToFile(m, file.Size, opt); err != nil {
			return nil, err
		}
	}
	return array.Open("NumPy", path, file, []array.Matrix{*m}, opt)
}

// fitToFile checks the array's shape against the size of its file. If the file is cut
// off and is to be salvaged, fitToFile shortens the outermost axis.
func fitToFile(m *array.Matrix, size int64, opt recording.Options) error {
	need, have := m.Count()*float64(m.Width), float64(size-m.Offset)
	if need < have {
		bulk.Warnf(opt, "%.0f bytes after the array are ignored; if several arrays were saved to this file, only the first is read", have-need)
	}
	if need <= have {
		return nil
	}
	const message = "an array of shape %v needs %.0f bytes, and the file has %.0f"
	axis := outermostAxis(m)
	if axis < 0 {
		return bulk.Truncatedf(message, m.Shape, need, have)
	}
	bytesPerIndex := need / float64(m.Shape[axis])
	whole := int64(have / bytesPerIndex)
	if err := bulk.Cutf(opt, whole, message, m.Shape, need, have); err != nil {
		return err
	}
	m.Shape[axis] = whole
	return nil
}

// outermostAxis returns the axis whose index changes most slowly along the file. It
// ignores axes of length 1, and returns -1 if there is no other axis.
func outermostAxis(m *array.Matrix) int {
	axis := -1
	for i, length := range m.Shape {
		if length > 1 && (m.ColumnMajor || axis < 0) {
			axis = i
		}
	}
	return axis
}
