package stats

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
)

// schemaVersion rises when a column changes its meaning. It stays when a column is added.
const schemaVersion = "1"

// These are the keys of the metadata that every table of a result carries.
const (
	schemaKey  = "banana.schema_version"
	programKey = "banana.program_version"
	runKey     = "banana.run"
)

func (r *Run) metadata() (map[string]string, error) {
	text, err := json.Marshal(r)
	return map[string]string{schemaKey: schemaVersion, programKey: r.Version, runKey: string(text)}, err
}

// readRun returns the description that the table at path carries.
func readRun(path string) (run Run, err error) {
	metadata, err := ReadMetadata(path)
	if errors.Is(err, fs.ErrNotExist) {
		return run, fmt.Errorf("%s holds no complete result: there is no %s", filepath.Dir(path), filepath.Base(path))
	}
	if err != nil {
		return run, err
	}
	switch found := metadata[schemaKey]; found {
	case schemaVersion:
	case "":
		return run, fmt.Errorf("%s is not a table that analyze wrote", path)
	default:
		return run, fmt.Errorf("%s has schema version %q, and this program reads version %s", path, found, schemaVersion)
	}
	if err := json.Unmarshal([]byte(metadata[runKey]), &run); err != nil {
		return run, fmt.Errorf("%s: settings in its metadata: %w", path, err)
	}
	return run, nil
}

// IsTable reports whether path is a table of a result, written by any version.
func IsTable(path string) bool {
	metadata, err := ReadMetadata(path)
	return err == nil && metadata[schemaKey] != ""
}
