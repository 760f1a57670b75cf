package xlsx

import (
	"context"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/recording"
)

// A sheet of settings has a few numbers too, so it can pass for a faulty table. This file tells the
// two apart, so that such a sheet neither fails a run nor causes a warning.

var errSettings = problem.Errorf(recording.Unsupported, "it seems to hold settings, and another sheet holds the table")

// mayDescribe reports whether the sheet may hold the settings of another sheet. Settings are mostly
// text, have their keys in the first column, and have far fewer numbers than the table.
func (c *sheetContent) mayDescribe(other sheetContent) bool {
	const (
		minRatio   = 10
		maxNumbers = previewRows / minRatio // With this limit, a preview comes to the same result.
	)
	isFew := c.numbers > 0 && c.numbers <= maxNumbers && minRatio*c.numbers <= other.numbers
	return isFew && c.words > c.numbers && !c.numbersLead
}

// readsCleanly reports whether the sheet is read as a table without an error or a warning.
func (c *sheetContent) readsCleanly(opt recording.Options) bool {
	hasWarning := false
	opt.Note = nil
	opt.Warn = func(string) { hasWarning = true }
	record, err := openText(c.text, opt)
	if err != nil {
		return false
	}
	all := make([]int, len(record.Header().Channels))
	for i := range all {
		all[i] = i
	}
	hasFailed := func(s recording.Series) bool { return s.Err != nil && s.Aside == "" }
	for batch, err := range sampleio.Groups(context.Background(), record, all) {
		if err != nil || slices.ContainsFunc(batch, hasFailed) {
			return false
		}
	}
	return !hasWarning
}
