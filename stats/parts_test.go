package stats

import (
	"fmt"
	"strings"
	"testing"
)

// threeShards returns the descriptions of three results that make up one run.
func threeShards() (parts []*Results) {
	const count = 3
	for i := range count {
		parts = append(parts, &Results{Dir: fmt.Sprint("s", i), Run: Run{
			Version:  "v1",
			Datasets: []Dataset{{Name: "d"}},
			Shard:    &Shard{Index: i, Count: count, Inputs: "same", State: fmt.Sprint("state", i)},
		}})
	}
	return parts
}

func TestShardsMustAgreeInEveryRespect(t *testing.T) {
	if _, err := wholeOf(threeShards()); err != nil {
		t.Fatal(err)
	}
	for want, spoil := range map[string]func(*Run){
		"written by version":  func(r *Run) { r.Version = "v2" },
		"seed is":             func(r *Run) { r.Settings.Seed = 2 },
		"min_samples is":      func(r *Run) { r.Datasets[0].MinSamples = 5 },
		"is one of 4":         func(r *Run) { r.Shard.Count = 4 },
		"of different inputs": func(r *Run) { r.Shard.Inputs = "other" },
		"is repeated":         func(r *Run) { r.Shard.Index = (r.Shard.Index + 1) % r.Shard.Count },
		"is missing shard":    func(r *Run) { r.Shard = nil },
	} {
		for odd := range threeShards() {
			parts := threeShards()
			spoil(&parts[odd].Run)
			if _, err := wholeOf(parts); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("with shard %d changed, got %v, want an error with %q", odd, err, want)
			}
		}
	}
}

func TestWholeResultsOfSeveralVersionsFitTogether(t *testing.T) {
	var parts []*Results
	for _, version := range []string{"v2", "v1", "v2"} {
		parts = append(parts, &Results{Run: Run{Version: version}})
	}
	run, err := wholeOf(parts)
	if err != nil || run.Version != "v1, v2" {
		t.Errorf("got the version %q and the error %v, want both versions", run.Version, err)
	}
}
