package stats

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"runtime"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/safefile"
	"github.com/banana-tda/banana/stats/internal/columnar"
	"github.com/banana-tda/banana/stats/internal/query"
)

// A Query has the options that [Results.Vectorize] and [Results.Distances] share. Both use
// the ordinary pairs of a result with diagrams. The zero Query takes all series.
type Query struct {
	Channels string // It is "all", "first", or names and indices between commas.
	Out      string // The file to write. The default is in the folder of the result.
	Workers  int    // The default is the number of usable processors.
	Memory   int64  // The bytes for the diagrams and the work on them, or 0 for no limit.

	// These may be nil, and are called by one goroutine at a time.
	Progress func(stage string, done, total int)
	Note     func(error)
}

var derivedName = regexp.MustCompile(`^(vectors-(betti|landscape|image)|distances-(bottleneck|wasserstein|sliced))\.parquet$`)

// IsDerived reports whether a file in a result folder has a name that a [Query] writes by default.
func IsDerived(name string) bool { return derivedName.MatchString(name) }

// DerivedTables describes the tables that a [Query] writes.
func DerivedTables() []Table { return []Table{vectorsTable, distancesTable} }

// start checks the options of a query and selects its series. It also returns the path to write.
func (r *Results) start(q Query, defaultName string) (selected *query.Query, out string, err error) {
	out = cmp.Or(q.Out, filepath.Join(r.Dir, defaultName))
	settings := r.Run.Settings
	switch {
	case q.Workers < 0 || q.Memory < 0:
		return nil, "", plain.Errorf("{workers} and {memory} cannot be negative")
	case !settings.Diagrams:
		return nil, "", plain.Errorf("%s has no pairs; analyze its inputs again with {diagrams}", plain.Line(r.Dir))
	case IsTable(out):
		return nil, "", plain.Errorf("%s is a table of a result; choose another {out}", plain.Line(out))
	}
	if settings.MinPersistence > 0 && q.Note != nil {
		q.Note(plain.Errorf("the result was thinned by {min-persistence %g}, so smaller pairs do not count", settings.MinPersistence))
	}
	selected, err = query.New(query.Options{
		Dir:        r.Dir,
		SeriesPath: r.pathOf(seriesTable),
		PairsPath:  r.pathOf(pairsTable),
		Channels:   cmp.Or(q.Channels, "all"),
		Workers:    cmp.Or(q.Workers, runtime.GOMAXPROCS(0)),
		Memory:     q.Memory,
		Progress:   q.Progress,
		Note:       q.Note,
	})
	return selected, out, err
}

// A derivedFile is a table that a query is about to write.
type derivedFile struct {
	path   string
	schema columnar.Schema

	// The metadata has the description, as JSON, under this key.
	key         string
	description any
}

// writeDerived writes a table whose rows come from the function fill.
func (r *Results) writeDerived(file derivedFile, fill func(*columnar.Writer) error) error {
	metadata, err := r.Run.metadata()
	if err != nil {
		return err
	}
	description, err := json.Marshal(file.description)
	if err != nil {
		return fmt.Errorf("the values are too far apart for a grid: %w", err)
	}
	metadata[file.key] = string(description)
	delete(metadata, schemaKey) // With it, the file would count as a table of the result itself.

	return safefile.Write(file.path, func(out io.Writer) error {
		w, err := columnar.NewWriter(out, file.schema, metadata)
		if err != nil {
			return err
		}
		if err := fill(w); err != nil {
			return err
		}
		return w.Close()
	})
}
