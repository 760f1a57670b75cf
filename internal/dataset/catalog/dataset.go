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

// A Size is the size of a dataset's whole selection. A field is 0 if the dataset does
// not declare it.
type Size struct {
	Records int64
	Bytes   int64
}

// Published holds the paper's figures for a dataset. Results store a copy of them.
type Published = stats.Published

// A Source says how to get a dataset's files. It has a Generator, or a URL with
// either Checksums or a Manifest. It is empty if the user must supply the files.
type Source struct {
	Generator string

	URL          string   // the address of the folder that holds the files, or of the archive
	Mirrors      []string // other addresses of the same files, to try when URL fails
	Archive      string   // "zip" if URL is an archive
	ArchiveBytes int64    // the archive's expected size, to tell the user and to check the free space

	Checksums string // the path below URL of a list of the files
	Manifest  []File // the list of the files, if it comes with the definition

	Shortlist Shortlist
}

// A Shortlist says which files hold all the records of at least MinSamples samples.
// With it, a download need not fetch the headers of the other records.
type Shortlist struct {
	MinSamples int64
	Files      Patterns
	Records    []Length // the records of at least MinSamples in path order, if they are known
}

// A Length is the number of samples of the WFDB record whose header is Name.hea, in
// any folder.
type Length struct {
	Name    string
	Samples int64
}

// Match reports whether a file belongs to the dataset. rel is its path below
// the dataset's folder, with slashes.
func (d Dataset) Match(rel string) bool {
	if d.Exclude.Match(rel) {
		return false
	}
	if len(d.Files) == 0 {
		return hasExtensionOf(rel, d.Format)
	}
	return d.Files.Match(rel)
}

// hasExtensionOf reports whether a file has an extension of the named format, or of
// any format if the name is empty. A file such as LICENSE.txt does not count as a table.
func hasExtensionOf(rel, format string) bool {
	extension := path.Ext(strings.TrimSuffix(strings.ToLower(rel), ".gz"))
	return slices.ContainsFunc(readers.Formats(), func(f readers.Format) bool {
		if format != "" && format != f.Name {
			return false
		}
		if f.Name == "table" && filename.IsDocumentation(rel) {
			return false
		}
		return slices.Contains(f.Extensions, extension)
	})
}

// Patterns are glob patterns, in which ** matches any number of folders.
type Patterns []string

// Match reports whether any pattern matches the path, in any letter case.
func (p Patterns) Match(rel string) bool {
	rel = strings.ToLower(rel)
	return slices.ContainsFunc(p, func(pattern string) bool {
		return doublestar.MatchUnvalidated(strings.ToLower(pattern), rel)
	})
}
