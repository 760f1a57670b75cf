package cells

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Words numbers the distinct cells of a column, in the order in which they come.
// Cells that spell the same id, such as 1 and 1.0, get the same number.
type Words struct {
	// Decode converts a cell to text. It is nil if cells are UTF-8 as they stand.
	Decode func(cell []byte) string

	texts     []string       // by number
	spellings []string       // by number, the first cell that had the text
	byText    map[string]int // the numbers
	byCell    map[string]int // the numbers of the cells that differ from their text
	latest    int
	step      int // 0 or 1: the likelier distance from the latest number to the next
}

// Len returns the number of distinct words so far.
func (w *Words) Len() int { return len(w.texts) }

// Number returns the number of a cell.
func (w *Words) Number(cell []byte) float64 {
	// An id mostly stays the same, or the ids come round in the same order.
	for range 2 {
		if next := w.latest + w.step; next < len(w.spellings) && w.spellings[next] == string(cell) {
			w.latest = next
			return float64(next)
		}
		w.step = 1 - w.step
	}
	number, known := w.byCell[string(cell)]
	if !known {
		number, known = w.byText[string(cell)]
	}
	if !known {
		number = w.add(cell)
	}
	w.latest = number
	return float64(number)
}

// add returns the number of a spelling that has not come before.
func (w *Words) add(cell []byte) int {
	if w.byText == nil {
		w.byText, w.byCell = map[string]int{}, map[string]int{}
	}
	spelling := string(cell)
	text := spelling
	if w.Decode != nil {
		text = w.Decode(cell)
	}
	text = Tidy(text)
	if text == spelling {
		text = spelling // The two strings share their memory.
	}
	number, known := w.byText[text]
	if !known {
		number = len(w.texts)
		w.byText[text] = number
		w.texts = append(w.texts, text)
		w.spellings = append(w.spellings, spelling)
	}
	if text != spelling {
		w.byCell[spelling] = number
	}
	return number
}

// HasLookalikes reports whether two words differ only in their letter case, in their Unicode form, or
// in a last full stop, blank or control character. They may then be one id that was typed in two ways.
func (w *Words) HasLookalikes() bool {
	const maxTyped = 1000 // More ids than this come from a program, which spells each in one way.
	if len(w.texts) > maxTyped {
		return false
	}
	seen := map[string]bool{}
	for _, text := range w.texts {
		text = strings.ToLower(norm.NFKC.String(text))
		text = strings.TrimRightFunc(text, func(r rune) bool { return r == '.' || r <= ' ' })
		if seen[text] {
			return true
		}
		seen[text] = true
	}
	return false
}

// Tidy removes the zeros of 1.0 and 1.0000000e+00 from an id or a label.
func Tidy(word string) string {
	const maxExact = 1e15 // A float64 holds every whole number below this.
	whole, fraction, hasPoint := strings.Cut(word, ".")
	mayBeWhole := strings.Trim(fraction, "0") == "" || strings.Contains(fraction, "e+")
	if !hasPoint || whole == "" || !mayBeWhole {
		return word
	}
	v, err := strconv.ParseFloat(word, 64)
	if err != nil || v != math.Trunc(v) || math.Abs(v) >= maxExact {
		return word
	}
	return strconv.FormatInt(int64(v), 10)
}

// GroupName joins the ids of a group.
func GroupName(ids []string) string {
	if len(ids) == 1 {
		return idName(ids[0])
	}
	names := make([]string, len(ids))
	for i, id := range ids {
		names[i] = idName(id)
	}
	return strings.Join(names, "/")
}

func idName(id string) string { return cmp.Or(Tidy(id), "(blank)") }

// NameAt returns the name of the group that a row belongs to. The ids are Text columns.
func NameAt(ids []Column, row int) string {
	words := make([]string, len(ids))
	for i := range ids {
		words[i] = ids[i].Word(row)
	}
	return GroupName(words)
}

// A Numbering numbers the combinations of ids, in the order of their first rows. The
// zero Numbering is ready to use.
type Numbering struct {
	// pairs has a map for each id after the first. It numbers the pairs of a group by
	// the earlier ids and a word of that id.
	pairs []map[[2]int32]int32
}

// AppendGroups appends the number of each row's group to dst. The ids are one or more
// Text columns, and must be the same columns in every call.
func (n *Numbering) AppendGroups(dst []int32, ids []Column) []int32 {
	start := len(dst)
	for _, word := range ids[0].Values {
		dst = append(dst, int32(word))
	}
	groups := dst[start:]
	for i, id := range ids[1:] {
		if i == len(n.pairs) {
			n.pairs = append(n.pairs, map[[2]int32]int32{})
		}
		numbers := n.pairs[i]
		for row, word := range id.Values {
			pair := [2]int32{groups[row], int32(word)}
			group, known := numbers[pair]
			if !known {
				group = int32(len(numbers))
				numbers[pair] = group
			}
			groups[row] = group
		}
	}
	return dst
}

// Gather returns the values of the given rows, in their order.
func Gather[T any](values []T, rows []int32) []T {
	return GatherInto(make([]T, len(rows)), values, rows)
}

// GatherInto is like [Gather], but uses the memory of dst. If the rows ascend, dst may
// be values itself.
func GatherInto[T any](dst, values []T, rows []int32) []T {
	dst = dst[:len(rows)]
	for i, row := range rows {
		dst[i] = values[row]
	}
	return dst
}
