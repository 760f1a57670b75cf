package banana_test

import (
	"context"
	"fmt"
	"os"

	"github.com/banana-tda/banana"
)

func ExampleAnalyze() {
	out, _ := os.MkdirTemp("", "results")
	defer os.RemoveAll(out)
	results, err := banana.Analyze(context.Background(), banana.Options{Paths: []string{"testdata/synthetic"}, Out: out, Diagrams: true})
	if err != nil {
		panic(err)
	}
	// In this table, Birth and Death are values of the series, not sample indices.
	for pair, err := range results.Pairs() {
		fmt.Println(pair.Record, pair.Kind, pair.Birth, pair.Death, err)
	}
	// Output:
	// testdata/synthetic/a.csv essential 1 9 <nil>
	// testdata/synthetic/a.csv ordinary 3 9 <nil>
	// testdata/synthetic/b.txt essential 2 6 <nil>
}
