package pairing

import (
	"sync"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
)

const (
	// parcelItems is enough critical items to be worth waking a goroutine for.
	parcelItems = 1 << 15

	// parcelCount is how far one stream may get ahead of the other, in parcels.
	parcelCount = 8
)

// A relay hands critical items to both streams. At first it calls them in turn. After
// it has split, each stream runs on a goroutine of its own.
type relay struct {
	streams *[2]bananatree.Stream
	split   *split // It is nil until the relay has split.
}

// A split is the state of a relay whose streams have goroutines.
type split struct {
	queues   [2]chan *parcel
	parcels  [parcelCount]parcel // They are used in turn.
	sent     int
	running  sync.WaitGroup
	giveBack func()
}

// A parcel is a copy of consecutive critical items, which both streams read.
type parcel struct {
	keys, values []float64
	readers      sync.WaitGroup
}

// tryToSplit starts the goroutines, if they do not run yet and a processor can be borrowed.
func (r *relay) tryToSplit(borrow func() (giveBack func())) {
	if r.split != nil || borrow == nil {
		return
	}
	giveBack := borrow()
	if giveBack == nil {
		return
	}
	r.split = &split{giveBack: giveBack}
	for kind := range r.streams {
		stream, queue := &r.streams[kind], make(chan *parcel, parcelCount)
		r.split.queues[kind] = queue
		r.split.running.Go(func() {
			for p := range queue {
				stream.Add(p.keys, p.values)
				p.readers.Done()
			}
		})
	}
}

func (r *relay) add(run *preprocess.Run) {
	if r.split == nil {
		for kind := range r.streams {
			r.streams[kind].Add(run.Keys, run.Values)
		}
		return
	}
	p := r.split.current()
	p.keys = append(p.keys, run.Keys...)
	p.values = append(p.values, run.Values...)
	if len(p.keys) >= parcelItems {
		r.split.send()
	}
}

// finish waits until the streams have all items, and gives back the borrowed processor.
func (r *relay) finish() {
	s := r.split
	if s == nil {
		return
	}
	s.send()
	for _, queue := range s.queues {
		close(queue)
	}
	s.running.Wait()
	s.giveBack()
}

// current returns the parcel that is being filled.
func (s *split) current() *parcel { return &s.parcels[s.sent%parcelCount] }

// send hands the current parcel to both streams, and waits until the next parcel is free.
func (s *split) send() {
	full := s.current()
	for _, queue := range s.queues {
		full.readers.Add(1)
		queue <- full
	}
	s.sent++
	next := s.current()
	next.readers.Wait()
	next.keys, next.values = next.keys[:0], next.values[:0]
}
