package stats

import (
	"io"
	"iter"

	"github.com/banana-tda/banana/stats/internal/columnar"
)

// ReadRows yields the rows of the Parquet file at path, holding few at a time. Row
// is a struct whose fields are tagged with their columns, as those of [Series]
// are, so a struct of a few fields reads only those. An error ends the sequence.
func ReadRows[Row any](path string) iter.Seq2[Row, error] { return columnar.Read[Row](path) }

// WriteRows writes a Parquet file of such rows, with the given key-value metadata.
func WriteRows[Row any](w io.Writer, rows []Row, metadata map[string]string) error {
	return columnar.Write(w, rows, metadata)
}

// ReadMetadata returns the key-value metadata of the Parquet file at path.
func ReadMetadata(path string) (map[string]string, error) { return columnar.ReadMetadata(path) }
