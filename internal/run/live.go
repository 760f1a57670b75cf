package run

import (
	"bufio"
	"cmp"
	"context"
	"io"

	"github.com/dustin/go-humanize"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// The windows of a live input have the key that a run on the standard input gives them.
const (
	liveDataset = "local"
	liveRecord  = "-"
)

// rowsForARate is enough rows of a table to find its rate from its times.
const rowsForARate = 8

// liveBufferBytes is the usual capacity of a pipe.
const liveBufferBytes = 64 << 10

// These are the bytes that an id takes beside its sliders and its texts.
const (
	bytesPerID  = 256 // Its entries in the maps of the reader and of the run.
	bytesPerKey = 24  // For each channel: the pointer to its slider, and the padding of its key.
)

// A Live prints the windows of one input while it arrives.
type Live struct {
	Settings stats.Settings
	Channels selection.Channels
	Reading  recording.Reading
	Text     recording.TextOptions
	Listener plain.Listener
	Memory   int64 // The bytes that the windows of all series may take. It must be more than 0.
}

// A liveRun is the state of [Live.Run].
type liveRun struct {
	listener plain.Listener
	analyzer *stats.Analyzer
	reading  *reading
	out      *bufio.Writer

	sliders map[string][]*stats.Slider // By group, a slider for each chosen channel.
	failed  map[int]bool               // By the index of a channel.
	windows int                        // The number that have been printed.

	first   *stats.Slider // All other sliders are its siblings.
	memory  int64         // The bytes that the run may take.
	idBytes int64         // The bytes that the ids take beside their sliders.
}

// Run writes a line of JSON for each window and channel, and has written it before it
// next waits for input. If a channel fails, the listener is told and the others go on. If the
// series outgrow the memory, it returns an error after it has written the windows so far.
func (l *Live) Run(ctx context.Context, in io.Reader, out io.Writer) error {
	defer memory.LimitHeap(l.Memory)()
	r := &liveRun{
		listener: l.Listener,
		analyzer: &stats.Analyzer{Settings: l.Settings},
		out:      bufio.NewWriterSize(out, liveBufferBytes),
		sliders:  map[string][]*stats.Slider{},
		failed:   map[int]bool{},
		memory:   l.Memory,
	}
	rules := newRules(stats.Dataset{}, l.Channels, l.Reading, l.Text, l.Settings)
	r.reading = rules.newReading(client{maxMemory: l.Memory, note: tellNotes(l.Listener, liveRecord), skip: r.fail})
	if err := r.consume(ctx, flushBefore{in, r.out}); err != nil {
		return cmp.Or(r.out.Flush(), err)
	}
	if r.windows == 0 {
		l.Listener.Warn(liveRecord, plain.Errorf("no windows for a series shorter than {window %s}", l.Settings.Window))
	}
	return r.out.Flush()
}

func (r *liveRun) consume(ctx context.Context, in io.Reader) error {
	for batch, err := range readers.Live(ctx, in, r.rowsBeforeAWindow(), r.reading.options) {
		if err != nil {
			return err
		}
		if r.reading.channels == nil {
			if err := r.choose(batch); err != nil {
				return err
			}
		}
		if err := r.push(batch); err != nil {
			return err
		}
		if err := r.checkMemory(); err != nil {
			return err
		}
	}
	return nil
}

// rowsBeforeAWindow returns how many rows of a table may pass before a window can be due.
func (r *liveRun) rowsBeforeAWindow() int {
	slider, err := r.analyzer.NewSlider(stats.Key{}, 0)
	if err != nil { // The window is a duration, and the rate is not known yet.
		return rowsForARate
	}
	return slider.Length()
}

// choose applies the rules of any other run to the first batch, which stands for a header.
func (r *liveRun) choose(batch []recording.Series) error {
	header := recording.Header{Provisional: true} // Every column is a candidate until it is admitted.
	for _, s := range batch {
		header.Channels = append(header.Channels, s.Channel)
	}
	candidates, absent := r.reading.rules.channels.Candidates(header)
	if len(absent) > 0 {
		return absence(absent[0], header)
	}
	for _, c := range candidates {
		if r.reading.admit(&recording.Series{Channel: c}) {
			r.reading.channels = append(r.reading.channels, c)
		}
	}
	return r.reading.reportAside()
}

// fail tells the listener of a channel that has failed, once.
func (r *liveRun) fail(s *recording.Series, cause error) {
	if r.failed[s.Index] {
		return
	}
	r.failed[s.Index] = true
	r.listener.Fail(liveRecord+", "+selection.Label(s.Index, s.Name), cause)
}

// push hands a batch to the sliders of its group, and prints the windows that it completes.
func (r *liveRun) push(batch []recording.Series) (err error) {
	sliders := r.slidersOf(batch[0].Group)
	anyLeft := false
	for i, c := range r.reading.channels {
		s := &batch[c.Index]
		if s.Err != nil {
			r.fail(s, s.Err)
			continue
		}
		anyLeft = true
		if sliders[i] == nil {
			sliders[i], err = r.newSlider(s)
			if err != nil {
				return err
			}
		}
		if err := r.print(sliders[i], s); err != nil {
			return err
		}
	}
	if !anyLeft {
		return plain.Errorf("no channel is left to read")
	}
	return nil
}

// slidersOf returns the sliders of a group. They are nil if the group is new.
func (r *liveRun) slidersOf(group string) []*stats.Slider {
	sliders, isKnown := r.sliders[group]
	if !isKnown {
		sliders = make([]*stats.Slider, len(r.reading.channels))
		r.sliders[group] = sliders
		r.idBytes += int64(bytesPerID + len(group))
	}
	return sliders
}

// newSlider returns a slider for a series. All sliders share their working memory.
func (r *liveRun) newSlider(s *recording.Series) (slider *stats.Slider, err error) {
	key := keyOf(liveDataset, liveRecord, s)
	r.idBytes += int64(bytesPerKey + len(key.Record))
	if r.first != nil {
		return r.first.NewSibling(key, s.Rate)
	}
	r.first, err = r.analyzer.NewSlider(key, s.Rate)
	return r.first, err
}

// checkMemory returns an error if the series have outgrown the memory.
func (r *liveRun) checkMemory() error {
	if r.idBytes+r.first.Bytes() <= r.memory {
		return nil
	}
	allowed := humanize.IBytes(uint64(r.memory))
	const advice = "raise it, or take a shorter {window} or fewer {channels}"
	if len(r.sliders) == 1 {
		return problem.Errorf(recording.OutOfMemory, "the windows need more than the %s that {memory} allows; "+advice, allowed)
	}
	return problem.Errorf(recording.OutOfMemory, "the windows of %s ids need more than the %s that {memory} allows; "+advice,
		plain.Count(len(r.sliders)), allowed)
}

func (r *liveRun) print(slider *stats.Slider, s *recording.Series) error {
	for window := range slider.PushTimed(&s.Samples, s.Times) {
		line := slider.AppendJSON(r.out.AvailableBuffer(), window)
		if _, err := r.out.Write(line); err != nil {
			return err
		}
		r.windows++
	}
	return nil
}

// flushBefore is a reader that flushes the output before it may have to wait for input.
type flushBefore struct {
	in  io.Reader
	out *bufio.Writer
}

func (f flushBefore) Read(p []byte) (int, error) {
	if err := f.out.Flush(); err != nil {
		return 0, err
	}
	return f.in.Read(p)
}
