package run

import (
	"context"
	"iter"

	"golang.org/x/sync/semaphore"
)

// processors limits how many goroutines work at once. Whoever reads or computes holds one.
type processors struct{ idle *semaphore.Weighted }

func newProcessors(count int) processors { return processors{semaphore.NewWeighted(int64(count))} }

func (p processors) acquire(ctx context.Context) error { return p.idle.Acquire(ctx, 1) }
func (p processors) release()                          { p.idle.Release(1) }

// borrow takes a processor if one is idle, and returns the function that gives it back.
// Otherwise it returns nil.
func (p processors) borrow() (giveBack func()) {
	if !p.idle.TryAcquire(1) {
		return nil
	}
	return p.release
}

// onProcessor holds a processor while the values are made, but not while they are used.
func onProcessor[T any](ctx context.Context, p processors, values iter.Seq2[T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		holding := false
		defer func() {
			if holding {
				p.release()
			}
		}()
		acquire := func() bool {
			err := p.acquire(ctx)
			holding = err == nil
			if !holding {
				var none T
				yield(none, err)
			}
			return holding
		}
		if !acquire() {
			return
		}
		for value, err := range values {
			p.release()
			holding = false
			if !yield(value, err) || !acquire() {
				return
			}
		}
	}
}
