package readers_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/banana-tda/banana/readers"
)

func Example() {
	ctx := context.Background()
	table := strings.NewReader("time;pressure\n0,0;101,3\n0,5;\n1,0;100,9\n")
	listing, err := readers.Find(ctx, "-", readers.Query{Stdin: table}) // or the path of a file or folder
	if err != nil {
		panic(err)
	}
	defer listing.Close()

	record, err := listing.Inputs[0].Open(readers.Options{})
	if err != nil {
		panic(err)
	}
	series, err := record.Read(ctx, []int{0, 1})
	if err != nil {
		panic(err)
	}
	for _, s := range series {
		if s.Aside != "" {
			fmt.Printf("%s is no signal: %s\n", s.Name, s.Aside)
			continue
		}
		fmt.Println(s.Name, s.Samples.At(0), s.Samples.At(1), s.Samples.At(2))
	}
	// Output:
	// time is no signal: it is named like a time or an index
	// pressure 101.3 NaN 100.9
}
