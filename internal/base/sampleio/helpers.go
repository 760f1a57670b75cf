package sampleio

import (
	"context"
	"sync"

	"github.com/banana-tda/banana/internal/base/parallel"
	"github.com/banana-tda/banana/readers/recording"
)

// A Lender takes a processor if one is idle, and returns the function that gives it back.
// Otherwise it returns nil.
type Lender func() (giveBack func())

// For calls work for each i from 0 to count − 1, on the caller's goroutine and on the processors
// that are idle.
func (borrow Lender) For(count int, work func(i int)) {
	queue := parallel.NewQueue(count)
	drain := func() {
		for i := range queue.Take() {
			work(i)
		}
	}
	var helpers sync.WaitGroup
	defer helpers.Wait()
	for range count - 1 {
		giveBack := borrow()
		if giveBack == nil {
			break
		}
		helpers.Go(func() {
			defer giveBack()
			drain()
		})
	}
	drain()
}

type lenderKey struct{}

// WithLender returns a context with which a record's Read may borrow idle processors.
func WithLender(ctx context.Context, borrow Lender) context.Context {
	return context.WithValue(ctx, lenderKey{}, borrow)
}

// LenderOf returns the lender that [WithLender] has put in ctx, or a lender that has no
// processors.
func LenderOf(ctx context.Context) Lender {
	if borrow, ok := ctx.Value(lenderKey{}).(Lender); ok {
		return borrow
	}
	return func() func() { return nil }
}

// A Demand says what the memory of a read depends on, beyond the Memory of its channels.
type Demand struct {
	// Shared estimates the bytes that a read takes whichever channels are wanted, such as
	// for the times and the ids of a table.
	Shared int64

	// MayHaveGroups is set for a table that is, or may prove to be, a long one. Such a table
	// comes in batches that fit the memory, so all its channels are best read at once.
	MayHaveGroups bool
}

// DemandOf returns the demand of the next read of a record.
func DemandOf(r recording.Record) Demand {
	if table, ok := r.(interface{ Demand() Demand }); ok {
		return table.Demand()
	}
	return Demand{}
}
