// Package surrogate tests whether a model explains the up-tree of a series.
//
// A surrogate is a random series that the model makes from the real series. If the model
// is right, the real series is one more draw among its surrogates, and its tree does not
// stand out among their trees. docs/random-walks.md describes the models and their calibration.
//
// Each surrogate has random numbers of its own, which depend on the seed, the series and
// the surrogate's number. So a result does not depend on how the work is shared.
package surrogate

import (
	"context"
	"fmt"
	"hash/fnv"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/parallel"
	"github.com/banana-tda/banana/preprocess"
)

// MinItems is the number of items below which a series is too short to test. The trees of
// a shorter series have so few possible shapes that the test would almost never reject.
const MinItems = 16

// A Series is a real series, with what is already known about it.
type Series struct {
	Values      []float64 // The samples. None is missing.
	Items       int       // The number of runs of equal samples.
	SmallestGap float64   // The least difference between two unequal samples.
	Statistics  Statistics
}

// Options say how a series is tested.
type Options struct {
	Count int                // The number of surrogates.
	Ties  preprocess.Options // How ties are broken. Its seed also seeds the surrogates.

	// Borrow, unless it is nil, takes the right to use one more processor and returns the
	// function that gives it back. It returns nil at once if no processor is idle.
	Borrow func() (giveBack func())

	// Spare is how many bytes a borrowed processor may take beyond [BytesPerSample].
	Spare int64

	// Progress, unless it is nil, is told the number of finished surrogates. Several
	// goroutines may call it at once.
	Progress func(done int)
}

// BytesPerSample bounds the memory of a test on one processor, including the values of
// the series. The model spectrum needs all of it, and the others leave room for helpers.
const BytesPerSample = sharedBytes + spectrumWorkerBytes

// These are the parts of the memory of a test, in bytes for each sample.
const (
	sharedBytes         = 8 + 10 // The values, and their steps or their padded transform.
	walkWorkerBytes     = 8 + 4  // A surrogate, and the positions of its critical items.
	spectrumWorkerBytes = 44     // The same with padding, and the tables of the transform.
)

// A model draws the surrogates of one series. Several workers may use it at once.
type model interface {
	// draw returns a surrogate, which it makes in the memory of w from the random numbers of w.
	draw(w *worker) []float64

	// hasTies reports whether a surrogate may have equal values. If so, the values of
	// consecutive items differ by at least 1.
	hasTies() bool

	// workerBytes returns the memory that each worker needs for a sample.
	workerBytes() int64
}

// newModel fits the model of the given name to a series. It may use the memory of w.
func newModel(name string, s *Series, w *worker) (model, error) {
	switch name {
	case "rounded":
		return newRounded(s), nil
	case "steps":
		return newSteps(s), nil
	case "spectrum":
		return newSpectrum(s, w)
	}
	return nil, fmt.Errorf("no model of surrogates is called %q", name)
}

// Test compares a series of at least [MinItems] items with the surrogates of the model
// "rounded", "steps" or "spectrum".
func Test(ctx context.Context, s *Series, modelName string, opt Options) (Result, error) {
	first := new(worker)
	m, err := newModel(modelName, s, first)
	if err != nil {
		return Result{}, err
	}
	t := test{
		Options:    opt,
		model:      m,
		seed:       seedOf(s, modelName, opt.Ties.Seed),
		queue:      parallel.NewQueue(opt.Count),
		surrogates: make([]Statistics, opt.Count),
	}
	if err := t.run(ctx, first, t.maxHelpers(len(s.Values))); err != nil {
		return Result{}, err
	}
	return score(s.Statistics, t.surrogates), nil
}

// seedOf mixes the seed of the run with the model and with the directions of the series'
// steps. The directions do not depend on the name, the format or the unit of a recording.
func seedOf(s *Series, modelName string, seed uint64) uint64 {
	hash := fnv.New64a()
	fmt.Fprintln(hash, seed, modelName)
	const chunkSize = 4096
	directions := make([]byte, 0, chunkSize)
	previous := s.Values[0]
	for chunk := range slices.Chunk(s.Values, chunkSize) {
		directions = directions[:0]
		for _, v := range chunk {
			directions = append(directions, byte(numeric.Bit(v > previous)+2*numeric.Bit(v < previous)))
			previous = v
		}
		hash.Write(directions)
	}
	return hash.Sum64()
}

// A test is the work on the surrogates of one series and one model.
type test struct {
	Options
	model      model
	seed       uint64
	queue      *parallel.Queue
	done       atomic.Int64
	surrogates []Statistics
}

// maxHelpers returns how many borrowed processors the memory allows.
func (t *test) maxHelpers(samples int) int {
	if t.Borrow == nil {
		return 0
	}
	bytes := t.model.workerBytes()
	if bytes*int64(samples) <= t.Spare {
		return t.Count - 1
	}
	return int((BytesPerSample-sharedBytes)/bytes) - 1
}

// run measures all surrogates. Before each of its own, it starts a helper on every
// processor that has become idle.
func (t *test) run(ctx context.Context, w *worker, maxHelpers int) error {
	helpers, ctx := errgroup.WithContext(ctx)
	started := 0
	startHelpers := func() {
		for ; started < maxHelpers; started++ {
			giveBack := t.Borrow()
			if giveBack == nil {
				return
			}
			helpers.Go(func() error {
				defer giveBack()
				return t.work(ctx, new(worker), func() {})
			})
		}
	}
	err := t.work(ctx, w, startHelpers)
	if helperErr := helpers.Wait(); helperErr != nil {
		return helperErr
	}
	return err
}

// work measures surrogates until the queue is empty, and calls beforeEach before each.
func (t *test) work(ctx context.Context, w *worker, beforeEach func()) (err error) {
	for i := range t.queue.Take() {
		if err := ctx.Err(); err != nil {
			return err
		}
		beforeEach()
		w.random.seed(t.seed, i)
		t.surrogates[i], err = w.measure(t.model.draw(w), t.tieBreaking())
		if err != nil {
			return err
		}
		if t.Progress != nil {
			t.Progress(int(t.done.Add(1)))
		}
	}
	return nil
}

func (t *test) tieBreaking() tieBreaking {
	if t.model.hasTies() && !t.Ties.ByPosition {
		return byNoise
	}
	return byPosition
}
