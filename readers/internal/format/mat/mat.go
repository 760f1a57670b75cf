// Package mat reads the numeric arrays in MATLAB files of versions 4 to 7.
//
// A file of version 4 (v4.go) is a plain list of matrices. A file of versions 5 to 7
// (v5.go) is a list of tagged elements, which may be compressed, and which are nested
// for structs and cells. Version 7.3 is HDF5, and is refused.
package mat

import (
	"bytes"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/array"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	headerSize = 128 // the bytes of the header, in version 5 and later

	// These limits bound the memory that listing a damaged file can take.
	maxArrays = 100_000
	maxName   = 4096 // bytes
)

// The header ends with a 16-bit version and the letters MI as a 16-bit number, so
// its last four bytes also give the byte order.
const (
	littleEndianV5 = "\x00\x01IM"
	bigEndianV5    = "\x01\x00MI"
	hdf5Based      = "\x00\x02IM"
)

// versionMark returns the last four bytes of a complete header.
func versionMark(head []byte) string { return string(head[headerSize-4 : headerSize]) }

// Match reports whether head is the start of a file of version 5 or later.
// Version 4 has no signature.
func Match(head []byte) bool {
	if len(head) < headerSize {
		return bytes.HasPrefix(head, []byte("MATLAB 5.0 MAT-file"))
	}
	mark := versionMark(head)
	return mark == littleEndianV5 || mark == bigEndianV5 || mark == hdf5Based
}

// Open lists the arrays in the file at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	file, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	head := make([]byte, min(headerSize, file.Size))
	if err := file.Fill(head, 0, "its header"); err != nil {
		return nil, err
	}
	l := lister{opt: opt, texts: map[string][]string{}}
	switch {
	case !Match(head):
		err = l.listVersion4(file)
	case len(head) < headerSize:
		err = bulk.Truncatedf("the file ends inside its header")
	case versionMark(head) == hdf5Based:
		err = problem.Errorf(recording.Unsupported, "this is a MATLAB 7.3 file, which is HDF5; save it again with save(..., '-v7')")
	default:
		err = l.listVersion5(file, versionMark(head) == bigEndianV5)
	}
	if err != nil {
		return nil, err
	}
	if err := l.applyExports(file); err != nil {
		return nil, err
	}
	if len(l.found) == 1 && l.found[0].Name == "val" {
		bulk.Warnf(opt, "this looks like a PhysioNet record without its header (.hea), so its values are raw and it has no rate")
	}
	return array.Open("MATLAB", path, file, l.found, opt)
}

// A lister collects the arrays of a file.
type lister struct {
	opt     recording.Options
	found   []array.Matrix
	texts   map[string][]string // the rows of some text variables, by name
	visited int                 // the number of arrays so far, including those that are not listed
}

// count counts one more array, and returns an error if there are too many.
func (l *lister) count() error {
	l.visited++
	if l.visited > maxArrays {
		return problem.Errorf(recording.TooLarge, "it has more than the limit of %d arrays", maxArrays)
	}
	return nil
}

// truncated reports a file that ends inside a variable. It returns nil if the arrays
// before that variable are to be salvaged.
func (l *lister) truncated() error {
	return bulk.Cutf(l.opt, int64(len(l.found)), "the file ends inside a variable")
}

func float(width int) bulk.Element {
	return bulk.Element{Encoding: bulk.Encoding{Width: width}, Kind: bulk.Float}
}

func signed(width int) bulk.Element { return bulk.Element{Encoding: bulk.Encoding{Width: width}} }

func unsigned(width int) bulk.Element {
	return bulk.Element{Encoding: bulk.Encoding{Width: width, Unsigned: true}}
}

// complexNumbers is the reason why a complex array is not read.
const complexNumbers = "holds complex numbers"
