package reports

import (
	"slices"
	"strings"

	"github.com/banana-tda/banana/stats"
)

// remarks holds the first maxRemarks different warnings, or notes, about the series.
type remarks struct {
	Rows   []*remark
	Series int  // the number of series that have any such remark
	More   bool // there are more remarks than Rows holds
	byText map[string]*remark
}

// A remark is one line of the notes column, with the number of series that have it.
type remark struct {
	Text, FirstRecord string
	Series            int
}

// add counts the remarks on one series of a record.
func (r *remarks) add(record string, texts []string) {
	if len(texts) == 0 {
		return
	}
	r.Series++
	if r.byText == nil {
		r.byText = map[string]*remark{}
	}
	for _, text := range texts {
		switch known := r.byText[text]; {
		case known != nil:
			known.Series++
		case len(r.Rows) < maxRemarks:
			r.byText[text] = &remark{Text: text, FirstRecord: record, Series: 1}
			r.Rows = append(r.Rows, r.byText[text])
		default:
			r.More = true
		}
	}
}

// splitRemarks returns the warnings about a series, and its routine notes.
func splitRemarks(row *seriesRow) (warnings, notes []string) {
	lines := func(text string) []string {
		if text == "" {
			return nil
		}
		return strings.Split(text, "\n")
	}
	warnings = lines(row.warnings())
	isWarning := func(note string) bool { return slices.Contains(warnings, note) }
	return warnings, slices.DeleteFunc(lines(row.Notes), isWarning)
}

// omissions holds what the page needs from skipped.parquet.
type omissions struct {
	Reasons []reasonCount
	Rows    []stats.Skipped // at most maxSkipped rows, with the failures first
	Total   int             // the number of all rows
	Failed  int             // the number of rows that are failures
}

// A reasonCount is the number of inputs or series of a dataset that have no result for
// the same reason.
type reasonCount struct {
	Dataset, Reason string
	Failed          bool
	Count           int
}

// count adds a row to the totals.
func (o *omissions) count(row *stats.Skipped) {
	o.Total++
	if row.Failed {
		o.Failed++
	}
	for i, c := range o.Reasons {
		if c.Dataset == row.Dataset && c.Reason == row.Reason && c.Failed == row.Failed {
			o.Reasons[i].Count++
			return
		}
	}
	o.Reasons = append(o.Reasons, reasonCount{Dataset: row.Dataset, Reason: row.Reason, Failed: row.Failed, Count: 1})
}

// readOmissions reads skipped.parquet in one pass.
func readOmissions(r *stats.Results) (omissions, error) {
	var o omissions
	var failed, ruledOut []stats.Skipped
	for row, err := range r.Skipped() {
		if err != nil {
			return o, err
		}
		o.count(&row)
		list := &ruledOut
		if row.Failed {
			list = &failed
		}
		if len(*list) < maxSkipped {
			*list = append(*list, row)
		}
	}
	o.Rows = slices.Concat(failed, ruledOut)[:min(o.Total, maxSkipped)]
	return o, nil
}
