package frame

import (
	"context"

	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/recording"
)

// This file reads a table whose rows are in a temporary file. Each row is written at most twice,
// so the time is linear in the size of the table, however small the memory is.

// partsPerMemory is how many parts of a long table would fit the memory together. The arrays of
// the earlier parts stay until they are collected, and small parts are grouped faster.
const partsPerMemory = 8

// sendInParts sends the series of a table that was spilled. It deals the rows of a long table out
// to parts, each of which has a range of whole groups, and then loads one part at a time.
func (r *reading) sendInParts(ctx context.Context, whole *load, send func([]recording.Series) error) error {
	parts := []*spill{whole.spilled}
	if len(r.layout.IDs) > 0 {
		var err error
		parts, err = r.deal(ctx, whole)
		if err != nil {
			return err
		}
	}
	for _, part := range parts {
		l, err := r.loadPart(ctx, whole, part)
		if err != nil {
			return err
		}
		if err := r.sendGroups(l, send); err != nil {
			return err
		}
	}
	return nil
}

// scanGroups calls visit with the columns of each spilled block, and the group of each of its rows.
func (r *reading) scanGroups(ctx context.Context, whole *load, visit func(columns [][]float64, groups []int32) error) error {
	var groups []int32
	return whole.spilled.scan(ctx, func(columns [][]float64) error {
		block := whole.with(columns)
		groups = r.numbering.AppendGroups(groups[:0], columnsAt(block.words, r.layout.IDs))
		return visit(columns, groups)
	})
}

// planParts returns the part of each group. A part has several groups only if it is small.
func (r *reading) planParts(ctx context.Context, whole *load) (partOf []int32, err error) {
	var sizes []int64
	err = r.scanGroups(ctx, whole, func(_ [][]float64, groups []int32) error {
		for _, group := range groups {
			for len(sizes) <= int(group) {
				sizes = append(sizes, 0)
			}
			sizes[group]++
		}
		return nil
	})
	maxRows := r.maxBytes() / partsPerMemory / int64(bytesPerSample*len(whole.picks()))
	part, rows := int32(0), int64(0)
	for _, size := range sizes {
		if rows > 0 && size > 0 && rows+size > maxRows {
			part, rows = part+1, 0
		}
		rows += size
		partOf = append(partOf, part)
	}
	return partOf, err
}

// deal copies the spilled rows to the parts, in which they keep their order.
func (r *reading) deal(ctx context.Context, whole *load) ([]*spill, error) {
	partOf, err := r.planParts(ctx, whole)
	if err != nil {
		return nil, err
	}
	const buffersPerMemory = 4 // The buffers of all parts together take a quarter of the memory.
	parts := make([]*spill, partOf[len(partOf)-1]+1)
	for i := range parts {
		parts[i] = newSpill(&r.file, whole.spilled.width, r.opt.MaxMemory/buffersPerMemory/int64(len(parts)))
	}
	err = r.scanGroups(ctx, whole, func(columns [][]float64, groups []int32) error {
		for from, to := 0, 0; from < len(groups); from = to {
			part := partOf[groups[from]]
			for to < len(groups) && partOf[groups[to]] == part {
				to++
			}
			if err := parts[part].add(columns, from, to); err != nil {
				return err
			}
		}
		return nil
	})
	for i := 0; i < len(parts) && err == nil; i++ {
		err = parts[i].finish()
	}
	return parts, err
}

// loadPart loads the rows of a part. It leaves out the possible ids that the layout has rejected.
func (r *reading) loadPart(ctx context.Context, whole *load, part *spill) (*load, error) {
	scan := func(ctx context.Context, picks []cells.Column, take func(cells.Block) error) error {
		var places []int
		return part.scan(ctx, func(columns [][]float64) error {
			block := whole.with(columns)
			copy(picks, block.values)
			for i := range r.words {
				picks[len(r.values)+i] = columnsAt(block.words, []int{r.words[i].Index})[0]
			}
			places = places[:0]
			for _, place := range columns[len(columns)-1] {
				places = append(places, int(place))
			}
			return take(cells.Block{Places: places})
		})
	}
	l := r.newLoad(ctx, int64(part.rows), r.maxBytes())
	if err := l.fill(ctx, scan); err != nil {
		return nil, err
	}
	if len(r.layout.IDs) == 0 {
		l.headers = whole.headers
	}
	return l, nil
}

// replayOfSpill returns the keys of rows that are in the temporary file.
func (r *reading) replayOfSpill(ctx context.Context, whole *load) detect.Replay {
	return func(visit func(detect.Keys)) error {
		return whole.spilled.scan(ctx, func(columns [][]float64) error {
			block := whole.with(columns)
			visit(detect.Keys{Times: r.layout.Clock.Read(block.values).Times, IDs: columnsAt(block.words, r.layout.Candidates)})
			return nil
		})
	}
}
