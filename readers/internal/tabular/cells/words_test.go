package cells

import (
	"slices"
	"strings"
	"testing"
)

func textColumn(cells string) Column {
	c := new(Column).As(Text)
	for cell := range strings.FieldsSeq(cells) {
		c.Values = append(c.Values, c.Words.Number([]byte(cell)))
	}
	return c
}

func TestSpellingsOfOneIDShareANumber(t *testing.T) {
	c := textColumn("1.0 2 1 01 2.000e+00 1.0 1.5")
	if want := []float64{0, 1, 0, 2, 1, 0, 3}; !slices.Equal(c.Values, want) || c.Word(0) != "1" {
		t.Errorf("got %v and the first word %q, want %v", c.Values, c.Word(0), want)
	}
}

func TestGroupsAreNumberedAcrossBlocks(t *testing.T) {
	site, sensor := textColumn("a a b b a"), textColumn("x y x x y")
	block := func(from, to int) []Column {
		return []Column{{Values: site.Values[from:to]}, {Values: sensor.Values[from:to]}}
	}
	var n Numbering
	groups := n.AppendGroups(n.AppendGroups(nil, block(0, 3)), block(3, 5))
	if want := []int32{0, 1, 2, 2, 1}; !slices.Equal(groups, want) {
		t.Errorf("got %v, want %v", groups, want)
	}
}
