// Package cells describes a table, whatever file it is in. A format fills in a
// [Table]. Package detect takes the table as evidence for a layout, and package frame
// loads the series that the layout names.
package cells

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// A Table is what a format knows of its file.
type Table struct {
	Format  string            // a short name for people
	Columns []Column          // with the values of the first rows
	Rows    int64             // an estimate
	Rate    float64           // the sample rate that the file states, or 0
	Place   string            // what a message calls a row: "line" or "row"
	Choices []sampleio.Choice // what the format has detected, such as the header
	Scan    Scan
}

// A Scan reads a table from top to bottom, in blocks of rows. For each block it sets
// the Values of every pick, and calls take. It also records what it learns about a
// column in the pick's Err, Aside and Strays.
//
// A column may be picked twice: as its own kind, and as Text. The same picks may be
// scanned again, and then give the same values.
type Scan func(ctx context.Context, picks []Column, take func(Block) error) error

// A Block says where some consecutive rows are in the file.
type Block struct {
	Places []int // for each row, the number by which a message names it

	// Header is the place of a repeated header just above the first row, or 0.
	Header int
}

// BlockRows returns how many rows of so many columns fit in the processor's cache.
func BlockRows(columns int) int {
	const cachedValues, minRows, maxRows = 32_000, 9, 1000
	return min(max(cachedValues/max(columns, 1), minRows), maxRows)
}

// A Kind says what the Values of a column are.
type Kind uint8

// These are the kinds of column.
const (
	Numbers Kind = iota // The values are numbers, and NaN where a number is missing.
	Times               // The values are seconds, which Stamps has yet to settle.
	Text                // The values are indices into Words.
	Other               // The column cannot be read.
)

// A Column is a channel with some of its values.
type Column struct {
	recording.Channel
	Kind   Kind
	Values []float64
	Stamps *stamp.Parser // for Times
	Words  *Words        // for Text
	Strays Strays        // for Numbers
}

// As returns a pick of the column, without values.
func (c *Column) As(kind Kind) Column {
	pick := Column{Channel: c.Channel, Kind: kind}
	switch kind {
	case Times:
		pick.Stamps = new(stamp.Parser)
	case Text:
		pick.Words = new(Words)
	}
	return pick
}

// HasNumbers reports whether the column is numeric and has a value that is not missing.
func (c *Column) HasNumbers() bool {
	return c.Kind == Numbers && slices.ContainsFunc(c.Values, func(v float64) bool { return !math.IsNaN(v) })
}

// Word returns the text of one row of a Text column.
func (c *Column) Word(row int) string { return c.Words.texts[int(c.Values[row])] }

// Label names a column in a message.
func Label(c recording.Channel) string {
	const maxWidth = 40
	if c.Name == "" {
		return fmt.Sprintf("column %d", c.Index)
	}
	return "column " + strconv.Quote(plain.Shorten(c.Name, maxWidth))
}

// These are the reasons for which a column is set aside.
const (
	HoldsDates    = "it holds dates or times"
	HoldsText     = "it holds text"
	HoldsIDs      = "it holds ids"
	HoldsLabels   = "it holds the labels"
	HoldsEvents   = "it holds the events"
	HoldsSettings = "it holds settings, not samples"
	NamedLikeTime = "it is named like a time or an index"
	RisesFirst    = "it is the first column, and it keeps rising"
	RepeatsTime   = "it repeats the time"
	CountsRows    = "it counts the rows"
	IsEmpty       = "it is empty"
)

// strayBits is a NaN that no calculation produces. It lets a stray cell travel with
// its row, so that the cell fails only the group that the row ends up in.
const strayBits = 0x7ff8_0000_5354_5259

// Stray returns the value of a stray cell: a cell in a numeric column that is neither
// a number nor a marker of a missing sample. The value is a NaN.
func Stray() float64 { return math.Float64frombits(strayBits) }

// IsStray reports whether v is the value of a stray cell.
func IsStray(v float64) bool { return math.Float64bits(v) == strayBits }

// Strays describes the first stray cell that a scan has met in a column.
type Strays struct {
	Place  int    // of the cell's row; 0 if there is no stray cell
	Remark string // what a message may say about the cell; may be empty
}
