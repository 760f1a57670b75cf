package stats_test

import (
	"fmt"
	"log"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/stats"
)

func ExampleMeter() {
	var series preprocess.Series
	series.Reset(&readers.Samples{Float64: []float64{3, 9, 9, 5, 7, 1, 8, 4}, Gain: 1}, preprocess.Options{Seed: 1})
	trees, err := bananatree.New(series.Keys)
	if err != nil {
		log.Fatal(err)
	}
	row := new(stats.Meter).Measure(&series, trees)
	fmt.Println(row.Items, "items,", row.OrdinaryPairs, "pairs, total persistence", row.TotalPersistence)
	// Output: 7 items, 3 pairs, total persistence 12
}
