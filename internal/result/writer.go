package result

import (
	"fmt"
	"io"
	"path/filepath"

	"github.com/banana-tda/banana/internal/format"
	"github.com/banana-tda/banana/internal/safefile"
	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/stats"
)

// A Writer streams the tables of one run into a folder. It takes the rows of
// each table in their final order, and works out the summary.
type Writer struct {
	dir      string
	run      stats.Run
	metadata map[string]string
	tallies  map[string]*stats.Tally

	series  *table.RowWriter[stats.Series]
	skipped *table.RowWriter[stats.Skipped]
	long    map[string]*table.Writer
	files   []*safefile.File
}

// NewWriter starts the tables of run in dir. The caller defers [Writer.Discard].
func NewWriter(dir string, run stats.Run) (*Writer, error) {
	w := &Writer{dir: dir, run: run, tallies: map[string]*stats.Tally{}, long: map[string]*table.Writer{}}
	for _, dataset := range run.Datasets {
		w.tallies[dataset.Name] = new(stats.Tally)
	}
	if err := w.start(); err != nil {
		w.Discard()
		return nil, err
	}
	return w, nil
}

func (w *Writer) start() (err error) {
	if w.metadata, err = format.Metadata(w.run.Version, w.run); err != nil {
		return err
	}
	for _, name := range append(LongTables(w.run.Settings), format.Series, format.Skipped) {
		file, err := safefile.Create(filepath.Join(w.dir, name))
		if err != nil {
			return err
		}
		w.files = append(w.files, file)
		switch name {
		case format.Series:
			w.series, err = table.NewRowWriter[stats.Series](file, w.metadata)
		case format.Skipped:
			w.skipped, err = table.NewRowWriter[stats.Skipped](file, w.metadata)
		default:
			w.long[name], err = table.NewWriter(file, Schema(name, w.run.Settings), w.metadata)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Add appends a row to series.parquet.
func (w *Writer) Add(row *stats.Series) error {
	tally, err := w.tally(row.Dataset)
	if err != nil {
		return err
	}
	tally.Add(row)
	return w.series.Add(row)
}

// Skip appends a row to skipped.parquet.
func (w *Writer) Skip(row *stats.Skipped) error {
	tally, err := w.tally(row.Dataset)
	if err != nil {
		return err
	}
	tally.Skip(row)
	return w.skipped.Add(row)
}

func (w *Writer) tally(dataset string) (*stats.Tally, error) {
	tally, known := w.tallies[dataset]
	if !known {
		return nil, fmt.Errorf("a row is of dataset %q, which the run's metadata does not list", dataset)
	}
	return tally, nil
}

// Append adds encoded rows to one of the run's [LongTables].
func (w *Writer) Append(name string, block table.Block) error {
	return w.long[name].Append(block)
}

// Close completes every table.
func (w *Writer) Close() error {
	tables := []io.Closer{w.series, w.skipped}
	for _, long := range w.long {
		tables = append(tables, long)
	}
	for _, t := range tables {
		if err := t.Close(); err != nil {
			return err
		}
	}
	for _, file := range w.files {
		if err := file.Commit(); err != nil {
			return err
		}
	}
	var summaries []stats.Summary
	for _, dataset := range w.run.Datasets {
		summaries = append(summaries, w.tallies[dataset.Name].Summary(dataset.Name))
	}
	return safefile.Write(filepath.Join(w.dir, format.Summary), func(file io.Writer) error {
		return table.Write(file, summaries, w.metadata)
	})
}

// Discard removes the tables that are not complete.
func (w *Writer) Discard() {
	for _, file := range w.files {
		file.Discard()
	}
}

// Write writes the tables of a run whose rows are at hand.
func Write(dir string, run stats.Run, series []stats.Series, skipped []stats.Skipped) error {
	w, err := NewWriter(dir, run)
	if err != nil {
		return err
	}
	defer w.Discard()
	for i := range series {
		if err := w.Add(&series[i]); err != nil {
			return err
		}
	}
	for i := range skipped {
		if err := w.Skip(&skipped[i]); err != nil {
			return err
		}
	}
	return w.Close()
}
