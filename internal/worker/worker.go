// Package worker answers the Python package over a pair of pipes.
//
// The file protocol.go describes the requests and the replies. The Python package ships with
// its own binary, so the protocol has no version and may change.
package worker

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/pairing"
	"github.com/banana-tda/banana/internal/base/parallel"
	"github.com/banana-tda/banana/internal/base/plain"
)

// A worker keeps the series of its client, and the buffers that one call leaves to the next.
type worker struct {
	client connection

	series  map[int]*bananatree.Series // By handle.
	handles int                        // The number of handles that have been given out.
	changes []float64                  // What the current call has changed in the watched series.

	pairers []pairing.Pairer // One for each processor.
	pairs   pairColumns
}

// maxKeptSamples is the size of the largest call whose buffers stay for the next call.
// They take about 200 MB.
const maxKeptSamples = 1 << 22

// release gives the system all memory that the series do not need. The runtime of an idle
// worker would never do that by itself.
func (w *worker) release() {
	w.client.data = nil
	w.pairs = pairColumns{}
	w.pairers = nil
	debug.FreeOSMemory()
}

// An operation answers one kind of request.
type operation func(*worker, context.Context, request) (reply, error)

var operations = map[string]operation{
	"pairs":    withOptions((*worker).findPairs),
	"peaks":    withOptions((*worker).findPeaks),
	"cycles":   withOptions((*worker).findCycles),
	"windows":  withOptions((*worker).measureWindows),
	"simplify": (*worker).simplify,
	"distance": withOptions((*worker).distances),
	"grid":     withOptions((*worker).fitGrid),
	"vectors":  withOptions((*worker).vectorize),
	"features": withOptions((*worker).extractFeatures),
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

// withOptions returns an operation that decodes the options of its request for do.
func withOptions[Options any](do func(*worker, context.Context, request, Options) (reply, error)) operation {
	return func(w *worker, ctx context.Context, r request) (reply, error) {
		var options Options
		if err := json.Unmarshal(r.options, &options); err != nil {
			return reply{}, fmt.Errorf("an argument has the wrong type: %w", err)
		}
		return do(w, ctx, r, options)
	}
}

// Serve answers requests until there are no more.
func Serve(in io.Reader, out io.Writer) error {
	w := &worker{
		client: connection{in: bufio.NewReader(in), out: bufio.NewWriterSize(out, replyBufferBytes)},
		series: map[int]*bananatree.Series{},
	}
	for {
		r, err := w.client.receive()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		answer, err := operations[r.operation](w, context.Background(), r)
		if err != nil {
			answer = message(failed, err)
		}
		if err := w.client.send(answer); err != nil {
			return fmt.Errorf("the client has gone: %w", err)
		}
		if len(r.data) > maxKeptSamples {
			w.release()
		}
	}
}

// warn sends a warning ahead of the reply. If the client has gone, the reply will show that.
func (w *worker) warn(err error) { _ = w.client.send(message(warning, err)) }

// progressInterval is how often a long call reports its progress.
const progressInterval = time.Second

// forEach is [parallel.For], with reports of the progress to the client.
func (w *worker) forEach(ctx context.Context, processors, count int, work func(processor, i int) error) error {
	if count == 1 { // There is nothing to share or to report, and goroutines would slow a short call.
		return work(0, 0)
	}
	var done atomic.Int64
	stop := plain.Every(progressInterval, func() {
		share := float64(done.Load()) / float64(count)
		_ = w.client.send(reply{progress, parts([]float64{share})}) // As in warn.
	})
	defer stop()
	return parallel.For(ctx, processors, count, func(processor, i int) error {
		defer done.Add(1)
		return work(processor, i)
	})
}

// jobs is n_jobs of scikit-learn, where −1 is all processors, −2 all but one, and so on.
type jobs int

func (j jobs) processors() int {
	all := runtime.GOMAXPROCS(0)
	if j < 0 {
		return max(all+1+int(j), 1)
	}
	return min(max(int(j), 1), all)
}
