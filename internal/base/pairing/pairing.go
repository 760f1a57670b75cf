// Package pairing is the one route from the samples of a whole series to its pairs.
//
// A [Pairer] surveys the samples with package preprocess, and then takes the critical
// items through two streams of package bananatree, one for each tree. That gives the
// shapes of the trees and the pairs, in memory that does not grow with the series. If
// the pairs are kept, their nesting follows from the order in which they were found.
package pairing

import (
	"cmp"
	"context"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
)

// longSeries is the number of critical items beyond which a series is worth a second
// processor, and takes long enough to report its progress. Tests lower it.
var longSeries = 1 << 18

// A Pairer finds the pairs of one series after another, and keeps its buffers between
// them. The zero Pairer is ready for [Pairer.Reset].
type Pairer struct {
	// Survey has the figures of the current series.
	Survey preprocess.Survey

	borrow  func() (giveBack func())
	streams [2]bananatree.Stream // Indexed by the kind of their pairs.
	kept    diagram
}

// Reset starts on a new series, and fills in p.Survey. The only errors are those of
// reading the channel.
func (p *Pairer) Reset(channel preprocess.Channel, ties preprocess.Options) error {
	p.borrow = channel.Borrow
	return p.Survey.Reset(channel, ties)
}

// Options say what a sweep does with the pairs. The functions may be nil.
type Options struct {
	// Receive is given the ordinary and the relative pairs, some at a time and only for
	// the duration of the call. Calls for different kinds may overlap.
	Receive func(bananatree.Kind, []bananatree.Interval)

	// Keep keeps all pairs for [Pairer.Pairs], at a cost of [BytesPerKeptItem].
	Keep bool

	// Progress is told how many of the critical items of a long series are done.
	Progress func(done, total int)
}

// Sweep takes the series through both trees, and returns their shapes, indexed by the
// kind of their pairs. It may be called more than once for a series.
func (p *Pairer) Sweep(ctx context.Context, opt Options) (shapes [2]bananatree.Shape, err error) {
	if opt.Keep {
		p.kept.reset(p.Survey.CriticalItems)
	}
	for _, kind := range []bananatree.Kind{bananatree.Ordinary, bananatree.Relative} {
		receive := func(pairs []bananatree.Interval) {
			if opt.Keep {
				p.kept.addPairs(kind, pairs)
			}
			if opt.Receive != nil {
				opt.Receive(kind, pairs)
			}
		}
		p.streams[kind].Start(kind, receive, p.Survey.Ties())
	}
	err = p.feed(ctx, opt)
	for kind := range p.streams {
		shape, _, finishErr := p.streams[kind].Finish()
		shapes[kind] = shape
		err = cmp.Or(err, finishErr)
	}
	return shapes, err
}

// feed gives all critical items to both streams. For a long series, the streams move to
// goroutines of their own as soon as a processor is idle.
func (p *Pairer) feed(ctx context.Context, opt Options) error {
	total := p.Survey.CriticalItems
	relay := relay{streams: &p.streams}
	defer relay.finish()
	for run, err := range p.Survey.Runs() {
		if err != nil {
			return err
		}
		if total > longSeries {
			if err := ctx.Err(); err != nil {
				return err
			}
			if opt.Progress != nil {
				opt.Progress(run.First, total)
			}
			relay.tryToSplit(p.borrow)
		}
		if opt.Keep {
			p.kept.addItems(run)
		}
		relay.add(run)
	}
	return nil
}
