package frame

import (
	"context"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
)

// A reading is one read of some channels of a record. It scans the table once.
type reading struct {
	*record
	layout detect.Layout
	wanted []int

	values []cells.Column // picks of the wanted numbers and of the clock, by index
	words  []cells.Column // picks of the possible ids, the label and the events, as Text

	numbering cells.Numbering // of the groups
	names     nameSet
	file      spillFile
}

func (r *record) newReading(wanted []int) *reading {
	read := &reading{record: r, layout: *r.latest.Load(), wanted: wanted}
	wordColumns := slices.Concat(read.layout.IDs, read.layout.Candidates, []int{read.layout.Label, read.layout.Runs})
	for i := range r.table.Columns {
		c := &r.table.Columns[i]
		_, isWanted := slices.BinarySearch(wanted, i)
		if (isWanted && c.Kind == cells.Numbers) || read.layout.Clock.Uses(i) {
			read.values = append(read.values, c.As(c.Kind))
		}
		if slices.Contains(wordColumns, i) {
			read.words = append(read.words, c.As(cells.Text))
		}
	}
	return read
}

// columnsAt returns the picks of the given columns, in their order.
func columnsAt(picks []cells.Column, indices []int) []cells.Column {
	found := make([]cells.Column, len(indices))
	for i, index := range indices {
		found[i] = picks[slices.IndexFunc(picks, func(c cells.Column) bool { return c.Index == index })]
	}
	return found
}

// findLayout scans the table and completes the layout. It returns all rows, which are spilled if
// they are too many for the memory and might fit in parts.
func (r *reading) findLayout(ctx context.Context, scan cells.Scan) (*load, error) {
	whole, err := r.loadTable(ctx, scan)
	switch {
	case err != nil:
		return nil, err
	case whole.rows == 0:
		return nil, errNoRows
	}
	if len(r.layout.Candidates) > 0 {
		replay := r.replayOf(whole)
		if whole.spilled != nil {
			replay = r.replayOfSpill(ctx, whole)
		}
		r.layout, err = r.layout.WithIDs(replay)
		if err != nil {
			return nil, err
		}
	}
	if len(r.first.Candidates) > 0 { // The findings are about the ids, which an earlier read may have found.
		r.layout.Findings.Report(r.opt, "")
	}
	r.words = slices.DeleteFunc(slices.Clone(r.words), func(c cells.Column) bool {
		return c.Index != r.layout.Label && c.Index != r.layout.Runs && !slices.Contains(r.layout.IDs, c.Index)
	})
	return whole, nil
}

// loadTable scans all rows into the memory or, if they may have groups and are many, into the
// temporary file.
func (r *reading) loadTable(ctx context.Context, scan cells.Scan) (*load, error) {
	if r.opt.MaxMemory == 0 || !r.mayHaveGroups() {
		l := r.newLoad(ctx, r.table.Rows, r.maxBytes())
		return l, l.fill(ctx, scan)
	}
	// The other half is for the series of a batch and for their results, which take more than the
	// samples if the groups are short.
	maxBytes := max(r.maxBytes()/2, 1)
	l := r.newLoad(ctx, r.table.Rows, maxBytes)
	l.overflow = &r.file
	if r.table.Rows > maxBytes/int64(bytesPerSample*len(l.picks())) {
		if err := l.startSpill(); err != nil {
			return nil, err
		}
	}
	return l, l.fill(ctx, scan)
}

// replayOf returns the keys of rows that are in memory.
func (r *reading) replayOf(l *load) detect.Replay {
	const blockRows = 1 << 14 // bounds the memory that the search needs for one block
	var times []float64
	return func(visit func(detect.Keys)) error {
		if times == nil {
			times = r.layout.Clock.Read(l.values).Times
		}
		for from := 0; from < l.rows; from += blockRows {
			to := min(from+blockRows, l.rows)
			keys := detect.Keys{IDs: columnsAt(l.words, r.layout.Candidates)}
			for i := range keys.IDs {
				keys.IDs[i].Values = keys.IDs[i].Values[from:to]
			}
			if times != nil {
				keys.Times = times[from:to]
			}
			visit(keys)
		}
		return nil
	}
}

// mayHaveGroups reports whether the layout has ids, or may yet get some.
func (r *reading) mayHaveGroups() bool { return len(r.layout.IDs)+len(r.layout.Candidates) > 0 }

// extraColumns returns the memory that a read takes beside its picks, in columns.
func (r *reading) extraColumns() int64 {
	const moving = 3 // the times, a spare column, and the groups with their order
	hasSeconds := r.opt.Times && len(r.layout.Clock.Columns()) > 0
	return int64(numeric.Bit(hasSeconds) + moving*numeric.Bit(r.mayHaveGroups()))
}

// maxBytes returns the memory for the picks, or 0 if there is no limit.
func (r *reading) maxBytes() int64 {
	extra := r.extraColumns()
	if r.opt.MaxMemory == 0 || extra == 0 {
		return r.opt.MaxMemory
	}
	picks := int64(len(r.values) + len(r.words))
	return max(r.opt.MaxMemory/(picks+extra)*picks, 1)
}

// Demand is described at [sampleio.DemandOf].
func (r *record) Demand() sampleio.Demand {
	read := r.newReading(nil)
	columns := int64(len(read.words)) + read.extraColumns()
	for _, c := range read.values {
		columns += int64(numeric.Bit(c.Kind != cells.Numbers)) // A numeric column counts as a channel.
	}
	return sampleio.Demand{Shared: bytesPerSample * r.table.Rows * columns, MayHaveGroups: read.mayHaveGroups()}
}
