package missing_test

import (
	"slices"
	"testing"

	"github.com/banana-tda/banana/readers/internal/tabular/missing"
)

func TestMarkersGoToTheirColumns(t *testing.T) {
	list, err := missing.Parse("-200, MM,Wave=99.00,0=***,a=b=-1,gone=5")
	if err != nil {
		t.Fatal(err)
	}
	names := []string{"co", "wave", "a=b"}
	for i, want := range []missing.Markers{
		{Numbers: []float64{-200}, Words: []string{"MM", "***"}},
		{Numbers: []float64{-200, 99}, Words: []string{"MM"}},
		{Numbers: []float64{-200, -1}, Words: []string{"MM"}},
	} {
		if got := list.For(i, names[i]); !slices.Equal(got.Numbers, want.Numbers) || !slices.Equal(got.Words, want.Words) {
			t.Errorf("%s has %v, want %v", names[i], got, want)
		}
	}
	if m := list.For(0, "co"); !m.HasNumber(-200) || m.HasNumber(99) || !m.HasWord([]byte("mm")) || m.HasWord([]byte("M")) {
		t.Errorf("%v matches wrongly", m)
	}
	if got := list.Unmatched(names); !slices.Equal(got, []string{"gone"}) {
		t.Errorf("unmatched: %q", got)
	}
}

func TestEmptyItemsAreRefused(t *testing.T) {
	for _, text := range []string{"1,,2", "wave=", "=3", "1,"} {
		if _, err := missing.Parse(text); err == nil {
			t.Errorf("%q was accepted", text)
		}
	}
}
