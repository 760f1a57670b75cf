package parallel

import (
	"context"
	"errors"
	"sync/atomic"
	"testing"
)

func TestForVisitsEachNumberOnce(t *testing.T) {
	const workers = 3
	visits := make([]atomic.Int32, 1000)
	err := For(t.Context(), workers, len(visits), func(worker, i int) error {
		if worker < 0 || worker >= workers {
			t.Errorf("there is a worker %d", worker)
		}
		visits[i].Add(1)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for i := range visits {
		if n := visits[i].Load(); n != 1 {
			t.Fatalf("%d was visited %d times", i, n)
		}
	}
}

func TestForStopsAtAnErrorOrACancellation(t *testing.T) {
	failure := errors.New("failure")
	calls := 0
	err := For(t.Context(), 1, 10, func(_, i int) error {
		calls++
		if i == 2 {
			return failure
		}
		return nil
	})
	if !errors.Is(err, failure) || calls != 3 {
		t.Errorf("got %v after %d calls", err, calls)
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	err = For(ctx, 2, 10, func(_, _ int) error { return failure })
	if !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled loop gave %v", err)
	}
}
