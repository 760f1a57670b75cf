// Package parallel shares numbered pieces of work among goroutines.
package parallel

import (
	"context"
	"iter"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// A Queue hands out each of the numbers from 0 to its length once, in rising order,
// to whichever goroutine asks next.
type Queue struct {
	length int64
	next   atomic.Int64
}

// NewQueue returns a queue of the numbers from 0 to length − 1.
func NewQueue(length int) *Queue { return &Queue{length: int64(length)} }

// Take yields numbers until the queue is empty. Many goroutines may range over it at once.
func (q *Queue) Take() iter.Seq[int] {
	return func(yield func(int) bool) {
		for {
			i := q.next.Add(1) - 1
			if i >= q.length || !yield(int(i)) {
				return
			}
		}
	}
}

// For calls work for each i from 0 to count − 1, on at most the given number of
// goroutines. Each goroutine passes its own number as worker, so that work can keep
// buffers for it. The first error stops the loop and is returned, and so is the
// error of ctx.
func For(ctx context.Context, workers, count int, work func(worker, i int) error) error {
	queue := NewQueue(count)
	group, ctx := errgroup.WithContext(ctx)
	for worker := range min(max(workers, 1), count) {
		group.Go(func() error {
			for i := range queue.Take() {
				if err := ctx.Err(); err != nil {
					return err
				}
				if err := work(worker, i); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}
