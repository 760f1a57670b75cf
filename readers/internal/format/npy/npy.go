// Package npy reads NumPy's .npy files, and the .npz archives of several.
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
	if m.Part = array.Whole; m.Unread == "" {
		if err := fit(m, file.Size, opt); err != nil {
			return nil, err
		}
	}
	return array.Open("NumPy", path, file, []array.Matrix{*m}, opt)
}

// fit settles the array's shape against the size of its file. One that is cut off
// loses the end of the axis that is stored last.
func fit(m *array.Matrix, size int64, opt recording.Options) error {
	need, have := m.Count()*float64(m.Width), float64(size-m.Offset)
	if need < have {
		bulk.Warnf(opt, "%.0f bytes after the array are ignored; if several arrays were saved to this file, only the first is read", have-need)
	}
	if need <= have {
		return nil
	}
	var whole int64
	outer := new(int64)
	for i := range m.Shape {
		if m.Shape[i] > 1 && (m.ColumnMajor || *outer == 0) {
			outer = &m.Shape[i]
			whole = int64(have / (need / float64(*outer)))
		}
	}
	err := bulk.Cutf(opt, whole, "an array of shape %v needs %.0f bytes, and the file has %.0f", m.Shape, need, have)
	*outer = whole
	return err
}
