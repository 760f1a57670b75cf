package frame

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// A Table is what a format tells of its file.
type Table struct {
	Format  string   // a short name for people
	Columns []Column // with the values of the first rows
	Rows    int64    // an estimate
	Rate    float64  // that the file states, or 0
	Place   string   // what a message calls a row: "line" or "row"
	Scan    Scan
}

// A Scan reads a table from top to bottom, in blocks of rows. For each block it
// sets the Values of every pick, and calls take with the numbers by which messages
// name the rows. What it learns of a column goes into the pick's Err and Aside.
// A column may be picked twice: as what it is, and as Text.
type Scan func(ctx context.Context, picks []Column, take func(places []int) error) error

// A Kind says what the Values of a column are.
type Kind uint8

// The kinds of column.
const (
	Numbers Kind = iota // NaN where one is missing
	Times               // seconds, for Stamps to settle
	Text                // places in Words
	Other               // cannot be read
)

// A Column is a channel with some of its values.
type Column struct {
	recording.Channel
	Kind   Kind
	Values []float64
	Stamps *stamp.Parser
	Words  *Words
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

// BlockRows returns how many rows of so many columns fit the processor's cache.
func BlockRows(columns int) int { return min(max(32_000/max(columns, 1), 9), 1000) }

// Label names a column in a message.
func Label(c recording.Channel) string {
	if c.Name == "" {
		return fmt.Sprintf("column %d", c.Index)
	}
	return "column " + strconv.Quote(plain.Shorten(c.Name, 40))
}

// argument spells a column as a setting takes it, and as a shell leaves it whole.
func (c *Column) argument() string {
	isOdd := func(r rune) bool { return r != '_' && (r|0x20 < 'a' || r|0x20 > 'z') }
	if c.Name == "" || c.Name == "none" || c.Name == "last" || strings.ContainsFunc(c.Name, isOdd) {
		return strconv.Itoa(c.Index)
	}
	return c.Name
}

// find returns the column that a setting gives: by its name, else by its index,
// else by its name in another letter case.
func find(columns []Column, setting, word string) (int, error) {
	word = strings.TrimSpace(word)
	for _, matches := range []func(Column) bool{
		func(c Column) bool { return c.Name == word },
		func(c Column) bool { return strconv.Itoa(c.Index) == word },
		func(c Column) bool { return strings.EqualFold(c.Name, word) },
	} {
		if i := slices.IndexFunc(columns, matches); i >= 0 && columns[i].Kind != Other {
			return i, nil
		} else if i >= 0 {
			return 0, problem.Errorf(recording.Unsupported, "{"+setting+"} cannot take %s: %s", Label(columns[i].Channel), columns[i].Aside)
		}
	}
	const most = 16
	var list []string
	for _, c := range columns[:min(len(columns), most)] {
		list = append(list, strings.TrimSuffix(fmt.Sprintf("%d (%s)", c.Index, c.Name), " ()"))
	}
	if len(columns) > most {
		list = append(list, fmt.Sprintf("and %d more", len(columns)-most))
	}
	return 0, problem.Errorf(recording.Unsupported, "there is no column %q for {"+setting+"}; the table has %s", word, strings.Join(list, ", "))
}

// none is the index of no column, and how a setting asks for none.
const (
	none     = -1
	noneWord = "none"
)

// findChosen returns the columns of ids and of labels that the user gave.
func findChosen(columns []Column, r recording.Reading) (ids []int, label int, err error) {
	if r.GroupBy != "" && r.GroupBy != noneWord {
		for word := range strings.SplitSeq(r.GroupBy, ",") {
			i, err := find(columns, "group-by", word)
			if err != nil {
				return nil, none, err
			}
			ids = append(ids, i)
		}
	}
	if r.Label == "" {
		return ids, none, nil
	}
	label, err = find(columns, "label", r.Label)
	if err != nil && r.Label == "last" {
		return ids, len(columns) - 1, nil
	}
	return ids, label, err
}

// Words numbers the distinct cells of a column, in the order in which they come.
type Words struct {
	list   []string
	places map[string]int
	latest int

	Decode func(cell []byte) string // nil if cells are UTF-8 as they stand
}

// Place returns the number of a cell.
func (w *Words) Place(cell []byte) float64 {
	// Ids mostly stay, or come round in the same order.
	for next := w.latest; next < min(w.latest+2, len(w.list)); next++ {
		if w.list[next] == string(cell) {
			w.latest = next
			return float64(next)
		}
	}
	place, known := w.places[string(cell)]
	if !known {
		if w.places == nil {
			w.places = map[string]int{}
		}
		word := string(cell)
		place, w.places[word], w.list = len(w.list), len(w.list), append(w.list, word)
	}
	w.latest = place
	return float64(place)
}

// Word returns the text of the column in one of its rows.
func (c *Column) Word(row int) string {
	word := c.Words.list[int(c.Values[row])]
	if c.Words.Decode == nil {
		return word
	}
	return c.Words.Decode([]byte(word))
}

// all reports whether the column has a number, and test holds for each.
func all(values []float64, test func(float64) bool) bool {
	found := false
	for _, v := range values {
		if !math.IsNaN(v) {
			if found = true; !test(v) {
				return false
			}
		}
	}
	return found
}

func isWhole(v float64) bool { return v == math.Trunc(v) }

func (c *Column) hasNumbers() bool {
	return c.Kind == Numbers && slices.ContainsFunc(c.Values, func(v float64) bool { return !math.IsNaN(v) })
}

// A trend counts the steps of a sequence, less those to or from a missing value.
type trend struct{ ups, downs, ties int }

func (t *trend) add(step float64) {
	switch {
	case step > 0:
		t.ups++
	case step < 0:
		t.downs++
	case step == 0:
		t.ties++
	}
}

func trendOf(values []float64) (t trend) {
	for i := 1; i < len(values); i++ {
		t.add(values[i] - values[i-1])
	}
	return t
}

func (t trend) steps() int { return t.ups + t.downs + t.ties }

// along counts the steps in the main direction, and against those in the other.
func (t trend) along() int   { return max(t.ups, t.downs) }
func (t trend) against() int { return min(t.ups, t.downs) }

// isJumbled reports whether the sequence has no direction to speak of.
func (t trend) isJumbled() bool { return t.against() > 1 && 4*t.against() > t.ups+t.downs }
