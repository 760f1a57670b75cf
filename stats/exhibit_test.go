package stats_test

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/stats"
)

func TestAnExhibitCountsFromTheStartOfTheRecording(t *testing.T) {
	const from, to = 137, 700
	values := noisyWave(800)
	results := write(t, stats.Settings{From: fmt.Sprint(from), To: fmt.Sprint(to)}, values)
	var keeper exhibit.Keeper
	if err := keeper.Load(filepath.Join(results.Dir, exhibit.FileName)); err != nil {
		t.Fatal(err)
	}
	picks := keeper.Picks()
	if len(picks) != 1 {
		t.Fatalf("got %d exhibits, want 1", len(picks))
	}

	// The stretch is so short that the excerpt has all of its samples.
	excerpt := picks[0].Excerpt
	checkClose(t, values[from:to], excerpt.Values)
	var points []exhibit.Point
	for i, index := range excerpt.Index {
		points = append(points, exhibit.Point{Index: index, Value: excerpt.Values[i]})
	}
	for _, banana := range excerpt.Bananas {
		points = append(points, banana.Min, banana.Max)
	}
	for _, p := range points {
		if values[p.Index] != p.Value {
			t.Fatalf("sample %d is drawn at %g, and its value is %g", p.Index, p.Value, values[p.Index])
		}
	}
}
