package stats

import (
	"cmp"
	"sync"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/preprocess"
)

// longSeries is the number of critical items beyond which a series is worth a second
// processor. It is a variable for the tests.
var longSeries = 1 << 18

// sweep takes the surveyed series through both trees. The ordinary pairs go to the
// meter, and all to their grids; any of these may be nil.
func (s *subject) sweep(meter *Meter, grids [2]*exhibit.Grid) (shapes [2]bananatree.Shape, unpaired int, err error) {
	survey, streams := &s.space.survey, &s.space.streams
	for kind, grid := range grids {
		streams[kind].Start(bananatree.Kind(kind), func(pairs []bananatree.Interval) {
			if meter != nil && kind == int(bananatree.Ordinary) {
				meter.add(pairs)
			}
			if grid != nil {
				grid.Add(pairs)
			}
		}, survey.Ties())
	}
	err = s.feed(streams)
	for kind := range streams {
		shape, most, fileErr := streams[kind].Finish()
		shapes[kind], unpaired, err = shape, unpaired+most, cmp.Or(err, fileErr)
	}
	return shapes, unpaired, err
}

// feed gives all critical items to both streams. As soon as a processor is idle, those
// of a long series go on at their own pace.
func (s *subject) feed(streams *[2]bananatree.Stream) error {
	survey := &s.space.survey
	var apart *relay
	for run, err := range survey.Runs() {
		if err != nil {
			return err
		}
		if survey.CriticalItems > longSeries {
			if err := s.ctx.Err(); err != nil {
				return err
			}
			s.gauge.show(run.First, survey.CriticalItems)
			if apart == nil {
				if apart = startRelay(streams, s.analyzer.borrow()); apart != nil {
					defer apart.finish()
				}
			}
		}
		if apart != nil {
			apart.add(run)
			continue
		}
		for kind := range streams {
			streams[kind].Add(run.Keys, run.Values)
		}
	}
	return nil
}

// A relay hands critical items to streams that each have a goroutine.
type relay struct {
	queues   [2]chan *load
	loads    [8]load // used in turn
	sent     int
	done     sync.WaitGroup
	giveBack func()
}

// A load is enough items to be worth waking a goroutine.
type load struct {
	keys, values []float64
	inUse        sync.WaitGroup
}

const loadItems = 1 << 15

// startRelay returns nil unless it is given a processor.
func startRelay(streams *[2]bananatree.Stream, giveBack func()) *relay {
	if giveBack == nil {
		return nil
	}
	r := &relay{giveBack: giveBack}
	for kind := range r.queues {
		r.queues[kind] = make(chan *load, len(r.loads))
		r.done.Go(func() {
			for l := range r.queues[kind] {
				streams[kind].Add(l.keys, l.values)
				l.inUse.Done()
			}
		})
	}
	return r
}

func (r *relay) add(run *preprocess.Run) {
	l := &r.loads[r.sent%len(r.loads)]
	if l.keys, l.values = append(l.keys, run.Keys...), append(l.values, run.Values...); len(l.keys) >= loadItems {
		r.send()
	}
}

// send hands on the current load, and waits until the next is free.
func (r *relay) send() {
	l := &r.loads[r.sent%len(r.loads)]
	for _, queue := range r.queues {
		l.inUse.Add(1)
		queue <- l
	}
	r.sent++
	next := &r.loads[r.sent%len(r.loads)]
	next.inUse.Wait()
	next.keys, next.values = next.keys[:0], next.values[:0]
}

func (r *relay) finish() {
	r.send()
	for _, queue := range r.queues {
		close(queue)
	}
	r.done.Wait()
	r.giveBack()
}
