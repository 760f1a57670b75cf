// Package worker answers the Python package over a pair of pipes.
//
// A request is a [header] followed by its data. A reply is two int64 followed by its data:
// a result, and the number of bytes of the data. The result −1 means that the data is the
// text of an error. All numbers are in the byte order of the machine. The Python package
// ships with its own binary, so the protocol has no version and may change.
package worker

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime/debug"
	"slices"
	"strings"
	"unsafe"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/pairing"
)

// A header says what to do. Each operation says what the numbers mean for it.
type header struct {
	Operation    [8]byte // A name, padded with spaces.
	First, Other int64
	Value        float64
	Count        int64 // The number of float64 that follow.
}

// A request is the arguments of one operation.
type request struct {
	first, other int
	value        float64
	data         []float64
}

// A reply is the outcome of an operation. Its result is never negative.
type reply struct {
	result int
	data   []byte
}

// failed is the result that stands for an error.
const failed = -1

// replyWith returns a reply whose data is the memory of values.
func replyWith[T any](values []T) reply { return reply{data: bytesOf(values)} }

// A worker keeps the series of its client, and the buffers that one call leaves to the next.
type worker struct {
	series  map[int]*bananatree.Series // By handle.
	handles int                        // The number of handles that have been given out.
	changes []float64                  // What the current call has changed in the watched series.

	data   []float64 // The data of the current request.
	pairer pairing.Pairer
	pairs  []pair
}

// maxKeptSamples is the size of the largest call whose buffers stay for the next call.
// They take about 200 MB.
const maxKeptSamples = 1 << 22

// release gives the system all memory that the series do not need. The runtime of an idle
// worker would never do that by itself.
func (w *worker) release() {
	w.data = nil
	w.pairs = nil
	w.pairer = pairing.Pairer{}
	debug.FreeOSMemory()
}

// An operation answers one kind of request.
type operation func(*worker, context.Context, request) (reply, error)

var operations = map[string]operation{
	"pairs":    (*worker).findPairs,
	"cycles":   (*worker).findCycles,
	"simplify": (*worker).simplify,
	"distance": (*worker).distance,
	"features": (*worker).extractFeatures,
	"names":    (*worker).featureNames,

	"new":     (*worker).create,
	"free":    (*worker).free,
	"get":     onSeries((*worker).get),
	"values":  onSeries((*worker).values),
	"diagram": onSeries((*worker).diagram),
	"watch":   onSeries((*worker).watch),
	"set":     onSeries(update(set)),
	"insert":  onSeries(update(insert)),
	"append":  onSeries(update(extend)),
	"delete":  onSeries(update(remove)),
	"cut":     onSeries((*worker).cut),
	"concat":  onSeries((*worker).concat),
}

var errStranger = errors.New("this command speaks only to the Python package that it came with")

// Serve answers requests until there are no more.
func Serve(in io.Reader, out io.Writer) error {
	w := &worker{series: map[int]*bananatree.Series{}}
	reader, writer := bufio.NewReader(in), bufio.NewWriter(out)
	for {
		do, r, err := w.receive(reader)
		if do == nil {
			return err
		}
		answer, err := do(w, context.Background(), r)
		if err != nil {
			answer = reply{failed, []byte(err.Error())}
		}
		if err := send(writer, answer); err != nil {
			return fmt.Errorf("the client has gone: %w", err)
		}
		if len(w.data) > maxKeptSamples {
			w.release()
		}
	}
}

// receive reads the next request. The operation is nil if there is none, or an error.
func (w *worker) receive(in io.Reader) (operation, request, error) {
	var buffer [1]header
	_, err := io.ReadFull(in, bytesOf(buffer[:]))
	if errors.Is(err, io.EOF) {
		return nil, request{}, nil
	}
	if err != nil {
		return nil, request{}, err
	}
	h := &buffer[0]
	do := operations[strings.TrimRight(string(h.Operation[:]), " ")]
	if do == nil || h.Count < 0 || h.Count > math.MaxUint32 {
		return nil, request{}, errStranger
	}
	w.data = slices.Grow(w.data[:0], int(h.Count))[:h.Count]
	if _, err := io.ReadFull(in, bytesOf(w.data)); err != nil {
		return nil, request{}, err
	}
	return do, request{int(h.First), int(h.Other), h.Value, w.data}, nil
}

func send(out *bufio.Writer, r reply) error {
	head := binary.NativeEndian.AppendUint64(out.AvailableBuffer(), uint64(r.result))
	head = binary.NativeEndian.AppendUint64(head, uint64(len(r.data)))

	// The writer keeps any error for Flush.
	_, _ = out.Write(head)
	_, _ = out.Write(r.data)
	return out.Flush()
}

// bytesOf returns the memory of a slice.
func bytesOf[T any](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}
