package stats

import (
	"fmt"
	"iter"
	"path/filepath"
	"reflect"
	"sync"
)

// Results are the tables of a result folder. The long tables stay on disk, and are
// read a piece at a time.
type Results struct {
	Dir       string
	Run       Run
	Summaries []Summary // in the order of Run.Datasets

	// compareOnce keeps the outcome of CompareWithWalks, which every report asks for. It is
	// nil unless the Results come from [Open].
	compareOnce func() ([]WalkComparison, error)
}

// Open reads the summary of the result in dir, and checks that its tables are
// all of one run.
func Open(dir string) (*Results, error) {
	first, err := readRun(filepath.Join(dir, summaryTable.Name))
	if err != nil {
		return nil, err
	}
	r := &Results{Dir: dir, Run: first}
	r.compareOnce = sync.OnceValues(r.compareWithWalks)
	for _, t := range r.Run.Settings.Tables() {
		run, err := readRun(r.pathOf(t))
		if err != nil {
			return nil, err
		}
		if !reflect.DeepEqual(run, r.Run) {
			return nil, fmt.Errorf("%s: %s and %s are of different runs", dir, t.Name, summaryTable.Name)
		}
	}
	for row, err := range rowsOf[Summary](r, summaryTable) {
		if err != nil {
			return nil, err
		}
		r.Summaries = append(r.Summaries, row)
	}
	if len(r.Summaries) != len(r.Run.Datasets) {
		return nil, fmt.Errorf("%s: %s does not have one row a dataset", dir, summaryTable.Name)
	}
	return r, nil
}

// Series yields the rows of series.parquet. An error ends the sequence.
func (r *Results) Series() iter.Seq2[Series, error] { return rowsOf[Series](r, seriesTable) }

// Skipped yields the rows of skipped.parquet. An error ends the sequence.
func (r *Results) Skipped() iter.Seq2[Skipped, error] { return rowsOf[Skipped](r, skippedTable) }

func (r *Results) pathOf(t Table) string { return filepath.Join(r.Dir, t.Name) }

// rowsOf yields the rows of a table, or an error if the result does not have that table.
func rowsOf[Row any](r *Results, t Table) iter.Seq2[Row, error] {
	if t.isWanted(r.Run.Settings) {
		return ReadRows[Row](r.pathOf(t))
	}
	return func(yield func(Row, error) bool) {
		var none Row
		yield(none, fmt.Errorf("%s: its run was not asked to write %s", r.Dir, t.Name))
	}
}
