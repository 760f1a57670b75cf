package stats

import (
	"fmt"
	"iter"
	"path/filepath"
	"reflect"

	"github.com/banana-tda/banana/internal/format"
	"github.com/banana-tda/banana/internal/table"
)

// Results are the tables of a result folder. The long ones stay on disk and are
// read a piece at a time.
type Results struct {
	Dir       string
	Run       Run
	Summaries []Summary // in the order of Run.Datasets
}

// Open reads the summary of the result in dir, and checks that its tables are
// all of one run.
func Open(dir string) (*Results, error) {
	r := &Results{Dir: dir}
	if err := format.ReadRun(filepath.Join(dir, format.Summary), &r.Run); err != nil {
		return nil, err
	}
	for _, name := range format.Tables(r.Run.Settings.Diagrams, r.Run.Settings.Window != "") {
		var run Run
		if err := format.ReadRun(filepath.Join(dir, name), &run); err != nil {
			return nil, err
		}
		if !reflect.DeepEqual(run, r.Run) {
			return nil, fmt.Errorf("%s: %s and %s are of different runs", dir, name, format.Summary)
		}
	}
	for row, err := range table.Read[Summary](filepath.Join(dir, format.Summary)) {
		if err != nil {
			return nil, err
		}
		r.Summaries = append(r.Summaries, row)
	}
	if len(r.Summaries) != len(r.Run.Datasets) {
		return nil, fmt.Errorf("%s: %s does not have one row a dataset", dir, format.Summary)
	}
	return r, nil
}

// Series yields the rows of series.parquet. An error ends the sequence.
func (r *Results) Series() iter.Seq2[Series, error] {
	return table.Read[Series](filepath.Join(r.Dir, format.Series))
}

// Skipped yields the rows of skipped.parquet. An error ends the sequence.
func (r *Results) Skipped() iter.Seq2[Skipped, error] {
	return table.Read[Skipped](filepath.Join(r.Dir, format.Skipped))
}
