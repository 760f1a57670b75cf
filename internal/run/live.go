package run

import (
	"bufio"
	"cmp"
	"context"
	"io"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// A Live prints the windows of one input while it arrives.
type Live struct {
	Settings stats.Settings
	Channels selection.Channels
	Reading  recording.Reading
	Text     recording.TextOptions
	Listener plain.Listener

	analyzer *stats.Analyzer
	chosen   []int                      // the channels that are analyzed
	sliders  map[string][]*stats.Slider // by group, for each of those that has not failed
	failed   map[int]bool
}

// liveKey is what a run that reads the standard input to its end would give.
var liveKey = stats.Key{Dataset: "local", Record: "-"}

// Run writes a line of JSON for each window and channel, and has written it before it
// next waits for input. A channel that fails is told to the listener, and the others go on.
func (l *Live) Run(ctx context.Context, in io.Reader, out io.Writer) error {
	l.analyzer, l.sliders, l.failed = &stats.Analyzer{Settings: l.Settings}, map[string][]*stats.Slider{}, map[int]bool{}
	options := recording.Options{
		Reading: l.Reading, Text: l.Text, SampleRate: l.Settings.SampleRate,
		Note: func(n recording.Note) { l.Listener.Warn(recordName(liveKey.Record, n.Group), n.Err) },
	}
	buffer, windows := bufio.NewWriterSize(out, 64<<10), 0
	for batch, err := range readers.Live(ctx, flushBefore{in, buffer}, l.firstRows(), options) {
		if err == nil && l.chosen == nil {
			err = l.choose(batch, options)
		}
		var printed int
		if err == nil {
			printed, err = l.push(batch, buffer)
		}
		if windows += printed; err != nil {
			return cmp.Or(buffer.Flush(), err)
		}
	}
	if windows == 0 {
		l.Listener.Warn(liveKey.Record, plain.Errorf("no windows for a series shorter than {window %s}", l.Settings.Window))
	}
	return buffer.Flush()
}

// firstRows returns how many rows of a table may pass before a window can be due.
func (l *Live) firstRows() int {
	const enoughForARate = 8
	if slider, err := l.analyzer.NewSlider(liveKey, 0); err == nil {
		return slider.Length()
	}
	return enoughForARate
}

// choose applies the rules of any other run to the first batch.
func (l *Live) choose(batch []recording.Series, options recording.Options) error {
	r := reading{rules: &rules{channels: l.Channels}, options: options, aside: map[int]recording.Channel{}, first: -1, skip: l.fail}
	header := recording.Header{Provisional: true}
	for _, s := range batch {
		header.Channels = append(header.Channels, s.Channel)
	}
	candidates, absent := l.Channels.Candidates(header)
	if len(absent) > 0 {
		return problem.Errorf(recording.NoChannel, "%s", selection.Absence(absent[0], header.Channels))
	}
	for _, c := range candidates {
		if r.admits(&recording.Series{Channel: c}) {
			l.chosen = append(l.chosen, c.Index)
		}
	}
	return r.finish()
}

func (l *Live) fail(s *recording.Series, cause error) {
	l.failed[s.Index] = true
	l.Listener.Fail(liveKey.Record+", "+selection.Label(s.Index, s.Name), cause)
}

// push hands a batch to the sliders of its group, and prints the windows that it completes.
func (l *Live) push(batch []recording.Series, out *bufio.Writer) (windows int, err error) {
	group := batch[0].Group
	sliders, live := l.sliders[group], 0
	if sliders == nil {
		sliders = make([]*stats.Slider, len(l.chosen))
		l.sliders[group] = sliders
	}
	for i, index := range l.chosen {
		s := &batch[index]
		if s.Err != nil {
			if !l.failed[index] {
				l.fail(s, s.Err)
			}
			continue
		}
		if live++; sliders[i] == nil {
			key := stats.Key{Dataset: liveKey.Dataset, Record: recordName(liveKey.Record, plain.ValidText(group)), ChannelIndex: index, Channel: plain.ValidText(s.Name)}
			if sliders[i], err = l.analyzer.NewSlider(key, s.Rate); err != nil {
				return windows, err
			}
		}
		for window := range sliders[i].Push(&s.Samples) {
			if _, err := out.Write(sliders[i].AppendJSON(out.AvailableBuffer(), window)); err != nil {
				return windows, err
			}
			windows++
		}
	}
	if live == 0 {
		return windows, plain.Errorf("no channel is left to read")
	}
	return windows, nil
}

// flushBefore is a reader that sees to the output before it may have to wait.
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
