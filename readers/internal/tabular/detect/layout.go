package detect

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/recording"
)

// None is the index of no column.
const None = -1

// noneWord is how a setting asks for no column.
const noneWord = "none"

// A Layout says where the series of a table are.
type Layout struct {
	Clock      Clock
	IDs        []int    // the columns that group the rows
	Candidates []int    // the columns that may hold ids, until WithIDs has decided
	Label      int      // the column of classes, or None
	Runs       int      // the column whose runs of equal cells are wanted, or None
	Roles      []string // for each column, why it is not a series; empty for a series

	// InRows is set if the names of the columns show that each row is a series. The
	// table must then be read with the layout that [Rows] returns.
	InRows bool

	Findings Findings // of the step that returned this layout

	table     cells.Table
	opt       recording.Options
	idsReason string
	idsDoubt  bool     // a warning has said that the rows may belong to several series
	markers   []string // the advice on markers that the first rows suggest
}

// Findings are the notes and warnings that come with a choice.
type Findings []recording.Note

// Notef adds a routine decision. The format is as for [plain.Errorf].
func (f *Findings) Notef(format string, args ...any) {
	*f = append(*f, recording.Note{Channel: recording.AllChannels, Err: plain.Errorf(format, args...), Routine: true})
}

// Warnf adds a reason why the result may be wrong. The format is as for [plain.Errorf].
func (f *Findings) Warnf(format string, args ...any) {
	*f = append(*f, recording.Note{Channel: recording.AllChannels, Err: plain.Errorf(format, args...)})
}

// Report passes the findings to the listener in opt. An empty group stands for all groups.
func (f Findings) Report(opt recording.Options, group string) {
	for _, note := range f {
		note.Group = group
		problem.Report(opt, note)
	}
}

// Columns returns the layout of a table with a series in each column, as far as the
// first rows and the settings in opt show it.
func Columns(t cells.Table, opt recording.Options) (Layout, error) {
	t, runs, err := withRuns(t, opt.RunsOf)
	if err != nil {
		return Layout{}, err
	}
	l := Layout{Runs: runs, table: t, opt: opt}
	l.IDs, l.Label, err = findChosen(t.Columns, opt.Reading)
	if err != nil {
		return Layout{}, err
	}
	l.Clock, err = clockOf(t.Columns, opt.Reading.Time)
	if err != nil {
		return Layout{}, err
	}
	switch opt.Reading.GroupBy {
	case "":
		l.Candidates = idCandidates(t.Columns, l.Clock)
		l.Candidates = slices.DeleteFunc(l.Candidates, func(i int) bool { return i == runs })
		l.idsReason = "no column separates the rows"
	case noneWord:
		l.idsReason = Chosen
	default:
		l.idsReason = Chosen
		l.Clock = l.clockWithinIDs()
	}
	l.Roles = l.roles()
	l.markers = l.firstMarkers()
	l.InRows = l.mayBeInRows() && datesRunAcross(t.Columns)
	if !l.InRows {
		l.Findings = append(l.checkColumns(), l.checkUnreadTime()...)
	}
	return l, nil
}

// Chosen is the reason for a choice that the user has made.
const Chosen = "a setting says so"

// Choices explains the layout, and gives the settings that would fix it.
func (l *Layout) Choices() []sampleio.Choice {
	series := sampleio.Choice{Topic: "series", Outcome: "one in each column", Reason: "that is the default", Setting: "series-in", Value: "columns"}
	if l.opt.Reading.SeriesIn != "" {
		series.Reason, series.Value = Chosen, l.opt.Reading.SeriesIn
	}
	if series.Value == "grid" {
		series.Outcome = "one, row after row"
	}
	choices := append(slices.Clone(l.table.Choices), series, l.timeChoice())
	choices = append(choices, columnsChoice(l.table.Columns, "ids", "group-by", l.IDs, l.idsReason))
	if l.Label != None {
		choices = append(choices, columnsChoice(l.table.Columns, "label", "label", []int{l.Label}, Chosen))
	}
	for i, reason := range l.Roles {
		if reason != "" {
			choices = append(choices, sampleio.Choice{Topic: l.label(i), Outcome: "not a series", Reason: reason})
		}
	}
	return choices
}

func (l *Layout) timeChoice() sampleio.Choice {
	switch {
	case l.opt.Reading.Time == noneWord:
		return columnsChoice(nil, "time", "time", nil, Chosen)
	case !l.Clock.isTime():
		return columnsChoice(nil, "time", "time", nil, "no column holds a time")
	}
	choice := columnsChoice(l.table.Columns, "time", "time", l.Clock.Columns(), l.Clock.reason)
	choice.Value = l.clockArgument() // The first column leads to the others.
	return choice
}

// columnsChoice describes the choice of some columns, or of none.
func columnsChoice(columns []cells.Column, topic, setting string, chosen []int, reason string) sampleio.Choice {
	choice := sampleio.Choice{Topic: topic, Outcome: noneWord, Reason: reason, Setting: setting, Value: noneWord}
	if len(chosen) > 0 {
		choice.Outcome, choice.Value = labels(columns, chosen), arguments(columns, chosen)
	}
	return choice
}

func (l *Layout) label(column int) string { return cells.Label(l.table.Columns[column].Channel) }

func (l *Layout) clockLabel() string { return l.label(l.Clock.parts[0].column) }

func (l *Layout) clockArgument() string { return argument(l.table.Columns, l.Clock.parts[0].column) }

// labels names some columns in a message.
func labels(columns []cells.Column, chosen []int) string {
	var list []string
	for _, i := range chosen {
		list = append(list, cells.Label(columns[i].Channel))
	}
	return strings.Join(list, " and ")
}

// arguments spells some columns as the value of a setting.
func arguments(columns []cells.Column, chosen []int) string {
	var list []string
	for _, i := range chosen {
		list = append(list, argument(columns, i))
	}
	return strings.Join(list, ",")
}

// argument spells column i so that a setting finds it, and a shell leaves it whole.
func argument(columns []cells.Column, i int) string {
	name := columns[i].Name
	isPlain := name != "" && strings.Trim(strings.ToLower(name), "_abcdefghijklmnopqrstuvwxyz") == ""
	isFirst := isPlain && slices.IndexFunc(columns, func(c cells.Column) bool { return c.Name == name }) == i
	if isFirst && name != noneWord && name != "last" {
		return name
	}
	// A name takes precedence over an index, so the index may lead to another column.
	if found, _ := find(columns, "", strconv.Itoa(i)); found != i && name != "" {
		return name
	}
	return strconv.Itoa(i)
}

// find returns the column that a setting gives: by its name, else by its index, else by
// its name in another letter case.
func find(columns []cells.Column, setting, word string) (int, error) {
	word = strings.TrimSpace(word)
	for _, matches := range []func(cells.Column) bool{
		func(c cells.Column) bool { return c.Name == word },
		func(c cells.Column) bool { return strconv.Itoa(c.Index) == word },
		func(c cells.Column) bool { return strings.EqualFold(c.Name, word) },
	} {
		i := slices.IndexFunc(columns, matches)
		if i < 0 {
			continue
		}
		if c := columns[i]; c.Kind == cells.Other {
			return None, problem.Errorf(recording.Unsupported, "{"+setting+"} cannot take %s: %s", cells.Label(c.Channel), c.Aside)
		}
		return i, nil
	}
	return None, problem.Errorf(recording.Unsupported, "there is no column %q for {"+setting+"}; the table has %s", word, listColumns(columns))
}

func listColumns(columns []cells.Column) string {
	const maxListed = 16
	var list []string
	for _, c := range columns[:min(len(columns), maxListed)] {
		list = append(list, strings.TrimSuffix(fmt.Sprintf("%d (%s)", c.Index, c.Name), " ()"))
	}
	if len(columns) > maxListed {
		list = append(list, fmt.Sprintf("and %d more", len(columns)-maxListed))
	}
	return strings.Join(list, ", ")
}

// findChosen returns the columns of ids and of labels that the user gave.
func findChosen(columns []cells.Column, r recording.Reading) (ids []int, label int, err error) {
	if r.GroupBy != "" && r.GroupBy != noneWord {
		for word := range strings.SplitSeq(r.GroupBy, ",") {
			i, err := find(columns, "group-by", word)
			if err != nil {
				return nil, None, err
			}
			ids = append(ids, i)
		}
	}
	if r.Label == "" {
		return ids, None, nil
	}
	label, err = find(columns, "label", r.Label)
	if err != nil && r.Label == "last" {
		return ids, len(columns) - 1, nil
	}
	return ids, label, err
}

// LabelChanges returns the warning for a group whose rows have different labels.
func (l *Layout) LabelChanges() (f Findings) {
	ids := append(slices.Clone(l.IDs), l.Label)
	f.Warnf("the label changes from row to row, and the first row's label is taken; {group-by %s} separates the rows by it",
		arguments(l.table.Columns, ids))
	return f
}
