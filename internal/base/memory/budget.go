package memory

import (
	"context"
	"slices"
	"strings"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/semaphore"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// A channel with more bytes of samples than this is read in blocks, if its format
// allows that. Reading in blocks takes several passes, which pays sooner if most of the
// channel is not wanted.
const (
	maxWhole            = 64 * MiB
	maxWholeForAStretch = 16 * MiB
)

// The buffers that wait to be used again are not counted against the budget, so they
// are kept small beside it.
const (
	budgetsPerSpare = 4 // All workers together keep a quarter of the budget.
	maxSpare        = 256 * MiB
)

// A Budget is the memory that all series in work may take together.
type Budget struct {
	total   int64
	workers int
	free    *semaphore.Weighted
}

// DefaultBudget returns the bytes of a run that is given no budget. The other half of
// the usable memory is left to the garbage collector and to other programs.
func DefaultBudget() int64 { return Usable() / 2 }

// NewBudget returns a budget of so many bytes, which the given number of workers share.
func NewBudget(bytes int64, workers int) *Budget {
	return &Budget{total: bytes, workers: workers, free: semaphore.NewWeighted(bytes)}
}

// Total returns the bytes of the whole budget.
func (b *Budget) Total() int64 { return b.total }

// Spare returns how many bytes of buffers a worker may keep for its next series.
func (b *Budget) Spare() int64 { return min(b.total/int64(budgetsPerSpare*b.workers), maxSpare) }

// A Need is the memory that some series take while one worker analyzes them in turn.
type Need struct {
	Samples  int64 // The bytes of the samples of all the series.
	Work     int64 // The bytes for the work on the largest series.
	InBlocks bool  // The series are read in blocks, so their samples are not kept.
}

// Total returns the bytes of the samples and of the work together.
func (n Need) Total() int64 { return n.Samples + n.Work }

// Plus returns the need of the series of both n and other, which are read in the same way.
func (n Need) Plus(other Need) Need {
	return Need{n.Samples + other.Samples, max(n.Work, other.Work), other.InBlocks}
}

// NeedOf decides whether a channel whose samples take so many bytes is read whole or in
// blocks, and returns the memory that it then needs.
func (b *Budget) NeedOf(sampleBytes int64, work Work, hasBlocks bool) Need {
	limit := int64(maxWhole)
	if work.Stretch {
		limit = maxWholeForAStretch
	}
	whole := Need{Samples: sampleBytes, Work: work.Whole()}
	isSmall := sampleBytes <= limit && b.Fits(whole)
	if isSmall || !hasBlocks {
		return whole
	}
	return Need{Work: work.InBlocks(), InBlocks: true}
}

// LoadBytes returns how many bytes of samples to decode at a time from a channel that is
// read in blocks, for epochs whose work takes so many bytes. A small load stays in the
// processor's cache, and leaves the rest of the budget to other records.
func (b *Budget) LoadBytes(work int64) int64 {
	const maxLoad = 8 * MiB
	return min(maxLoad, (b.total-work)/2) // A buffer that grows may take twice its content.
}

// Fits reports whether the budget has room for n, if nothing else is in work.
func (b *Budget) Fits(n Need) bool { return n.Total() <= b.total }

// Refusal returns the error for a channel of so many samples whose need does not fit.
func (b *Budget) Refusal(samples int64, n Need, work Work) error {
	advice := "raise it, or take a stretch with {from} and {to}"
	var costly []string
	for _, cost := range work.Costs {
		costly = append(costly, "{"+cost.Setting+"}")
	}
	if len(costly) > 0 {
		slices.Sort(costly)
		advice += ", or do without " + strings.Join(costly, " and ")
	}
	return problem.Errorf(recording.OutOfMemory, "its %s samples need about %s of memory, and {memory} allows %s; "+advice,
		plain.Count(samples), Enough(n.Total()), humanize.IBytes(uint64(b.total)))
}

// Enough returns a short text for an amount of memory. It adds a tenth before rounding,
// so that a user who gives the text back as the budget has enough.
func Enough(bytes int64) string { return humanize.IBytes(uint64(bytes + bytes/10)) }

// A Reservation is the part of a budget that one job holds.
type Reservation struct {
	budget *Budget
	bytes  int64
}

// Reserve returns an empty reservation. The caller defers [Reservation.Release].
func (b *Budget) Reserve() *Reservation { return &Reservation{budget: b} }

// Grow waits until the reservation has room for so many series with the need n, and
// returns how many workers may analyze them at once. It holds no memory while it waits,
// so two jobs never wait for each other.
func (r *Reservation) Grow(ctx context.Context, n Need, series int) (workers int, err error) {
	b := r.budget
	room := (b.total - n.Samples) / max(n.Work, 1)
	workers = int(max(1, min(room, int64(b.workers), int64(series))))
	bytes := min(n.Samples+int64(workers)*n.Work, b.total)
	if bytes <= r.bytes {
		return workers, nil
	}
	r.Release()
	if err := b.free.Acquire(ctx, bytes); err != nil {
		return 0, err
	}
	r.bytes = bytes
	return workers, nil
}

// Release gives the reservation's memory back to the budget.
func (r *Reservation) Release() {
	r.budget.free.Release(r.bytes)
	r.bytes = 0
}
