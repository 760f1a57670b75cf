package reports

import (
	"cmp"
	"slices"

	"github.com/banana-tda/banana/stats"
)

// A section presents what one setting of a run has found. Its strings are plain text,
// which each output escapes in its own way.
type section struct {
	ID, Title string // The ID is the section's anchor on the page.
	Verdicts  []verdict
	Tables    []*table

	// Only the page shows the rest.
	Listing  *table // It has a row for each series, and can be sorted.
	Terms    []fact // They explain the section's words.
	figures  []figureFunc
	Pictures []*picture
	CloseUps []closeUp
}

// These are the IDs of the sections that have close-ups.
const (
	cyclesID = "cycles"
	peaksID  = "peaks"
)

// A table has names in its first NameColumns columns, and numbers in the others.
type table struct {
	Title       string
	Groups      []columnGroup
	NameColumns int
	Rows        [][]string
	Notes       []string // They explain the table.
}

// Columns returns the name of each column, without the title of its group.
func (t *table) Columns() (columns []string) {
	for _, g := range t.Groups {
		columns = append(columns, g.Columns...)
	}
	return columns
}

// HasTitles reports whether any group of columns has a title.
func (t *table) HasTitles() bool {
	return slices.ContainsFunc(t.Groups, func(g columnGroup) bool { return g.Title != "" })
}

// An outline holds the content that the outputs share.
type outline struct {
	Answers []*section // They answer what the run has asked, and so precede the summary.
	Summary summary
	Details []*section // They follow the summary.
}

// outlineOf returns the outline of a result. If a table cannot be read, it returns the
// error together with the parts that do not need that table.
func outlineOf(r *stats.Results) (outline, error) {
	settings := &r.Run.Settings
	var o outline
	var s *survey
	var surveyErr error
	if settings.Cycles || settings.Peaks || hasEpochs(r) || hasLabels(r) {
		s, surveyErr = surveyOf(r)
	}
	o.Summary = summarize(r, s)
	if s != nil && len(s.all) > 0 {
		o.Answers = withoutNil(cycleSection(settings, s), peakSection(settings, s))
		o.Details = withoutNil(labelSection(s))
	}
	surrogates, surrogatesErr := surrogateSection(r)
	o.Details = append(o.Details, withoutNil(surrogates)...)
	return o, cmp.Or(surveyErr, surrogatesErr)
}

func withoutNil(sections ...*section) []*section {
	return slices.DeleteFunc(sections, func(s *section) bool { return s == nil })
}

// hasEpochs reports whether the records of a result are epochs of recordings.
func hasEpochs(r *stats.Results) bool {
	return r.Run.Settings.Epochs != "" || r.Run.Settings.Events != ""
}

// newListing returns a table with a row for each of the ranked series. Its first columns name
// the series, and the function cells fills the given columns.
func newListing(s *survey, ranked *ranking, columns []string, cells func(*seriesRow) []string) *table {
	names := []string{"record", "channel"}
	withLabels := slices.ContainsFunc(ranked.rows, func(row *seriesRow) bool { return row.Label != "" })
	if withLabels {
		names = append(names, "label")
	}
	t := &table{NameColumns: len(names), Groups: []columnGroup{{"", names}, {"", columns}}}
	for _, row := range ranked.rows {
		line := []string{textIf(len(s.datasets) > 1, "%s: ", row.Dataset) + row.Record, channelName(row.Channel, row.ChannelIndex)}
		if withLabels {
			line = append(line, row.Label)
		}
		t.Rows = append(t.Rows, append(line, cells(row)...))
	}
	return t
}
