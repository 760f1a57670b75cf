package detect

import (
	"slices"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// A RowLayout says what the cells are in a table with a series a row.
type RowLayout struct {
	IDs     []int   // the columns that name the row
	Label   int     // the column of classes, or None
	Skipped []bool  // for each column, whether it holds no sample; any further columns hold samples
	Rate    float64 // the rate that the dates in the header give, or 0

	Choices  []sampleio.Choice
	Findings Findings
}

// Rows returns the layout of a table with a series a row, judging by its first rows.
func Rows(columns []cells.Column, r recording.Reading) (RowLayout, error) {
	ids, label, err := findChosen(columns, r)
	if err != nil {
		return RowLayout{}, err
	}
	l := RowLayout{IDs: ids, Label: label, Skipped: make([]bool, len(columns))}
	idsReason := Chosen
	if r.GroupBy == "" {
		l.IDs, idsReason = rowNames(columns, label), "the first columns that differ in every row name the rows"
	}
	isStep := stepTest(columns)
	for i := range columns {
		c := &columns[i]
		hasOtherJob := c.Aside != "" || i == label || slices.Contains(l.IDs, i) || numbersRows(c)
		l.Skipped[i] = c.Kind != cells.Numbers || hasOtherJob || !isStep(c)
	}
	if likely := likelyLabel(columns); label == None && likely != None && !l.Skipped[likely] {
		l.Findings.Warnf("%s is read as a sample of each row; if it holds classes, pass {label %s}",
			cells.Label(columns[likely].Channel), labelArgument(columns, likely))
	}
	times := headerTimes(columns)
	switch steps := trendOf(times.Times); {
	case steps.downs > 0:
		l.Findings.Warnf("the dates in the header are not in rising order, and the samples stay in the file's order")
	case steps.ups > 0 && times.doubt == stamp.Certain && !times.vague:
		if p := paceOf(times.Times, 1); p.isRegular() {
			l.Rate = p.hertz(1)
		}
	}

	series := sampleio.Choice{Topic: "series", Outcome: "one in each row", Reason: Chosen, Setting: "series-in", Value: "rows"}
	if r.SeriesIn == "" {
		series.Reason = "the time runs along the rows"
	}
	l.Choices = []sampleio.Choice{series, columnsChoice(columns, "ids", "group-by", l.IDs, idsReason)}
	if label != None {
		l.Choices = append(l.Choices, columnsChoice(columns, "label", "label", []int{label}, Chosen))
	}
	return l, nil
}

// rowNames returns the first column of text or ids that differs in every row. If there is none,
// it returns the first two columns of text, provided that their pairs differ in every row.
func rowNames(columns []cells.Column, label int) []int {
	var texts []cells.Column
	for _, c := range columns {
		mayName := c.Kind == cells.Text || (c.Kind == cells.Numbers && numbersRows(&c))
		if !mayName || c.Index == label || role.IsLabel(c.Name) {
			continue
		}
		if distinct(c.Values) == len(c.Values) {
			return []int{c.Index}
		}
		if c.Kind == cells.Text {
			texts = append(texts, c)
		}
	}
	if len(texts) < 2 {
		return nil
	}
	groups := new(cells.Numbering).AppendGroups(nil, texts[:2])
	if int(slices.Max(groups)) < len(groups)-1 {
		return nil
	}
	return []int{texts[0].Index, texts[1].Index}
}

// numbersRows reports whether a numeric column is an id or an index.
func numbersRows(c *cells.Column) bool {
	isUnnamedIndex := c.Index == 0 && c.Name == "" && counts(c.Values, false)
	return isUnnamedIndex || role.IsID(c.Name) || role.IsIndex(c.Name)
}

// headerTimes returns the times of the numeric columns that are named by dates or times of day.
func headerTimes(columns []cells.Column) (t Timeline) {
	var parser stamp.Parser
	for _, c := range columns {
		if c.Kind != cells.Numbers {
			continue
		}
		if time, ok := parser.Parse([]byte(c.Name)); ok {
			t.Times = append(t.Times, time)
		}
	}
	t.Times, t.doubt = parser.Settle(t.Times)
	t.timeOfDay = !parser.Dated
	t.vague = t.timeOfDay && (parser.Vague || parser.Overflowed)
	return t
}

// datesRunAcross reports whether most columns are named by dates that rise from left to right.
func datesRunAcross(columns []cells.Column) bool {
	t := headerTimes(columns)
	return len(t.Times) >= minRowSamples && 2*len(t.Times) > len(columns) && !t.timeOfDay && rises(t.Times)
}

// likelyLabel returns the first or the last column if it seems to hold classes, or else None.
// Such a column is named like a label, or has a few whole numbers beside samples that are not whole.
func likelyLabel(columns []cells.Column) int {
	if len(columns) < minRowSamples {
		return None
	}
	last := len(columns) - 1
	for _, end := range []struct{ column, inner int }{{0, 2}, {last, last - 2}} {
		c := &columns[end.column]
		if role.IsLabel(c.Name) && c.Kind != cells.Other {
			return end.column
		}
		hasClasses := c.Kind == cells.Numbers && all(c.Values, isWhole) && distinct(c.Values) <= max(len(c.Values)/2, 2)
		if hasClasses && columns[end.inner].HasNumbers() && !all(columns[last/2].Values, isWhole) {
			return end.column
		}
	}
	return None
}

func labelArgument(columns []cells.Column, label int) string {
	if label > 0 && columns[label].Name == "" {
		return "last"
	}
	return argument(columns, label)
}
