package sampleio

import (
	"testing"

	"github.com/banana-tda/banana/readers/recording"
)

func TestSparesAreReusedIfTheyFit(t *testing.T) {
	var spares Spares
	lent := SparesOf(WithSpares(t.Context(), &spares))
	holding := func(array []int32) []recording.Series {
		return []recording.Series{{Samples: recording.Samples{Int32: array}}}
	}

	first := Array[int32](lent, 100)
	spares.Keep(holding(first), 400)
	second := Array[int32](lent, 60)
	if len(second) != 60 || &second[0] != &first[0] {
		t.Fatal("a spare with room enough is passed over")
	}
	if other := Array[int32](lent, 60); &other[0] == &second[0] {
		t.Error("one spare is handed out twice")
	}
	spares.Keep(holding(second), 400)
	if longer := Array[int32](lent, 101); len(longer) != 101 || &longer[0] == &first[0] {
		t.Error("a spare that is too short is handed out")
	}

	spares.Keep(holding(first), 400)
	if floats := Array[float32](lent, 10); len(floats) != 10 {
		t.Errorf("got %d floats after integers were kept", len(floats))
	}
	spares.Keep(holding(first), 399)
	if &Array[int32](lent, 1)[0] == &first[0] {
		t.Error("an array beyond the limit is kept")
	}
}
