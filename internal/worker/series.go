package worker

import (
	"context"
	"errors"
	"slices"

	"github.com/banana-tda/banana/bananatree"
)

// A seriesOperation is an operation on one of the series that the worker keeps. Where it
// takes an index, that is the other number of the request, and the client has checked it.
type seriesOperation func(*worker, *bananatree.Series, request) (reply, error)

var errNoSeries = errors.New("there is no such series")

// onSeries returns an operation that takes the first number for the handle of a series.
func onSeries(do seriesOperation) operation {
	return func(w *worker, _ context.Context, r request) (reply, error) {
		w.changes = w.changes[:0]
		s := w.series[r.first]
		if s == nil {
			return reply{}, errNoSeries
		}
		return do(w, s, r)
	}
}

// keep returns the handle of a new series.
func (w *worker) keep(s *bananatree.Series) int {
	w.handles++
	w.series[w.handles] = s
	return w.handles
}

// create builds the trees of the data. The result is the handle of the series.
func (w *worker) create(_ context.Context, r request) (reply, error) {
	s, err := bananatree.New(r.data)
	if err != nil {
		return reply{}, err
	}
	return reply{result: w.keep(s)}, nil
}

// minItemsToRelease is how many freed items are worth the time of a garbage collection.
const minItemsToRelease = 100_000

// free forgets the series whose handles are the data.
func (w *worker) free(_ context.Context, r request) (reply, error) {
	items := 0
	for _, handle := range r.data {
		s := w.series[int(handle)]
		if s == nil {
			continue
		}
		items += s.Len()
		delete(w.series, int(handle))
		_ = s.Reset(nil) // This cannot fail. It frees what the series shares with others after a cut.
	}
	if items > minItemsToRelease {
		w.release()
	}
	return reply{}, nil
}

func (*worker) get(s *bananatree.Series, r request) (reply, error) {
	return replyWith([]float64{s.At(r.other)}), nil
}

func (*worker) values(s *bananatree.Series, _ request) (reply, error) {
	return replyWith(slices.Collect(s.Values())), nil
}

// watch makes each later update of the series return four numbers for each pair that comes
// or goes: the handle, the kind, the birth value and the death value. The handle is negated
// for a pair that goes.
func (w *worker) watch(s *bananatree.Series, r request) (reply, error) {
	s.Watch(func(c bananatree.Change) {
		if c.Birth == c.Death {
			return
		}
		handle := float64(r.first)
		if !c.Added {
			handle = -handle
		}
		w.changes = append(w.changes, handle, float64(c.Kind), c.Birth, c.Death)
	})
	return reply{}, nil
}

// update returns an operation that changes a series, and replies with the changes of its pairs.
func update(change func(*bananatree.Series, request) error) seriesOperation {
	return func(w *worker, s *bananatree.Series, r request) (reply, error) {
		err := change(s, r)
		return replyWith(w.changes), err
	}
}

func set(s *bananatree.Series, r request) error    { return s.Set(r.other, r.value) }
func insert(s *bananatree.Series, r request) error { return s.Insert(r.other, r.value) }
func extend(s *bananatree.Series, r request) error { return s.Append(r.data...) }

// remove deletes items from the index on. The value is their number.
func remove(s *bananatree.Series, r request) error {
	count := int(r.value)
	if count == 1 {
		return s.Delete(r.other)
	}
	return s.DeleteRange(r.other, r.other+count)
}

// cut splits a series before the index. The result is the handle of the right part.
func (w *worker) cut(s *bananatree.Series, r request) (reply, error) {
	right, err := s.Cut(r.other)
	if err != nil {
		return reply{}, err
	}
	return reply{w.keep(right), parts(w.changes)}, nil
}

// concat appends the series whose handle is the other number.
func (w *worker) concat(s *bananatree.Series, r request) (reply, error) {
	other := w.series[r.other]
	if other == nil {
		return reply{}, errNoSeries
	}
	err := s.Concat(other)
	return replyWith(w.changes), err
}
