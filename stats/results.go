package stats

import (
	"fmt"
	"iter"
	"path/filepath"
	"reflect"
	"slices"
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
	first, err := readRun(filepath.Join(dir, summaryFile))
	if err != nil {
		return nil, err
	}
	r := &Results{Dir: dir, Run: first}
	for _, t := range r.Run.Settings.Tables() {
		run, err := readRun(filepath.Join(dir, t.Name))
		if err != nil {
			return nil, err
		}
		if !reflect.DeepEqual(run, r.Run) {
			return nil, fmt.Errorf("%s: %s and %s are of different runs", dir, t.Name, summaryFile)
		}
	}
	for row, err := range rowsOf[Summary](r, summaryFile) {
		if err != nil {
			return nil, err
		}
		r.Summaries = append(r.Summaries, row)
	}
	if len(r.Summaries) != len(r.Run.Datasets) {
		return nil, fmt.Errorf("%s: %s does not have one row a dataset", dir, summaryFile)
	}
	return r, nil
}

// Series yields the rows of series.parquet. An error ends the sequence.
func (r *Results) Series() iter.Seq2[Series, error] { return rowsOf[Series](r, seriesFile) }

// Skipped yields the rows of skipped.parquet. An error ends the sequence.
func (r *Results) Skipped() iter.Seq2[Skipped, error] { return rowsOf[Skipped](r, skippedFile) }

// Pairs yields the rows of pairs.parquet, which a run with Diagrams writes. An
// error ends the sequence.
func (r *Results) Pairs() iter.Seq2[Pair, error] { return rowsOf[Pair](r, pairsFile) }

// Windows yields the rows of windows.parquet, which a run with a Window writes. An
// error ends the sequence.
func (r *Results) Windows() iter.Seq2[Window, error] { return rowsOf[Window](r, windowsFile) }

// Cycles yields the rows of cycles.parquet, which a run with Cycles writes. An
// error ends the sequence.
func (r *Results) Cycles() iter.Seq2[Cycle, error] { return rowsOf[Cycle](r, cyclesFile) }

// Features yields the rows of features.parquet, which a run with Features writes. An
// error ends the sequence.
func (r *Results) Features() iter.Seq2[FeatureRow, error] { return rowsOf[FeatureRow](r, featuresFile) }

func rowsOf[Row any](r *Results, name string) iter.Seq2[Row, error] {
	if slices.ContainsFunc(r.Run.Settings.Tables(), func(t Table) bool { return t.Name == name }) {
		return ReadRows[Row](filepath.Join(r.Dir, name))
	}
	return func(yield func(Row, error) bool) {
		var none Row
		yield(none, fmt.Errorf("%s: its run was not asked to write %s", r.Dir, name))
	}
}
