package frame

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/recording"
)

// batchSamples is how many samples a batch of rows has, unless one row has more.
const batchSamples = 1 << 20

// A Row is a record of its own.
type Row struct {
	Name    string          // empty for the row's number
	Label   string          // may be empty
	Rate    float64         // may be 0
	Times   recording.Times // may have Seconds for more samples than the row has
	Samples [][]float64     // of each channel
	Strays  cells.Strays    // the first stray cell; its Place must be set if the samples may have one
	Err     error           // why the row has no samples, although other rows do
}

// A RowScan passes each row of a file to take, which copies what it keeps.
type RowScan func(ctx context.Context, take func(Row) error) error

// A rowRecord is a table in which each row is a group.
type rowRecord struct {
	format   string
	channels []recording.Channel
	choices  []sampleio.Choice
	opt      recording.Options
	markers  missing.List
	scan     RowScan
}

// OfRows returns a record in which each row is a group, with channels of the given names. The
// number of all samples is an estimate. The choices say how the rows were laid out.
func OfRows(format string, names []string, samples int64, opt recording.Options, scan RowScan, choices ...sampleio.Choice) (recording.Record, error) {
	if opt.RunsOf != "" {
		return nil, problem.Errorf(recording.Unsupported, "each row is a series, so no column can give its {events}")
	}
	markers, err := markersOf(names, opt)
	if err != nil {
		return nil, err
	}
	r := &rowRecord{format: format, choices: choices, opt: opt, markers: markers, scan: scan}
	memory := bytesPerSample * min(samples, batchSamples) / int64(len(names))
	for i, name := range names {
		r.channels = append(r.channels, recording.Channel{Index: i, Name: name, Length: recording.Unknown, Memory: memory})
	}
	return r, nil
}

func (r *rowRecord) Header() recording.Header {
	return recording.Header{Format: r.format, Channels: slices.Clone(r.channels), Provisional: true}
}

// Choices is described at [sampleio.Choices].
func (r *rowRecord) Choices() []sampleio.Choice { return slices.Clone(r.choices) }

func (r *rowRecord) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	return oneGroup(r.Groups(ctx, wanted), len(wanted))
}

// Groups is described at [sampleio.Groups].
func (r *rowRecord) Groups(ctx context.Context, wanted []int) iter.Seq2[[]recording.Series, error] {
	return Batches(func(send func([]recording.Series) error) error {
		blank, err := bulk.Select(r.channels, wanted, recording.Options{})
		if err != nil {
			return err
		}
		return r.sendRows(ctx, blank, send)
	})
}

// sendRows sends the series of all rows. The blank series describe the wanted channels.
func (r *rowRecord) sendRows(ctx context.Context, blank []recording.Series, send func([]recording.Series) error) error {
	maxSamples := min(cmp.Or(r.opt.MaxMemory, math.MaxInt64)/bytesPerSample, batchSamples)
	var (
		batch []recording.Series
		held  int64 // samples in the batch
		rows  int
		names nameSet
	)
	err := r.scan(ctx, func(row Row) error {
		var samples int64
		for _, s := range blank {
			samples += int64(len(row.Samples[s.Index]))
		}
		if err := bulk.CheckMemory(bytesPerSample*samples, r.opt); err != nil {
			return err
		}
		if held+samples > maxSamples || len(batch) >= batchSeries {
			if err := send(batch); err != nil {
				return err
			}
			batch, held = batch[:0], 0
		}
		row.Name = r.rowName(&names, row.Name, rows)
		for _, s := range blank {
			batch = append(batch, r.series(s, row))
		}
		held += samples
		rows++
		return nil
	})
	switch {
	case err != nil:
		return err
	case rows == 0:
		return errNoRows
	}
	return send(batch)
}

// rowName returns a name that no earlier row has. The rows are numbered from 0.
func (r *rowRecord) rowName(names *nameSet, id string, row int) string {
	number := strconv.Itoa(row)
	if id == "" {
		return number
	}
	name := names.add(id, func(attempt int) string { return id + strings.Repeat("/"+number, attempt) })
	if name != id {
		problem.Notef(r.opt, name, recording.AllChannels, "an earlier row has the same id, so the row's number is added")
	}
	return name
}

// series fills in a blank series from a row.
func (r *rowRecord) series(s recording.Series, row Row) recording.Series {
	s.Group, s.Label = row.Name, cells.Tidy(row.Label)
	s.Rate, s.Err = row.Rate, row.Err
	if s.Err != nil {
		return s
	}
	values := slices.Clone(row.Samples[s.Index])
	if s.Err = r.settleStrays(values, row.Strays, &s); s.Err != nil {
		return s
	}
	r.markers.For(s.Index, s.Name).Blank(values)
	detect.CheckRowMarkers(s.Channel, values).Report(r.opt, s.Group)
	setSamples(&s, values)
	s.Times.Start = row.Times.Start
	if len(row.Times.Seconds) >= len(values) {
		s.Times.Seconds = row.Times.Seconds[:len(values)]
	}
	return s
}

// settleStrays applies the setting "stray-cells" to the values of one series.
func (r *rowRecord) settleStrays(values []float64, first cells.Strays, s *recording.Series) error {
	if first.Place == 0 {
		return nil
	}
	count, _ := blankStrays(values)
	if count == 0 {
		return nil
	}
	return strayCells{subject: "the row", count: count, line: first.Place, remark: first.Remark}.settle(r.opt, s.Group, s.Index)
}

// transposed returns the record of a table of even width that has a series a row.
func transposed(t cells.Table, opt recording.Options) (recording.Record, error) {
	layout, err := detect.Rows(t.Columns, opt.Reading)
	if err != nil {
		return nil, err
	}
	layout.Findings.Report(opt, "")
	times := detect.RowTimes(t.Columns, layout, opt.Times)
	scan := func(ctx context.Context, take func(Row) error) error {
		picks := RowPicks(layout, t.Columns)
		words := len(picks)
		for i, skipped := range layout.Skipped {
			if !skipped {
				picks = append(picks, t.Columns[i].As(cells.Numbers))
			}
		}
		samples := make([]float64, len(picks)-words)
		return t.Scan(ctx, picks, func(block cells.Block) error {
			for at, place := range block.Places {
				row := NamedRow(layout, picks, at)
				row.Rate, row.Strays.Place = cmp.Or(opt.SampleRate, layout.Rate), place
				row.Times = times
				if err := row.fill(samples, picks[words:], at); err != nil {
					return err
				}
				if err := take(row); err != nil {
					return err
				}
			}
			return nil
		})
	}
	samples := t.Rows * int64(len(t.Columns))
	return OfRows(t.Format+", a series a row", []string{""}, samples, opt, scan, slices.Concat(t.Choices, layout.Choices)...)
}

// fill takes the samples of the row from one position in a block of columns, using the
// memory of samples.
func (r *Row) fill(samples []float64, columns []cells.Column, at int) error {
	for i := range columns {
		if columns[i].Err != nil {
			return columns[i].Err
		}
		samples[i] = columns[i].Values[at]
	}
	r.Samples = [][]float64{Unpadded(samples)}
	if len(r.Samples[0]) == 0 {
		r.Err = problem.Errorf(recording.AllMissing, "the row has no samples")
	}
	return nil
}

// RowPicks returns picks of the ids and then of the label, as Text.
func RowPicks(layout detect.RowLayout, columns []cells.Column) (picks []cells.Column) {
	for _, i := range layout.IDs {
		picks = append(picks, columns[i].As(cells.Text))
	}
	if layout.Label != detect.None {
		picks = append(picks, columns[layout.Label].As(cells.Text))
	}
	return picks
}

// NamedRow returns a row with the name and the label at one position in a block of [RowPicks].
func NamedRow(layout detect.RowLayout, picks []cells.Column, at int) Row {
	row := Row{Name: cells.NameAt(picks[:len(layout.IDs)], at)}
	if layout.Label != detect.None {
		row.Label = picks[len(layout.IDs)].Word(at)
	}
	return row
}

// Unpadded removes the missing samples with which a short row is filled up.
func Unpadded(samples []float64) []float64 {
	for len(samples) > 0 {
		if last := samples[len(samples)-1]; !math.IsNaN(last) || cells.IsStray(last) {
			break
		}
		samples = samples[:len(samples)-1]
	}
	return samples
}
