package frame

import (
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// A Sheet is one of several tables in a file.
type Sheet struct {
	Name   string
	Record recording.Record
}

// A joined record has the channels of several sheets.
type joined struct {
	header recording.Header
	sheets []Sheet
	starts []int // the index of each sheet's first channel, and then the number of channels
}

// Join returns a record that has the channels of all sheets. The name of each channel
// starts with the name of its sheet and a slash.
func Join(sheets []Sheet) recording.Record {
	j := &joined{header: recording.Header{Provisional: true}, sheets: sheets, starts: []int{0}}
	for _, sheet := range sheets {
		header := sheet.Record.Header()
		for _, c := range header.Channels {
			c.Index = len(j.header.Channels)
			c.Name = sheet.Name + "/" + c.Name
			j.header.Channels = append(j.header.Channels, c)
		}
		j.header.Format = header.Format
		j.starts = append(j.starts, len(j.header.Channels))
	}
	return j
}

func (j *joined) Header() recording.Header {
	header := j.header
	header.Channels = slices.Clone(header.Channels)
	return header
}

// Choices is described at [sampleio.Choices]. A setting holds for all sheets, so it cannot
// fix the choices of one.
func (j *joined) Choices() (choices []sampleio.Choice) {
	for _, sheet := range j.sheets {
		for _, c := range sampleio.Choices(sheet.Record) {
			choices = append(choices, sampleio.Choice{Topic: sheet.Name + "/" + c.Topic, Outcome: c.Outcome, Reason: c.Reason})
		}
	}
	return choices
}

func (j *joined) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	return oneGroup(j.Groups(ctx, wanted), len(wanted))
}

// Groups is described at [sampleio.Groups]. A sheet that fails spoils only its own channels.
func (j *joined) Groups(ctx context.Context, wanted []int) iter.Seq2[[]recording.Series, error] {
	return Batches(func(send func([]recording.Series) error) error {
		all, err := bulk.Select(j.header.Channels, wanted, recording.Options{})
		for i := 0; i < len(j.sheets) && err == nil; i++ {
			from, _ := slices.BinarySearch(wanted, j.starts[i])
			to, _ := slices.BinarySearch(wanted, j.starts[i+1])
			if from < to {
				err = j.readSheet(ctx, i, all[from:to], send)
			}
		}
		return err
	})
}

// readSheet sends the series of sheet i. The blank series describe the wanted channels.
func (j *joined) readSheet(ctx context.Context, i int, blank []recording.Series, send func([]recording.Series) error) error {
	var wanted []int
	for _, s := range blank {
		wanted = append(wanted, s.Index-j.starts[i])
	}
	sent := false
	for batch, err := range sampleio.Groups(ctx, j.sheets[i].Record, wanted) {
		reason := problem.ReasonOf(err)
		isOwnFault := reason == recording.Corrupt || reason == recording.Ambiguous
		if err != nil && (sent || !isOwnFault) {
			return fmt.Errorf("sheet %s: %w", j.sheets[i].Name, err)
		}
		for k := range batch {
			batch[k].Index += j.starts[i]
			batch[k].Name = j.header.Channels[batch[k].Index].Name
		}
		if err != nil {
			batch = blank
			for k := range batch {
				batch[k].Err = err
			}
		}
		if err := send(batch); err != nil {
			return err
		}
		sent = true
	}
	return nil
}
