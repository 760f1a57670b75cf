package stats

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/safefile"
	"github.com/banana-tda/banana/stats/internal/columnar"
)

// A Writer streams the tables of one run into a folder. It takes the rows of
// each table in their final order, and works out the summary.
type Writer struct {
	dir      string
	run      Run
	tallies  map[string]*Tally // by dataset
	exhibits exhibit.Keeper

	files   []*safefile.File
	tables  map[string]*columnar.Writer
	series  *columnar.RowWriter[Series]
	skipped *columnar.RowWriter[Skipped]
}

// Create starts the tables of run in dir. The caller defers [Writer.Discard].
func Create(dir string, run Run) (*Writer, error) {
	w := &Writer{dir: dir, run: run, tallies: map[string]*Tally{}, tables: map[string]*columnar.Writer{}}
	for _, dataset := range run.Datasets {
		w.tallies[dataset.Name] = new(Tally)
	}
	if err := w.start(); err != nil {
		w.Discard()
		return nil, err
	}
	w.series = columnar.NewRowWriter[Series](w.tables[seriesTable.Name])
	w.skipped = columnar.NewRowWriter[Skipped](w.tables[skippedTable.Name])
	return w, nil
}

func (w *Writer) start() error {
	metadata, err := w.run.metadata()
	if err != nil {
		return err
	}
	for _, t := range w.run.Settings.Tables() {
		file, err := safefile.Create(filepath.Join(w.dir, t.Name))
		if err != nil {
			return err
		}
		w.files = append(w.files, file)
		w.tables[t.Name], err = columnar.NewWriter(file, t.schema, metadata)
		if err != nil {
			return err
		}
	}
	return nil
}

// Add appends a row to series.parquet.
func (w *Writer) Add(row *Series) error {
	tally, err := w.tally(row.Dataset)
	if err != nil {
		return err
	}
	tally.Add(row)
	return w.series.Add(row)
}

// Skip appends a row to skipped.parquet.
func (w *Writer) Skip(row *Skipped) error {
	tally, err := w.tally(row.Dataset)
	if err != nil {
		return err
	}
	tally.Skip(row)
	return w.skipped.Add(row)
}

func (w *Writer) tally(dataset string) (*Tally, error) {
	tally, known := w.tallies[dataset]
	if !known {
		return nil, fmt.Errorf("a row is of dataset %q, which the run's metadata does not list", dataset)
	}
	return tally, nil
}

// Append adds a block from an [Analyzer] to its table.
//
// Deprecated: Blocks serve the checkpoints of banana.Analyze, which writes those tables.
func (w *Writer) Append(block Block) error {
	if block.Table == exhibit.FileName {
		return w.exhibits.Decode(block.Data)
	}
	table, known := w.tables[block.Table]
	if !known {
		return fmt.Errorf("rows of %s, which the run does not write", block.Table)
	}
	return table.Append(slices.Clone(block.Data))
}

// Close completes every table.
func (w *Writer) Close() error {
	summary := columnar.NewRowWriter[Summary](w.tables[summaryTable.Name])
	for _, dataset := range w.run.Datasets {
		row := w.tallies[dataset.Name].Summary(dataset.Name)
		if err := summary.Add(&row); err != nil {
			return err
		}
	}
	if err := cmp.Or(summary.Flush(), w.series.Flush(), w.skipped.Flush()); err != nil {
		return err
	}
	for _, table := range w.tables {
		if err := table.Close(); err != nil {
			return err
		}
	}
	for _, file := range w.files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(w.dir, exhibit.FileName), w.exhibits.Encode(), 0o666)
}

// Discard removes the tables that are not complete.
func (w *Writer) Discard() {
	if w.series != nil { // Their errors no longer matter.
		_, _ = w.series.Wait(), w.skipped.Wait()
	}
	for _, file := range w.files {
		file.Discard()
	}
}
