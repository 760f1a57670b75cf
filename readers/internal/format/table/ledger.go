package table

import (
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// An entry is a kind of row that is not simply a sample.
type entry uint8

const (
	commentLines entry = iota
	emptyLines
	blankRows
	headerRows
	remarks
	gapLines
	footerRows
	shortLastRow
	salvagedRows
	totalRows

	entryCount
)

// entries gives the message for each kind of row. Each format takes the count and the first line.
var entries = [entryCount]struct {
	noun    string
	format  string
	warning bool
}{
	commentLines: {"line", "left out %s of comments among the rows, from line %d", false},
	emptyLines:   {"line", "left out %s with nothing in them, from line %d", false},
	blankRows:    {"row", "left out %s of blank cells, from line %d", false},
	headerRows:   {"row", "left out %s where the header comes again, from line %d", false},
	remarks:      {"row", "cells beyond the table's columns are taken for remarks in %s, from line %d", false},
	gapLines:     {"line", "left out %s with nothing in them, from line %d; if they are missing samples, write NaN there", true},
	footerRows:   {"row", "left out %s as a footer, from line %d", true},
	shortLastRow: {"row", "left out %s that is cut short at the end, in line %d", true},
	salvagedRows: {"row", "left out %s of another shape or with text, from line %d", true},
	totalRows:    {"row", "a name such as Total starts %s among the samples, from line %d", true},
}

// A ledger counts the rows of a pass that are not simply samples, so that none is lost in silence.
type ledger struct {
	opt    recording.Options
	eager  bool // the table may never end, so the first rows of each kind are reported at once
	counts [entryCount]struct{ rows, firstLine, reported int }
}

// add counts some rows, of which the first is in the given line.
func (l *ledger) add(e entry, line, rows int) {
	count := &l.counts[e]
	if rows == 0 {
		return
	}
	isFirst := count.rows == 0
	count.rows += rows
	if !isFirst {
		return
	}
	count.firstLine = line
	if l.eager {
		l.report()
	}
}

// report gives a note or a warning for each count that has changed since the last report.
func (l *ledger) report() {
	for e, message := range entries {
		count := &l.counts[e]
		if count.rows == count.reported {
			continue
		}
		count.reported = count.rows
		tell := problem.Notef
		if message.warning {
			tell = problem.Warnf
		}
		tell(l.opt, "", recording.AllChannels, message.format, plain.Noun(count.rows, message.noun, message.noun+"s"), count.firstLine)
	}
}
