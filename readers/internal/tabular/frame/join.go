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

type joined struct {
	header recording.Header
	sheets []Sheet
	starts []int // the index of each sheet's first channel, and then their count
}

// Join returns the record that has the channels of all sheets, each with its
// sheet's name and a slash before its own.
func Join(sheets []Sheet) recording.Record {
	j := &joined{sheets: sheets, starts: []int{0}}
	for _, sheet := range sheets {
		header := sheet.Record.Header()
		for _, c := range header.Channels {
			c.Index, c.Name = len(j.header.Channels), sheet.Name+"/"+c.Name
			j.header.Channels = append(j.header.Channels, c)
		}
		j.header.Format, j.header.Provisional, j.starts = header.Format, true, append(j.starts, len(j.header.Channels))
	}
	return j
}

func (j *joined) Header() recording.Header {
	header := j.header
	header.Channels = slices.Clone(header.Channels)
	return header
}

func (j *joined) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	return OneGroup(j.Groups(ctx, wanted), len(wanted))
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

func (j *joined) readSheet(ctx context.Context, i int, blank []recording.Series, send func([]recording.Series) error) error {
	var wanted []int
	for _, s := range blank {
		wanted = append(wanted, s.Index-j.starts[i])
	}
	sent := false
	for batch, err := range sampleio.Groups(ctx, j.sheets[i].Record, wanted) {
		if err != nil && (sent || problem.ReasonOf(err) != recording.Corrupt) {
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
