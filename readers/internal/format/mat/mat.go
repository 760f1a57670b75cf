// Package mat reads the numeric arrays of MATLAB's files, versions 4 to 7.
//
// Version 4 (v4.go) is a plain list of matrices. Versions 5 to 7 (v5.go) are a list
// of tagged elements, which nest for structs and cells, and may be compressed.
// Version 7.3 is HDF5, and is refused.
package mat

import (
	"bytes"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/array"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	headerSize = 128 // of version 5 and later
	maxArrays  = 100_000
	maxName    = 4096
)

// Match reports whether head is the start of a file of version 5 or later.
// Version 4 has no signature.
func Match(head []byte) bool {
	if len(head) < headerSize {
		return bytes.HasPrefix(head, []byte("MATLAB 5.0 MAT-file"))
	}
	end := string(head[headerSize-4 : headerSize])
	return end == "\x00\x01IM" || end == "\x01\x00MI" || end == "\x00\x02IM"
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
	l := lister{opt: opt}
	switch {
	case !Match(head):
		err = l.listVersion4(file)
	case len(head) < headerSize:
		err = bulk.Truncatedf("the file ends inside its header")
	case head[headerSize-3] == 2:
		err = problem.Errorf(recording.Unsupported, "this is a MATLAB 7.3 file, which is HDF5; save it again with save(..., '-v7')")
	default:
		err = l.listVersion5(file, head[headerSize-1] == 'I')
	}
	if err != nil {
		return nil, err
	}
	if len(l.found) == 1 && l.found[0].Name == "val" {
		bulk.Warnf(opt, "this looks like a PhysioNet record without its header (.hea), so its values are raw and it has no rate")
	}
	return array.Open("MATLAB", path, file, l.found, opt)
}

// A lister gathers the arrays of a file.
type lister struct {
	opt   recording.Options
	found []array.Matrix
	met   int // arrays of any kind
}

func (l *lister) count() error {
	if l.met++; l.met > maxArrays {
		return problem.Errorf(recording.TooLarge, "it has more than the limit of %d arrays", maxArrays)
	}
	return nil
}

// cut is for a file that ends inside a variable, of which the arrays before are whole.
func (l *lister) cut() error {
	return bulk.Cutf(l.opt, int64(len(l.found)), "the file ends inside a variable")
}

func float(width int) bulk.Element {
	return bulk.Element{Encoding: bulk.Encoding{Width: width}, Kind: bulk.Float}
}

func signed(width int) bulk.Element { return bulk.Element{Encoding: bulk.Encoding{Width: width}} }

func unsigned(width int) bulk.Element {
	return bulk.Element{Encoding: bulk.Encoding{Width: width, Unsigned: true}}
}

const complexNumbers = "holds complex numbers"
