package worker

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"
	"unsafe"

	"github.com/banana-tda/banana/internal/base/plain"
)

// A header begins a request. It is followed by the options as JSON, by the length of each
// series as an int64, and by the samples of all series as float64. All numbers are in the
// byte order of the machine.
type header struct {
	Operation [8]byte // A name, padded with spaces.

	// These are the arguments of an edit, which takes less time than JSON would. Each
	// operation says what they mean for it.
	First, Other int64
	Value        float64

	OptionBytes, Series int64
}

// A request is the arguments of one operation.
type request struct {
	operation    string
	first, other int
	value        float64
	options      []byte

	data   []float64   // The samples of all series, one series after another.
	series [][]float64 // The parts of data.
}

// A reply is sent as two int64, the result and the number of bytes of the data, and then the
// parts of the data one after another.
type reply struct {
	result int
	data   [][]byte
}

// The result of an operation is never negative. These results mark the other replies.
const (
	failed   = -1 // The data is the text of an error, which ends the call.
	warning  = -2 // The data is a text, and more replies follow.
	progress = -3 // The data is the share of the work that is done, and more replies follow.
)

// replyWith returns a reply whose data is the memory of the slices.
func replyWith[T any](values ...[]T) reply { return reply{data: parts(values...)} }

func message(result int, err error) reply {
	return reply{result, parts([]byte(plain.WithFlags(err)))}
}

func parts[T any](values ...[]T) [][]byte {
	data := make([][]byte, len(values))
	for i, part := range values {
		data[i] = bytesOf(part)
	}
	return data
}

// bytesOf returns the memory of a slice.
func bytesOf[T any](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}

// replyBufferBytes gathers the short parts of a reply into few writes.
const replyBufferBytes = 1 << 16

// A connection is the worker's ends of the pipes.
type connection struct {
	in   *bufio.Reader
	out  *bufio.Writer
	data []float64 // The samples of the latest request.
}

var errStranger = errors.New("this command speaks only to the Python package that it came with")

// receive reads the next request, which is valid until the following request is read. The
// error is [io.EOF] if there are no more.
func (c *connection) receive() (request, error) {
	var buffer [1]header
	if _, err := io.ReadFull(c.in, bytesOf(buffer[:])); err != nil {
		return request{}, err
	}
	h := &buffer[0]
	r := request{
		operation: strings.TrimRight(string(h.Operation[:]), " "),
		first:     int(h.First),
		other:     int(h.Other),
		value:     h.Value,
	}
	if operations[r.operation] == nil {
		return request{}, errStranger
	}
	r.options = make([]byte, h.OptionBytes)
	if _, err := io.ReadFull(c.in, r.options); err != nil {
		return request{}, err
	}
	lengths := make([]int64, h.Series)
	if _, err := io.ReadFull(c.in, bytesOf(lengths)); err != nil {
		return request{}, err
	}
	r.data, r.series = c.makeRoom(lengths)
	_, err := io.ReadFull(c.in, bytesOf(r.data))
	return r, err
}

// makeRoom returns a buffer for series of the given lengths, and the part of each series.
func (c *connection) makeRoom(lengths []int64) (data []float64, series [][]float64) {
	total := 0
	for _, length := range lengths {
		total += int(length)
	}
	c.data = slices.Grow(c.data[:0], total)[:total]
	series = make([][]float64, len(lengths))
	rest := c.data
	for i, length := range lengths {
		series[i], rest = rest[:length], rest[length:]
	}
	return c.data, series
}

func (c *connection) send(r reply) error {
	size := 0
	for _, part := range r.data {
		size += len(part)
	}
	head := binary.NativeEndian.AppendUint64(c.out.AvailableBuffer(), uint64(r.result))
	head = binary.NativeEndian.AppendUint64(head, uint64(size))

	// The writer keeps any error for Flush.
	_, _ = c.out.Write(head)
	for _, part := range r.data {
		_, _ = c.out.Write(part)
	}
	return c.out.Flush()
}
