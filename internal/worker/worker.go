// Package worker answers the Python package over a pair of pipes.
//
// A request is a [header] and then its data, and a reply is two int64 and then its data: a
// result, and the number of bytes. A result of −1 means that the data is the text of an error.
// All numbers are in the machine's own byte order. The package ships with its binary, so the
// protocol has no version and may change.
package worker

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime/debug"
	"slices"
	"unsafe"

	"github.com/banana-tda/banana/bananatree"
)

// A header says what to do. What its numbers mean depends on the operation.
type header struct {
	Operation    [8]byte // a name, padded with spaces
	First, Other int64
	Value        float64
	Count        int64 // of the float64 that follow
}

type request struct {
	first, other int
	value        float64
	data         []float64
}

// A worker keeps the client's series, and the memory that one call leaves to the next.
type worker struct {
	series  map[int]*bananatree.Series
	handles int       // given out so far
	changes []float64 // of the watched series, in the current call

	data    []float64 // of the current request
	pairing pairing
}

// mostKept is the most samples of a call whose memory stays for the next.
const mostKept = 1 << 22

// release gives the system all memory but that of the series. An idle worker would never do so.
func (w *worker) release() {
	w.data, w.pairing = nil, pairing{}
	debug.FreeOSMemory()
}

// An operation returns a result that is not negative, and any data.
type operation func(*worker, request) (int, []byte, error)

var operations = map[string]operation{
	"pairs   ": (*worker).pairs,
	"cycles  ": findCycles,
	"simplify": simplify,
	"distance": distance,
	"features": extract,
	"names   ": featureNames,

	"new     ": (*worker).create,
	"free    ": (*worker).free,
	"get     ": onSeries(get),
	"values  ": onSeries(values),
	"diagram ": onSeries(diagramOf),
	"watch   ": onSeries(watch),
	"set     ": onSeries(update(func(s *bananatree.Series, r request) error { return s.Set(r.other, r.value) })),
	"insert  ": onSeries(update(func(s *bananatree.Series, r request) error { return s.Insert(r.other, r.value) })),
	"append  ": onSeries(update(func(s *bananatree.Series, r request) error { return s.Append(r.data...) })),
	"delete  ": onSeries(update(remove)),
	"cut     ": onSeries(cut),
	"concat  ": onSeries(concat),
}

// Serve answers requests until there are no more.
func Serve(in io.Reader, out io.Writer) error {
	w := &worker{series: map[int]*bananatree.Series{}}
	reader, writer := bufio.NewReader(in), bufio.NewWriter(out)
	var h [1]header
	for {
		if _, err := io.ReadFull(reader, bytesOf(h[:])); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		do := operations[string(h[0].Operation[:])]
		if do == nil || h[0].Count < 0 || h[0].Count > math.MaxUint32 {
			return errors.New("this command speaks only to the Python package that it came with")
		}
		w.data = slices.Grow(w.data[:0], int(h[0].Count))[:h[0].Count]
		r := request{int(h[0].First), int(h[0].Other), h[0].Value, w.data}
		if _, err := io.ReadFull(reader, bytesOf(r.data)); err != nil {
			return err
		}
		result, data, err := do(w, r)
		if err != nil {
			result, data = -1, []byte(err.Error())
		}
		reply := binary.NativeEndian.AppendUint64(writer.AvailableBuffer(), uint64(result))
		_, _ = writer.Write(binary.NativeEndian.AppendUint64(reply, uint64(len(data)))) // an error stays for Flush
		_, _ = writer.Write(data)
		if err := writer.Flush(); err != nil {
			return fmt.Errorf("the client has gone: %w", err)
		}
		if len(w.data) > mostKept {
			w.release()
		}
	}
}

// bytesOf returns the memory of a slice.
func bytesOf[T any](values []T) []byte {
	var one T
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(one)))
}
