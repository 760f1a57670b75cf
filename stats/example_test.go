package stats_test

import (
	"context"
	"fmt"
	"log"

	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

func ExampleAnalyzer_Analyze() {
	samples := &recording.Samples{Float64: []float64{3, 9, 9, 5, 7, 1, 8, 4}}
	var analyzer stats.Analyzer
	row, err := analyzer.Analyze(context.Background(), &stats.Input{Samples: samples})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(row.Items, "items,", row.OrdinaryPairs, "pairs, total persistence", row.TotalPersistence)
	// Output: 7 items, 3 pairs, total persistence 12
}

func ExampleOpen() {
	results, err := stats.Open("testdata/version1")
	if err != nil {
		log.Fatal(err)
	}
	for row, err := range results.Series() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(row.Record, row.Channel, "has", row.CriticalItems, "critical items")
	}
	// Output: example.csv x has 11 critical items
}
