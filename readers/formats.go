package readers

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/readers/internal/format/arff"
	"github.com/banana-tda/banana/readers/internal/format/brainvision"
	"github.com/banana-tda/banana/readers/internal/format/edf"
	"github.com/banana-tda/banana/readers/internal/format/flac"
	"github.com/banana-tda/banana/readers/internal/format/mat"
	"github.com/banana-tda/banana/readers/internal/format/npy"
	"github.com/banana-tda/banana/readers/internal/format/pamap2"
	"github.com/banana-tda/banana/readers/internal/format/parquet"
	"github.com/banana-tda/banana/readers/internal/format/table"
	"github.com/banana-tda/banana/readers/internal/format/wav"
	"github.com/banana-tda/banana/readers/internal/format/wfdb"
	"github.com/banana-tda/banana/readers/internal/format/xlsx"
)

// A Format is a kind of file that can be read.
type Format struct {
	Name       string   // the name that the Format field of a [Query] takes
	Extensions []string // in lower case, with the dot
}

// A format tells how to recognize and open one kind of file.
type format struct {
	name       string
	extensions []string
	signature  func(head []byte) bool // nil if the first bytes do not identify the format
	open       func(path string, opt Options) (Record, error)
	text       bool // whether it is a text format, which may be compressed with gzip
	hasColumns bool // whether it is a table, in which a column can hold events
}

const (
	wfdbExtension = ".hea"
	gzipExtension = ".gz"

	wfdbName        = "wfdb"
	pamap2Name      = "pamap2"
	tableName       = "table"
	matName         = "mat"
	brainVisionName = "brainvision"
)

// formats lists every format that can be read. Signatures are tried in this order.
var formats = []*format{
	{name: wfdbName, extensions: []string{wfdbExtension}, open: wfdb.Open},
	{name: "wav", extensions: []string{".wav", ".wave", ".bwf", ".rf64"}, signature: wav.Match, open: wav.Open},
	{name: "flac", extensions: []string{".flac"}, signature: flac.Match, open: flac.Open},
	{name: "edf", extensions: []string{".edf", ".bdf", ".rec"}, signature: edf.Match, open: edf.Open},
	{name: "npy", extensions: []string{".npy"}, signature: npy.Match, open: npy.Open},
	{name: "parquet", extensions: []string{".parquet", ".pq"}, signature: parquet.Match, open: parquet.Open, hasColumns: true},
	{name: tableName, extensions: []string{".csv", ".tsv", ".tab", ".txt", ".lvm"}, open: table.Open, text: true, hasColumns: true},
	{name: pamap2Name, extensions: []string{".dat"}, open: pamap2.Open, text: true},
	{name: brainVisionName, extensions: []string{".vhdr", ".ahdr"}, signature: brainvision.Match, open: brainvision.Open},
	{name: matName, extensions: []string{".mat"}, signature: mat.Match, open: mat.Open},
	{name: "npz", extensions: []string{".npz"}, signature: npy.MatchArchive, open: npy.OpenArchive},
	{name: "xlsx", extensions: []string{".xlsx", ".xlsm"}, signature: xlsx.Match, open: xlsx.Open, hasColumns: true},
	{name: "arff", extensions: []string{".arff", ".ts", ".tsf"}, signature: arff.Match, open: arff.Open, text: true, hasColumns: true},
}

// Formats lists the formats that can be read.
func Formats() []Format {
	list := make([]Format, len(formats))
	for i, f := range formats {
		list[i] = Format{f.name, slices.Clone(f.extensions)}
	}
	return list
}

// CheckText returns an error if a field of opt has an invalid value.
func CheckText(opt TextOptions) error { return table.Check(opt) }

// formatWhere returns the first format that passes the test, or nil.
func formatWhere(test func(*format) bool) *format {
	if i := slices.IndexFunc(formats, test); i >= 0 {
		return formats[i]
	}
	return nil
}

// formatByName returns the format with the given name, or nil.
func formatByName(name string) *format {
	return formatWhere(func(f *format) bool { return f.name == name })
}

// formatByExtension returns the format that a file's extension suggests, or nil.
func formatByExtension(name string) *format {
	ext := extension(name)
	return formatWhere(func(f *format) bool { return slices.Contains(f.extensions, ext) })
}

// extension returns a file name's extension in lower case. It ignores a final
// ".gz", so the extension of "a.CSV.gz" is ".csv".
func extension(name string) string {
	return filepath.Ext(strings.TrimSuffix(strings.ToLower(filepath.Base(name)), gzipExtension))
}

// formatNames returns a clause for error messages that lists all formats.
func formatNames() string {
	names := make([]string, len(formats))
	for i, f := range formats {
		names[i] = f.name
	}
	return "the formats are " + strings.Join(names, ", ")
}
