package frame

import (
	"context"
	"iter"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/recording"
)

// batchSamples is how many samples a batch of rows has, unless one row has more.
const batchSamples = 1 << 20

// A Row is a record of its own.
type Row struct {
	Name    string      // empty for the row's number
	Label   string      // may be empty
	Rate    float64     // may be 0
	Samples [][]float64 // of each channel
	Err     error       // why it has no samples, although other rows do
}

// A RowScan hands each row of a file to take, which copies what it keeps.
type RowScan func(ctx context.Context, take func(Row) error) error

type rowRecord struct {
	format   string
	channels []recording.Channel
	opt      recording.Options
	markers  missing.List
	scan     RowScan
}

// OfRows returns a record in which each row is a group, with channels of the given
// names. The count of all samples is an estimate.
func OfRows(format string, names []string, samples int64, opt recording.Options, scan RowScan) (_ recording.Record, err error) {
	r := &rowRecord{format: format, opt: opt, scan: scan}
	for i, name := range names {
		r.channels = append(r.channels, recording.Channel{
			Index: i, Name: name, Length: recording.Unknown, Memory: 8 * min(samples, batchSamples) / int64(len(names)),
		})
	}
	r.markers, err = markersOf(names, opt)
	return r, err
}

func (r *rowRecord) Header() recording.Header {
	return recording.Header{Format: r.format, Channels: slices.Clone(r.channels), Provisional: true}
}

func (r *rowRecord) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	return OneGroup(r.Groups(ctx, wanted), len(wanted))
}

// Groups is described at [sampleio.Groups].
func (r *rowRecord) Groups(ctx context.Context, wanted []int) iter.Seq2[[]recording.Series, error] {
	return Batches(func(send func([]recording.Series) error) error {
		blank, err := bulk.Select(r.channels, wanted, recording.Options{})
		if err != nil {
			return err
		}
		room := int64(batchSamples)
		if r.opt.MaxMemory > 0 {
			room = min(room, r.opt.MaxMemory/8)
		}
		var (
			batch []recording.Series
			held  int64
			names rowNames
		)
		err = r.scan(ctx, func(row Row) error {
			var samples int64
			for _, i := range wanted {
				samples += int64(len(row.Samples[i]))
			}
			if err := bulk.CheckMemory(8*samples, r.opt); err != nil {
				return err
			}
			if held += samples; held > room || len(batch) >= batchSeries {
				if err := send(batch); err != nil {
					return err
				}
				batch, held = batch[:0], samples
			}
			row.Name = names.next(row.Name, r.opt)
			for _, s := range blank {
				batch = append(batch, r.series(s, row))
			}
			return nil
		})
		switch {
		case err != nil:
			return err
		case names.rows == 0:
			return problem.Errorf(recording.Empty, "the table has no rows")
		}
		return send(batch)
	})
}

func (r *rowRecord) series(s recording.Series, row Row) recording.Series {
	s.Group, s.Label, s.Rate, s.Err = row.Name, Tidy(row.Label), row.Rate, row.Err
	if s.Err == nil {
		values := slices.Clone(row.Samples[s.Index])
		Blank(values, r.markers.For(s.Index, s.Name))
		warnOfMarkers(r.opt, s.Group, s.Channel, values)
		s.Samples, s.Length, s.Memory = recording.Samples{Float64: values, Gain: 1}, int64(len(values)), 8*int64(len(values))
	}
	return s
}

// rowNames gives each row a name of its own.
type rowNames struct {
	rows  int
	taken map[string]bool
}

func (n *rowNames) next(name string, opt recording.Options) string {
	number := strconv.Itoa(n.rows)
	if n.rows++; name == "" {
		return number
	}
	if n.taken == nil {
		n.taken = map[string]bool{}
	}
	for n.taken[name] {
		name += "/" + number
		problem.Notef(opt, name, recording.AllChannels, "an earlier row has the same id, so the row's number is added")
	}
	n.taken[name] = true
	return name
}
