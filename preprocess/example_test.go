package preprocess_test

import (
	"fmt"
	"math"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers"
)

// The trees are built from the keys, and their indices lead back to the recording.
func ExampleSeries() {
	samples := readers.Samples{Float64: []float64{0, 4, 9, 9, math.NaN(), 5, 6.5, 7, 1}}
	var items preprocess.Series
	items.Reset(&samples, preprocess.Options{Seed: 1})
	fmt.Println(items.Items, "items, critical", items.Values, "smallest gap", items.SmallestGap)

	trees, err := bananatree.New(items.Keys)
	if err != nil {
		panic(err)
	}
	for birth, death := range trees.Intervals(bananatree.Ordinary) {
		fmt.Printf("from %v at sample %d to %v at sample %d\n",
			items.Values[birth], items.Index[birth], items.Values[death], items.Index[death])
	}
	// Output:
	// 7 items, critical [0 9 5 7 1] smallest gap 0.5
	// from 5 at sample 5 to 7 at sample 7
	// from 1 at sample 8 to 9 at sample 2
}
