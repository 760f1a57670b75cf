package catalog

import (
	"path"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/banana-tda/banana/internal/base/filename"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// A Dataset is a named set of recordings and the rules that select its series.
type Dataset struct {
	Name      string // safe as the name of a folder
	Title     string
	Licence   string
	Citation  string
	InAll     bool // selected by the name "all"
	Synthetic bool // not a recording of anything

	Format     string   // a reader's name; empty to detect it
	Files      Patterns // empty for the extensions of the format, or of all formats
	Exclude    Patterns
	Channels   string // as for --channels
	MinSamples int64

	Reading recording.Reading
	Text    recording.TextOptions

	Size      Size
	Published *Published // nil unless the paper has a row for it
	Source    Source
}

// Size is that of the whole selection. A field is 0 if it is not declared.
type Size struct {
	Records int64
	Bytes   int64
}

// Published is a row of the paper's table, which results carry with them.
type Published = stats.Published

// A Source says how to come by a dataset's files. It has a Generator, or a URL
// with either Checksums or a Manifest, or nothing at all.
type Source struct {
	Generator string

	URL          string   // of the folder that holds the files, or of the archive
	Mirrors      []string // other addresses of the same, for when that one fails
	Archive      string   // "zip" if URL is an archive
	ArchiveBytes int64    // its expected size, for the question and the check of free space

	Checksums string // the path below URL of a list of the files
	Manifest  []File // the list itself

	Shortlist Shortlist
}

// A Shortlist says where all the records of at least MinSamples lie, which
// spares a download the headers of the others.
type Shortlist struct {
	MinSamples int64
	Files      Patterns
	Records    []Length // those very records in path order, if they are known
}

// A Length is that of the WFDB record whose header is Name.hea, in whatever folder.
type Length struct {
	Name    string
	Samples int64
}

// Match reports whether a file belongs to the dataset. rel is its path below
// the dataset's folder, with slashes.
func (d Dataset) Match(rel string) bool {
	return (d.Files.Match(rel) || len(d.Files) == 0 && isNamedAs(rel, d.Format)) && !d.Exclude.Match(rel)
}

// isNamedAs reports whether a file is named as the recordings of a format are or,
// for "", as those of any.
func isNamedAs(rel, format string) bool {
	extension := path.Ext(strings.TrimSuffix(strings.ToLower(rel), ".gz"))
	return slices.ContainsFunc(readers.Formats(), func(f readers.Format) bool {
		return (format == "" || format == f.Name) && slices.Contains(f.Extensions, extension) &&
			(f.Name != "table" || !filename.IsDocumentation(rel))
	})
}

// Patterns are globs in which ** crosses folders.
type Patterns []string

// Match reports whether any pattern matches the path, in any letter case.
func (p Patterns) Match(rel string) bool {
	rel = strings.ToLower(rel)
	return slices.ContainsFunc(p, func(pattern string) bool {
		return doublestar.MatchUnvalidated(strings.ToLower(pattern), rel)
	})
}
