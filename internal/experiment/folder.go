package experiment

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/banana-tda/banana/internal/base/safefile"
	"github.com/banana-tda/banana/stats"
)

// These are the keys and the version in a table's metadata. The version rises when a column or a
// trial changes its meaning.
const (
	schemaVersion = "1"
	schemaKey     = "banana.experiment_schema_version"
	settingsKey   = "banana.experiment"
)

// unfinished is the name of an empty file that a folder has while a run is in
// progress.
const unfinished = ".unfinished-experiments"

// A settings value records how a table was made.
type settings struct {
	Experiment string   `json:"experiment"`
	Quick      bool     `json:"quick"`
	Seed       uint64   `json:"seed"`
	Program    string   `json:"program_version"`
	Machine    string   `json:"machine"`
	Synthetic  []string `json:"synthetic_datasets,omitempty"`
}

func (e Experiment) settings(opt Options) settings {
	s := settings{
		Experiment: e.Name, Quick: opt.Quick, Seed: opt.Seed, Program: opt.Version,
		Machine: fmt.Sprintf("%s/%s, %s", runtime.GOOS, runtime.GOARCH, runtime.Version()),
	}
	for _, rec := range opt.Recordings {
		if e.OnRecordings && rec.Synthetic && !slices.Contains(s.Synthetic, rec.Dataset) {
			s.Synthetic = append(s.Synthetic, rec.Dataset)
		}
	}
	return s
}

// Run carries out the experiments in order. When an experiment ends, Run replaces its
// table in the folder dir. If the last run in dir did not finish, Run skips the
// experiments that it completed with the same settings.
func Run(ctx context.Context, experiments []Experiment, opt Options, dir string) error {
	marker := filepath.Join(dir, unfinished)
	_, statErr := os.Stat(marker)
	interrupted := statErr == nil
	// Writing the marker also shows, before any work is done, that dir can be written.
	if err := safefile.WriteBytes(marker, nil); err != nil {
		return err
	}
	resumable := len(experiments) > 1
	for _, e := range experiments {
		if resumable && interrupted && e.isDone(dir, opt) {
			continue
		}
		measured, err := e.measure(ctx, opt)
		if err == nil {
			err = e.save(dir, e.settings(opt), measured)
		}
		if err != nil {
			if !resumable {
				_ = os.Remove(marker) // The first error is the one to report.
			}
			return fmt.Errorf("%s: %w", e.Name, err)
		}
	}
	return os.Remove(marker)
}

// isDone reports whether dir has the experiment's table, made with the same settings.
// An experiment on recordings is never done, because the recordings may have changed.
func (e Experiment) isDone(dir string, opt Options) bool {
	stored, err := e.readSettings(dir)
	if err != nil || e.OnRecordings {
		return false
	}
	wanted := e.settings(opt)
	sameTrials := stored.Quick == wanted.Quick && stored.Seed == wanted.Seed
	sameTiming := stored.Program == wanted.Program && stored.Machine == wanted.Machine
	return sameTrials && sameTiming
}

// CheckFolder returns an error if a run in dir would replace a file that no
// experiment wrote.
func CheckFolder(dir string, experiments []Experiment) error {
	inTheWay := func(path string) error {
		return fmt.Errorf("%s was not written by an experiment; move it, or choose another --out", path)
	}
	for _, e := range experiments {
		if _, err := os.Stat(e.path(dir)); err != nil {
			continue
		}
		if metadata, _ := stats.ReadMetadata(e.path(dir)); metadata[schemaKey] == "" {
			return inTheWay(e.path(dir))
		}
	}
	path := filepath.Join(dir, PageName)
	if page, err := os.ReadFile(path); err == nil && !isOurPage(page) {
		return inTheWay(path)
	}
	return nil
}

func (e Experiment) path(dir string) string { return filepath.Join(dir, e.Name+".parquet") }

// save writes the experiment's table, with the settings in its metadata.
func (e Experiment) save(dir string, s settings, measured rows) error {
	text, err := json.Marshal(s)
	if err != nil {
		return err
	}
	all := make([]Row, len(measured))
	for i, row := range measured {
		all[i] = *row
	}
	return safefile.Write(e.path(dir), func(w io.Writer) error {
		return stats.WriteRows(w, all, map[string]string{schemaKey: schemaVersion, settingsKey: string(text)})
	})
}

// readSettings returns the settings in the metadata of the experiment's table.
func (e Experiment) readSettings(dir string) (s settings, err error) {
	metadata, err := stats.ReadMetadata(e.path(dir))
	if err != nil {
		return s, err
	}
	switch version := metadata[schemaKey]; {
	case version == "":
		return s, fmt.Errorf("%s was written by another program: %w", e.path(dir), fs.ErrNotExist)
	case version != schemaVersion:
		return s, fmt.Errorf("%s has schema version %q, and this program reads version %s", e.path(dir), version, schemaVersion)
	}
	if err := json.Unmarshal([]byte(metadata[settingsKey]), &s); err != nil {
		return s, fmt.Errorf("%s: settings in its metadata: %w", e.path(dir), err)
	}
	return s, nil
}

// load reads the experiment's table. If dir has no such table, the error wraps
// [fs.ErrNotExist].
func (e Experiment) load(dir string) (settings, rows, error) {
	s, err := e.readSettings(dir)
	if err != nil {
		return s, nil, err
	}
	var all rows
	for row, err := range stats.ReadRows[Row](e.path(dir)) {
		if err != nil {
			return s, nil, err
		}
		all = append(all, &row)
	}
	if len(all) == 0 {
		return s, nil, errors.New(e.path(dir) + " has no rows")
	}
	return s, all, nil
}
