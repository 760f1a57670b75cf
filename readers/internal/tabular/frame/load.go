package frame

import (
	"context"
	"slices"
	"sort"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A load is some columns of a table, in memory.
type load struct {
	columns []Column // indexed as in the table; those not loaded have their first rows
	loaded  []int
	words   []Column // the columns that were read as Text
	rows    int
	jumps   []jump // rows whose places do not follow from those before
	full    error  // why there was no room for more rows
}

type jump struct{ row, place int }

func (l *load) place(row int) int {
	j := l.jumps[sort.Search(len(l.jumps), func(i int) bool { return l.jumps[i].row > row })-1]
	return j.place + row - j.row
}

// word returns one of the columns that were read as Text.
func (l *load) word(index int) Column {
	return l.words[slices.IndexFunc(l.words, func(c Column) bool { return c.Index == index })]
}

func (l *load) wordsOf(indices []int) (columns []Column) {
	for _, i := range indices {
		columns = append(columns, l.word(i))
	}
	return columns
}

// picks returns what to scan for: the wanted numbers and the clock, and then the
// words of the given ids and of the label.
func (p *plan) picks(wanted, ids []int) (picks []Column, firstWord int) {
	for i := range p.Columns {
		c := &p.Columns[i]
		if _, isWanted := slices.BinarySearch(wanted, i); isWanted && c.Kind == Numbers || p.clock.uses(i) {
			picks = append(picks, c.As(c.Kind))
		}
	}
	firstWord = len(picks)
	for i := range p.Columns {
		if slices.Contains(ids, i) || i == p.label {
			picks = append(picks, p.Columns[i].As(Text))
		}
	}
	return picks, firstWord
}

// roomFor returns how many rows of so many picks fit the memory, with what it takes
// to move them into groups.
func (p *plan) roomFor(picks int, grouped bool) recording.Options {
	const moving = 3 // columns' worth: the times, a spare column, the groups and the order
	opt := p.opt
	if grouped && opt.MaxMemory > 0 {
		opt.MaxMemory = max(opt.MaxMemory/int64(picks+moving)*int64(picks), 1)
	}
	return opt
}

// load scans the table. Unless keep is nil, it says which rows of each block stay.
func (p *plan) load(ctx context.Context, wanted, ids []int, expected int64, keep func(words []Column) []int32) (*load, error) {
	picks, firstWord := p.picks(wanted, ids)
	l := &load{columns: slices.Clone(p.Columns), words: picks[firstWord:]}
	store := text.NewColumns(len(picks), expected, p.roomFor(len(picks), len(ids) > 0).MaxMemory, sampleio.SparesOf(ctx))
	block, next := make([][]float64, len(picks)), 0
	err := p.Scan(ctx, picks, func(places []int) error {
		for i := range picks {
			block[i] = picks[i].Values
		}
		if keep != nil {
			rows := keep(l.words)
			for i := range block {
				block[i] = gatherInto(block[i], block[i], rows)
			}
			places = gather(places, rows)
		}
		for i := 0; i < len(places) && len(p.clock.parts) > 0; i++ {
			if places[i] != next || l.jumps == nil {
				l.jumps = append(l.jumps, jump{store.Len() + i, places[i]})
			}
			next = places[i] + 1
		}
		l.full = store.Extend(block, len(places))
		return l.full
	})
	if err != nil && (l.full == nil || len(ids) == 0 || store.Len() == 0) {
		return nil, err
	}
	l.rows = store.Len()
	for i := range picks {
		c := &picks[i]
		if c.Values = store.Column(i); i >= firstWord {
			continue
		}
		if c.Kind == Numbers && !p.clock.uses(c.Index) {
			Blank(c.Values, p.markers.For(c.Index, c.Name))
		}
		l.columns[c.Index], l.loaded = *c, append(l.loaded, c.Index)
	}
	return l, nil
}

// inParts loads a long table a range of groups at a time, after a pass that counts
// the rows of each.
func (p *plan) inParts(ctx context.Context, wanted, ids []int, visit func(*load) error) error {
	picks, firstWord := p.picks(wanted, ids)
	room := p.roomFor(len(picks), true).MaxMemory / int64(8*len(picks))
	var (
		sizes   []int64
		counted numbering
		words   = load{words: picks[firstWord:]}
	)
	err := p.Scan(ctx, words.words, func([]int) error {
		for _, group := range counted.groups(words.wordsOf(ids)) {
			for len(sizes) <= int(group) {
				sizes = append(sizes, 0)
			}
			sizes[group]++
		}
		return nil
	})
	for from, to := 0, 0; err == nil && to < len(sizes); from = to {
		rows := sizes[from]
		for to = from + 1; to < len(sizes) && rows+sizes[to] <= room; to++ {
			rows += sizes[to]
		}
		var n numbering
		var l *load
		l, err = p.load(ctx, wanted, ids, rows, func(columns []Column) (kept []int32) {
			for row, group := range n.groups((&load{words: columns}).wordsOf(ids)) {
				if int(group) >= from && int(group) < to {
					kept = append(kept, int32(row))
				}
			}
			return kept
		})
		switch {
		case err != nil:
		case l.full != nil:
			err = l.full
		default:
			err = visit(l)
		}
	}
	return err
}

// byGroup returns the rows of each group in turn, and where each group ends. The
// order is nil if the rows are so already.
func byGroup(groups []int32) (order []int32, ends []int) {
	ends = make([]int, slices.Max(groups)+1)
	for _, group := range groups {
		ends[group]++
	}
	next, rows := make([]int32, len(ends)), 0
	for group, size := range ends {
		next[group], rows = int32(rows), rows+size
		ends[group] = rows
	}
	if slices.IsSorted(groups) {
		return nil, ends
	}
	order = make([]int32, len(groups))
	for row, group := range groups {
		order[next[group]] = int32(row)
		next[group]++
	}
	return order, ends
}
