package stats

import (
	"cmp"
	"context"
	"encoding/json"
	"os"
	"regexp"
	"runtime"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/safefile"
	"github.com/banana-tda/banana/stats/internal/columnar"
	"github.com/banana-tda/banana/stats/internal/query"
)

// A Query has the options that [Results.Vectorize] and [Results.Distances] share. Both need
// a result with diagrams. The zero Query takes all series.
type Query struct {
	Channels string // It is "all", "first", or names and indices between commas.
	Out      string // The file to write, which may replace only the table of another query. The default is in the folder of the result.
	Workers  int    // The default is the number of usable processors.
	Memory   int64  // The bytes for the diagrams and the work on them, or 0 for no limit.

	// These may be nil, and are called by one goroutine at a time.
	Progress func(stage string, done, total int)
	Note     func(error)
	Warn     func(error) // It is told why the table may mislead. If it is nil, Note is told.
}

func (q Query) note(err error) {
	if q.Note != nil {
		q.Note(err)
	}
}

func (q Query) warn(err error) {
	if q.Warn == nil {
		q.note(err)
		return
	}
	q.Warn(err)
}

// warnOfOverflows reports how many values of a table were infinite, if any was.
func (q Query) warnOfOverflows(count int) {
	if count > 0 {
		q.warn(plain.Errorf("the table has null for %s too large for a float64", plain.Noun(count, "value that is", "values that are")))
	}
}

// A derived table has its description in its metadata, as JSON, under one of these keys.
const (
	vectorsKey   = "banana.vectors"
	distancesKey = "banana.distances"
)

var derivedName = regexp.MustCompile(`^(vectors-(betti|landscape|image)|distances-(bottleneck|wasserstein|sliced))\.parquet$`)

// IsDerived reports whether a file in a result folder has a name that a [Query] writes by default.
func IsDerived(name string) bool { return derivedName.MatchString(name) }

// DerivedTables describes the tables that a [Query] writes.
func DerivedTables() []Table { return []Table{vectorsTable, distancesTable} }

// selectSeries checks the options of a query and selects its series.
func (r *Results) selectSeries(q Query, allPairs bool) (*query.Query, error) {
	settings := r.Run.Settings
	switch {
	case q.Workers < 0 || q.Memory < 0:
		return nil, plain.Errorf("{workers} and {memory} cannot be negative")
	case !settings.Diagrams:
		return nil, plain.Errorf("%s has no pairs; analyze its inputs again with {diagrams}", plain.Line(r.Dir))
	case IsTable(q.Out):
		return nil, plain.Errorf("%s is a table of a result; choose another {out}", plain.Line(q.Out))
	case !isReplaceable(q.Out):
		return nil, plain.Errorf("%s exists, and is not a table of vectors or distances; remove it, or choose another {out}", plain.Line(q.Out))
	}
	if settings.MinPersistence > 0 {
		q.warn(plain.Errorf("the result was thinned by {min-persistence %g}, so smaller pairs do not count", settings.MinPersistence))
	}
	return query.New(query.Options{
		Dir:        r.Dir,
		SeriesPath: r.pathOf(seriesTable),
		PairsPath:  r.pathOf(pairsTable),
		Channels:   cmp.Or(q.Channels, "all"),
		AllPairs:   allPairs,
		Workers:    cmp.Or(q.Workers, runtime.GOMAXPROCS(0)),
		Memory:     q.Memory,
		Progress:   q.Progress,
		Note:       q.note,
		Warn:       q.warn,
	})
}

// isReplaceable reports whether a query can write to path without destroying other data.
// That is so if the file is absent or empty, or if a query has written it.
func isReplaceable(path string) bool {
	info, err := os.Stat(path)
	if err != nil {
		return true // Any error but absence comes again when the file is written.
	}
	if !info.Mode().IsRegular() {
		return false
	}
	metadata, _ := ReadMetadata(path) // A file that is not Parquet has no metadata.
	return info.Size() == 0 || metadata[vectorsKey] != "" || metadata[distancesKey] != ""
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
func (r *Results) writeDerived(ctx context.Context, file derivedFile, fill func(*columnar.Writer) error) error {
	metadata, err := r.Run.metadata()
	if err != nil {
		return err
	}
	description, err := json.Marshal(file.description)
	if err != nil {
		return err
	}
	metadata[file.key] = string(description)
	delete(metadata, schemaKey) // With it, the file would count as a table of the result itself.

	out, err := safefile.Create(file.path)
	if err != nil {
		return err
	}
	defer out.Discard()
	// An interrupted process may end before fill returns, so the file is removed at once.
	defer context.AfterFunc(ctx, out.Discard)()

	w, err := columnar.NewWriter(out, file.schema, metadata)
	if err == nil {
		err = fill(w)
	}
	if err == nil {
		err = w.Close()
	}
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return err
	}
	return out.Commit()
}
