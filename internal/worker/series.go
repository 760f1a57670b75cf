package worker

import (
	"errors"
	"slices"

	"github.com/banana-tda/banana/bananatree"
)

type seriesOperation func(*worker, *bananatree.Series, request) (int, []byte, error)

var errNoSeries = errors.New("there is no such series")

// onSeries takes the first number for the handle of a series. The client checks the indices.
func onSeries(do seriesOperation) operation {
	return func(w *worker, r request) (int, []byte, error) {
		s := w.series[r.first]
		if w.changes = w.changes[:0]; s == nil {
			return 0, nil, errNoSeries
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

func (w *worker) create(r request) (int, []byte, error) {
	s, err := bananatree.New(r.data)
	if err != nil {
		return 0, nil, err
	}
	return w.keep(s), nil, nil
}

// free takes any number of handles as its data.
func (w *worker) free(r request) (int, []byte, error) {
	const worthACollection = 100_000 // items
	items := 0
	for _, handle := range r.data {
		if s := w.series[int(handle)]; s != nil {
			items += s.Len()
			delete(w.series, int(handle))
			_ = s.Reset(nil) // which cannot fail, and gives back its part of any shared memory
		}
	}
	if items > worthACollection {
		w.release()
	}
	return 0, nil, nil
}

func get(_ *worker, s *bananatree.Series, r request) (int, []byte, error) {
	return 0, bytesOf([]float64{s.At(r.other)}), nil
}

func values(_ *worker, s *bananatree.Series, _ request) (int, []byte, error) {
	return 0, bytesOf(slices.Collect(s.Values())), nil
}

func diagramOf(w *worker, s *bananatree.Series, _ request) (int, []byte, error) {
	return w.pairing.listPairs(s, slices.Collect(s.Values()), nil, 0)
}

// watch makes each later update of the series return four numbers for each pair that comes or
// goes: the handle, its kind, its birth and its death. The handle is negated for one that goes.
func watch(w *worker, s *bananatree.Series, r request) (int, []byte, error) {
	s.Watch(func(c bananatree.Change) {
		handle := float64(r.first)
		if !c.Added {
			handle = -handle
		}
		if c.Birth != c.Death {
			w.changes = append(w.changes, handle, float64(c.Kind), c.Birth, c.Death)
		}
	})
	return 0, nil, nil
}

func update(do func(*bananatree.Series, request) error) seriesOperation {
	return func(w *worker, s *bananatree.Series, r request) (int, []byte, error) {
		err := do(s, r)
		return 0, bytesOf(w.changes), err
	}
}

// remove takes an index, and as its value how many items go from there on.
func remove(s *bananatree.Series, r request) error {
	if r.value == 1 {
		return s.Delete(r.other)
	}
	return s.DeleteRange(r.other, r.other+int(r.value))
}

func cut(w *worker, s *bananatree.Series, r request) (int, []byte, error) {
	right, err := s.Cut(r.other)
	if err != nil {
		return 0, nil, err
	}
	return w.keep(right), bytesOf(w.changes), nil
}

func concat(w *worker, s *bananatree.Series, r request) (int, []byte, error) {
	other := w.series[r.other]
	if other == nil {
		return 0, nil, errNoSeries
	}
	err := s.Concat(other)
	return 0, bytesOf(w.changes), err
}
