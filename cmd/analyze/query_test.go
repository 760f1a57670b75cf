package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/banana-tda/banana/stats"
	"github.com/banana-tda/banana/stats/diagram"
)

func distancesIn(t *testing.T, path string) (lines []string) {
	t.Helper()
	for _, d := range collect(t, stats.ReadRows[stats.Distance](path)) {
		lines = append(lines, fmt.Sprint(d.A.Channel, d.B.Channel, " ", d.Distance))
	}
	return lines
}

func TestDistancesKeepUnitsApart(t *testing.T) {
	workIn(t, map[string]string{"in.csv": "a,b,c,d,e\nmV,mv,K,mV,mV\n0,0,0,0,0\n9,9,9,1,9\n5,1,5,2,5\n9,9,9,3,9\n"})
	analyze(t, 0, "in.csv --diagrams --channels a,b,c,d,e --out r")
	checkContains(t, analyze(t, 0, "distances r --metric bottleneck").stderr, "different units (mV, K)", "1 of 5 series have no ordinary pairs")
	if diff := cmp.Diff([]string{"ab 4", "ad 2", "ae 0", "bd 4", "be 4", "de 2"}, distancesIn(t, "r/distances-bottleneck.parquet")); diff != "" {
		t.Error(diff)
	}
	analyze(t, 0, "distances r --metric wasserstein --nearest 2 --channels a,b,c,e --out near.parquet")
	if diff := cmp.Diff([]string{"ae 0", "ab 4", "ba 4", "be 4", "ea 0", "eb 4"}, distancesIn(t, "near.parquet")); diff != "" {
		t.Error(diff)
	}
	checkContains(t, analyze(t, 2, "vectorize r --kind betti").stderr, "different units", "--channels")

	// A new run removes the tables that were derived from the earlier result.
	analyze(t, 0, "in.csv --diagrams --min-persistence 100 --channels a,b --out r")
	checkAbsent(t, "r/distances-bottleneck.parquet")
	checkContains(t, analyze(t, 0, "vectorize r --kind image").stderr, "thinned by --min-persistence 100", "2 of 2 series")
	if got := wholeTable(t, "r", "vectors-image")["v399"]; !slices.Equal(got, []any{0.0, 0.0}) {
		t.Errorf("the images of no pairs end in %v", got)
	}
}

func TestAllPairsShowTheDeepestDip(t *testing.T) {
	workIn(t, map[string]string{"in.csv": "a,b\n0,0\n-1,-100\n0,0\n"})
	analyze(t, 0, "in.csv --diagrams --out r")
	for flags, want := range map[string]string{
		"--metric bottleneck":                         "ab 0",
		"--metric bottleneck --pairs all":             "ab 99",
		"--metric bottleneck --pairs all --nearest 1": "ab 99",
		"--metric wasserstein --pairs all":            "ab 149.5", // 99 for the essential pairs, and 0.5 and 50 for the relative pairs.
	} {
		analyze(t, 0, "distances r --out d.parquet "+flags)
		if got := distancesIn(t, "d.parquet")[0]; got != want {
			t.Errorf("%s gives %s, want %s", flags, got, want)
		}
	}
	checkContains(t, analyze(t, 0, "distances r --metric sliced --channels a,b,typo").stderr, `warning: r: --channels names "typo"`)
}

func TestVectorsHaveTheGroupAndTheLabel(t *testing.T) {
	workIn(t, map[string]string{"in.csv": "p,up,0,5,1,6\nq,down,6,1,5,0\n"})
	analyze(t, 0, "in.csv --series-in rows --header no --label 1 --diagrams --out r")
	analyze(t, 0, "vectorize r --kind betti")
	table := wholeTable(t, "r", "vectors-betti")
	if diff := cmp.Diff([][]any{{"p", "q"}, {"up", "down"}}, [][]any{table["group"], table["label"]}); diff != "" {
		t.Error(diff)
	}
}

func TestAHugeSeriesSpoilsNoOtherDistance(t *testing.T) {
	workIn(t, map[string]string{"in.csv": "a,b,c\n0,0,-1.7e308\n9,9,1.7e308\n5,1,-1.6e308\n9,9,1.7e308\n"})
	analyze(t, 0, "in.csv --diagrams --out r")
	analyze(t, 0, "distances r --metric sliced --channels a,b --out two.parquet")
	analyze(t, 0, "distances r --metric sliced --out three.parquet")
	if two, three := distancesIn(t, "two.parquet"), distancesIn(t, "three.parquet"); two[0] != three[0] {
		t.Errorf("got %s, want %s", three[0], two[0])
	}
	checkContains(t, analyze(t, 0, "vectorize r --kind betti").stderr, "the grid leaves out 1 series", "in.csv channel 2 (c)")
	checkContains(t, analyze(t, 0, "vectorize r --kind landscape --range 0:9").stderr, "too large for a float64")
}

func TestQueriesGiveTheSameRowsWithAnyWorkersAndMemory(t *testing.T) {
	workIn(t, map[string]string{"in/a.csv": walkTable(1, 3000, "x", "y", "z"), "in/b.csv": walkTable(2, 50, "x", "y")})
	analyze(t, 0, "in --diagrams --out r")
	for _, query := range []string{"vectorize r --kind landscape", "distances r --metric " + string(diagram.Sliced), "distances r --metric wasserstein --nearest 2"} {
		analyze(t, 0, query+" --workers 1 --out one.parquet")
		analyze(t, 0, query+" --workers 3 --out three.parquet --memory "+map[bool]string{true: "1kB", false: "3MB"}[strings.HasPrefix(query, "v")])
		if diff := cmp.Diff(wholeTable(t, ".", "one"), wholeTable(t, ".", "three")); diff != "" {
			t.Errorf("%s: %s", query, diff)
		}
	}
}

func TestQueriesThatAreRefused(t *testing.T) {
	workIn(t, map[string]string{"in.csv": walkTable(1, 300, "x", "y")})
	analyze(t, 0, "in.csv --out plain")
	analyze(t, 0, "in.csv --diagrams --out r")
	for line, want := range map[string]string{
		"vectorize plain --kind betti":                    "again with --diagrams",
		"vectorize r":                                     "give --kind",
		"vectorize r --kind curve":                        "want betti",
		"vectorize r --kind betti --range 3:1":            "A below B",
		"vectorize r --kind betti --range 1e9:":           "outside",
		"vectorize r --kind betti --layers 2":             "for a landscape",
		"vectorize r --kind image --resolution 1e9":       "at most",
		"vectorize r --kind betti --out r/series.parquet": "a table of a result",
		"vectorize r --kind betti --channels w":           "no series",
		"vectorize r --kind betti --out in.csv":           "in.csv exists",
		"distances r --metric sliced --out in.csv":        "in.csv exists",
		"distances r --metric sliced --out plain":         "plain exists",
		"distances r --metric sliced --pairs some":        "want ordinary or all",
		"distances r --metric euclid":                     "want bottleneck",
		"distances r --metric sliced --nearest 0":         "more than 0",
		"distances r --metric sliced --memory 1kB":        "need about",
		"distances nowhere --metric sliced":               "no complete result",
	} {
		checkContains(t, analyze(t, 2, line).stderr, want)
	}
	checkAbsent(t, "r/vectors-betti.parquet", "r/distances-sliced.parquet")
}

func TestFeaturesAndCyclesAreShardedAndMerged(t *testing.T) {
	saw := strings.Repeat(",0,1,2,3,4,5,6", 30)
	workIn(t, map[string]string{"in/a.csv": "up" + saw + "\nshort,1,3,2\n", "in/b.csv": "down" + strings.ReplaceAll(saw, ",", ",-") + "\nup" + saw + "\n"})
	const flags = "in --series-in rows --label 0 --header no --features --cycles --from 1"
	analyze(t, 0, flags+" --out whole")
	analyze(t, 0, flags+" --shard 0/2 --out s0")
	analyze(t, 0, flags+" --shard 1/2 --out s1")
	analyze(t, 0, "merge s0 s1 --out merged")
	checkSameResult(t, "whole", "merged")

	features, series := wholeTable(t, "whole", "features"), wholeTable(t, "whole", "series")
	got := [][]any{features["label"], features["value1_max"], features["value16_pair_rate"][1:2], series["period_samples"], wholeTable(t, "whole", "cycles")["peak_index"][:2]}
	if diff := cmp.Diff([][]any{{"up", "short", "down", "up"}, {6.0, 3.0, 0.0, 6.0}, {nil}, {7.0, nil, 7.0, 7.0}, {6.0, 13.0}}, got); diff != "" {
		t.Error(diff)
	}
	if rows := collect(t, openResults(t, "whole").Features()); len(rows) != 4 || rows[1].Values[1] != 3 {
		t.Errorf("read back as %v", rows)
	}
}
