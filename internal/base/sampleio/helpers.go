package sampleio

import (
	"context"

	"github.com/banana-tda/banana/readers/recording"
)

// A Lender takes a processor if one is idle, and returns the function that gives it back.
// Otherwise it returns nil.
type Lender func() (giveBack func())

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
