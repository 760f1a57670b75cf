package frame

import (
	"context"
	"os"
	"unsafe"

	"github.com/banana-tda/banana/internal/base/safefile"
)

// maxBlockBytes is the size of a block in a temporary file, if the memory allows it. Such a block
// is worth a system call, and fits in a processor's cache.
const maxBlockBytes = 256 << 10

// A spillFile is a temporary file for the rows that do not fit the memory.
type spillFile struct {
	scratch *safefile.Scratch
	file    *os.File // is nil until the first block is written
	size    int64
}

// write appends a block to the file, and returns its position.
func (f *spillFile) write(block []float64) (at int64, err error) {
	if f.file == nil {
		f.scratch, f.file, err = safefile.NewScratch("analyze-rows-")
		if err != nil {
			return 0, err
		}
	}
	at = f.size
	n, err := f.file.WriteAt(bytesOf(block), at)
	if err != nil {
		return 0, safefile.TempFolderError(err)
	}
	f.size += int64(n)
	return at, nil
}

// close frees the file, if there is one. Nothing in it is needed any more, so errors do no harm.
func (f *spillFile) close() {
	if f.file != nil {
		_ = f.file.Close()
		_ = f.scratch.Remove()
	}
}

// bytesOf returns the memory of values without copying it.
func bytesOf(values []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), bytesPerSample*len(values))
}

// A spill is a list of rows in a temporary file, which it may share with other spills. The rows
// are first all added, and then read any number of times.
type spill struct {
	file      *spillFile
	width     int // the values in a row
	blockRows int
	rows      int

	// A block holds one column after the other. Only the last block may have fewer rows.
	blocks []int64   // their positions in the file
	buffer []float64 // the block that is being filled
}

// newSpill returns an empty spill with a buffer of about the given size.
func newSpill(file *spillFile, width int, bufferBytes int64) *spill {
	const minBlockRows = 16
	blockRows := min(bufferBytes, maxBlockBytes) / int64(bytesPerSample*width)
	s := &spill{file: file, width: width, blockRows: max(int(blockRows), minBlockRows)}
	s.buffer = make([]float64, s.width*s.blockRows)
	return s
}

// add appends the rows [from, to) of some columns.
func (s *spill) add(columns [][]float64, from, to int) error {
	for from < to {
		filled := s.rows % s.blockRows
		rows := min(to-from, s.blockRows-filled)
		for i, column := range columns {
			copy(s.buffer[i*s.blockRows+filled:], column[from:from+rows])
		}
		from += rows
		s.rows += rows
		if filled+rows < s.blockRows {
			break
		}
		if err := s.writeBuffer(); err != nil {
			return err
		}
	}
	return nil
}

func (s *spill) writeBuffer() error {
	at, err := s.file.write(s.buffer)
	s.blocks = append(s.blocks, at)
	return err
}

// finish writes the last rows, and frees the buffer.
func (s *spill) finish() (err error) {
	if s.rows%s.blockRows > 0 {
		err = s.writeBuffer()
	}
	s.buffer = nil
	return err
}

// scan calls visit with the columns of each block of a finished spill.
func (s *spill) scan(ctx context.Context, visit func(columns [][]float64) error) error {
	block, columns := make([]float64, s.width*s.blockRows), make([][]float64, s.width)
	for k, at := range s.blocks {
		if err := ctx.Err(); err != nil {
			return err
		}
		if _, err := s.file.file.ReadAt(bytesOf(block), at); err != nil {
			return safefile.TempFolderError(err)
		}
		rows := min(s.blockRows, s.rows-k*s.blockRows)
		for i := range columns {
			columns[i] = block[i*s.blockRows:][:rows]
		}
		if err := visit(columns); err != nil {
			return err
		}
	}
	return nil
}
