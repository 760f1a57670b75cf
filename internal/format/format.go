// Package format fixes what makes a folder a result: the names of its tables,
// and the metadata that each of them carries.
package format

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/banana-tda/banana/internal/table"
)

// The tables of a result folder.
const (
	Series  = "series.parquet"
	Summary = "summary.parquet"
	Skipped = "skipped.parquet"
	Pairs   = "pairs.parquet"
	Windows = "windows.parquet"
)

// version is that of the schemas. It rises when a column changes its meaning.
const version = "1"

const (
	schemaKey  = "banana.schema_version"
	programKey = "banana.program_version"
	runKey     = "banana.run"
)

// Tables returns the names of the tables that a run writes.
func Tables(diagrams, windows bool) []string {
	return append([]string{Series, Summary, Skipped}, LongTables(diagrams, windows)...)
}

// LongTables returns those of them that have many rows a series.
func LongTables(diagrams, windows bool) []string {
	var names []string
	if diagrams {
		names = append(names, Pairs)
	}
	if windows {
		names = append(names, Windows)
	}
	return names
}

// Metadata returns the key-value metadata for the tables of a run.
func Metadata(programVersion string, run any) (map[string]string, error) {
	text, err := json.Marshal(run)
	if err != nil {
		return nil, err
	}
	return map[string]string{schemaKey: version, programKey: programVersion, runKey: string(text)}, nil
}

// ReadRun decodes into run the description that the table at path carries.
func ReadRun(path string, run any) error {
	metadata, err := table.ReadMetadata(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s holds no complete result: there is no %s", filepath.Dir(path), filepath.Base(path))
	}
	if err != nil {
		return err
	}
	switch found := metadata[schemaKey]; found {
	case version:
	case "":
		return fmt.Errorf("%s is not a table that analyze wrote", path)
	default:
		return fmt.Errorf("%s has schema version %q, and this program reads version %s", path, found, version)
	}
	if err := json.Unmarshal([]byte(metadata[runKey]), run); err != nil {
		return fmt.Errorf("%s: settings in its metadata: %w", path, err)
	}
	return nil
}

// Ours reports whether path is a table that some version of this program wrote.
func Ours(path string) bool {
	metadata, err := table.ReadMetadata(path)
	return err == nil && metadata[schemaKey] != ""
}
