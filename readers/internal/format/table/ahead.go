package table

import (
	"sync"
	"sync/atomic"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	// The first chunk is small, because its first rows mostly change the plan, and the chunk is
	// then parsed again. Each chunk is larger than the one before, as long as it fits in a
	// processor's cache with its values.
	firstChunkBytes = 1 << 10
	maxChunkBytes   = 128 << 10
	chunkGrowth     = 4

	// maxChunksAhead bounds the memory of the chunks that wait for the pass, to a few megabytes.
	maxChunksAhead = 16
)

// A lookahead reads and parses the chunks that a pass will need next. The pass does that work
// itself whenever its next chunk is not ready, and each idle processor joins in.
type lookahead struct {
	plan    atomic.Pointer[plan]
	borrow  sampleio.Lender
	helpers sync.WaitGroup
	queue   chan *chunk // in the order of the text; they may not be parsed yet
	spare   sync.Pool   // of chunks that the pass has finished with
	ended   atomic.Bool // no more chunks are to be read

	mu      sync.Mutex // is held while a chunk is read and queued
	text    *text.Chunks
	size    int // of the next chunk
	maxSize int
}

// next returns the next chunk once it is parsed. It takes back the previous chunk, if any.
func (a *lookahead) next(previous *chunk) *chunk {
	if previous != nil {
		a.spare.Put(previous)
		a.recruit()
	}
	if len(a.queue) == 0 {
		a.work()
	}
	c := <-a.queue
	for more := true; more && !c.isParsed(); {
		more = a.work()
	}
	<-c.parsed
	return c
}

// recruit lets an idle processor, if there is one, work until the queue is full.
func (a *lookahead) recruit() {
	if a.ended.Load() || len(a.queue) > maxChunksAhead/2 {
		return
	}
	giveBack := a.borrow()
	if giveBack == nil {
		return
	}
	a.helpers.Go(func() {
		defer giveBack()
		for more := true; more; {
			more = a.work()
		}
	})
}

// stop returns when no helper uses the text any more.
func (a *lookahead) stop() {
	a.ended.Store(true)
	a.helpers.Wait()
}

// work reads and parses one chunk. It returns false if the queue is full or the text has ended.
func (a *lookahead) work() bool {
	c := a.read()
	if c == nil {
		return false
	}
	defer close(c.parsed)
	defer c.containPanic()
	c.parse(a.plan.Load())
	return true
}

// read queues the next chunk and returns it, or else returns nil.
func (a *lookahead) read() (c *chunk) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.ended.Load() || len(a.queue) == cap(a.queue) {
		return nil
	}
	c, isUsed := a.spare.Get().(*chunk)
	if !isUsed {
		c = new(chunk)
	}
	c.parsed = make(chan struct{})
	a.queue <- c
	defer c.containPanic()
	c.text, c.err = a.text.Next(c.text, a.size)
	a.size = min(chunkGrowth*a.size, a.maxSize)
	if c.err != nil {
		a.ended.Store(true)
	}
	return c
}

func (c *chunk) isParsed() bool {
	select {
	case <-c.parsed:
		return true
	default:
		return false
	}
}

// containPanic, when it is deferred, makes a panic end the text with an error. A panic on a
// helper's goroutine would otherwise end the program, and with it the work on other records.
func (c *chunk) containPanic() {
	if cause := recover(); cause != nil {
		c.text, c.err = nil, problem.Errorf(recording.Fault, "a fault in the reader of tables, which deserves a bug report: %v", cause)
	}
}
