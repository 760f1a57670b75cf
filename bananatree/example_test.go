package bananatree_test

import (
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/banana-tda/banana/bananatree"
)

func Example() {
	s, err := bananatree.New([]float64{3, 9, 5, 7, 1, 8, 4})
	if err != nil {
		log.Fatal(err)
	}
	for p := range s.Pairs() {
		fmt.Printf("%-9v born at %v, dies at %v, depth %d\n", p.Kind, s.At(p.Birth), s.At(p.Death), p.Depth)
	}
	// Output:
	// essential born at 1, dies at 9, depth 0
	// ordinary  born at 3, dies at 9, depth 1
	// ordinary  born at 5, dies at 7, depth 1
	// ordinary  born at 4, dies at 8, depth 1
	// relative  born at 8, dies at 1, depth 1
	// relative  born at 7, dies at 5, depth 1
}

func ExampleTree_Bananas() {
	s, err := bananatree.New([]float64{3, 9, 5, 7, 1, 8, 4, 6, 2, 10, 0.5})
	if err != nil {
		log.Fatal(err)
	}
	for b := range s.Up().Bananas() {
		if b.Max == bananatree.SpecialRoot {
			fmt.Println("root banana of item", b.Min)
			continue
		}
		fmt.Printf("%s%v-trail: items %d and %d\n", strings.Repeat("  ", b.Depth), b.On, b.Min, b.Max)
	}
	// Output:
	// root banana of item 10
	//   in-trail: items 4 and 9
	//     in-trail: items 0 and 1
	//     in-trail: items 2 and 3
	//     mid-trail: items 8 and 5
	//       mid-trail: items 6 and 7
}

func ExampleSeries_Watch() {
	s, err := bananatree.New([]float64{0, 6, 2, 4, 3, 9})
	if err != nil {
		log.Fatal(err)
	}
	s.Watch(func(c bananatree.Change) {
		if c.Kind == bananatree.Ordinary {
			birth, death := c.Indices()
			fmt.Printf("added %-5v (%v, %v) at items %d and %d\n", c.Added, c.Birth, c.Death, birth, death)
		}
	})
	if err := s.Set(3, 7); err != nil {
		log.Fatal(err)
	}
	// Unordered output:
	// added false (3, 4) at items 4 and 3
	// added true  (3, 7) at items 4 and 3
}

func ExampleSeries_Cut() {
	s, err := bananatree.New([]float64{1, 5, 2, 8, 0, 4})
	if err != nil {
		log.Fatal(err)
	}

	// Move the first two items to the end.
	rest, err := s.Cut(2)
	if err != nil {
		log.Fatal(err)
	}
	if err := rest.Concat(s); err != nil {
		log.Fatal(err)
	}
	for birth, death := range rest.Intervals(bananatree.Ordinary) {
		fmt.Println(rest.At(birth), rest.At(death))
	}
	// Output:
	// 2 8
	// 1 4
}

func ExampleSeries_Append() {
	// A window of four items slides by two.
	s, err := bananatree.New([]float64{1, 5, 2, 8})
	if err != nil {
		log.Fatal(err)
	}
	if err := s.Append(0, 4); err != nil {
		log.Fatal(err)
	}
	if err := s.DeleteRange(0, 2); err != nil {
		log.Fatal(err)
	}
	fmt.Println(slices.Collect(s.Values()))
	// Output: [2 8 0 4]
}

func ExampleSeries_Values() {
	s, err := bananatree.New([]float64{1, 5, 2, 8, 0, 4})
	if err != nil {
		log.Fatal(err)
	}
	rest, err := s.Cut(3)
	if err != nil {
		log.Fatal(err)
	}

	// After a Reset to its own values, rest shares no memory with s, so another goroutine may
	// use it.
	values := slices.Collect(rest.Values())
	if err := rest.Reset(values); err != nil {
		log.Fatal(err)
	}
	fmt.Println(values)
	// Output: [8 0 4]
}

func ExampleSeries_PairOf() {
	s, err := bananatree.New([]float64{0, 9, 5, 7, 1, 8, 0})
	if err != nil {
		log.Fatal(err)
	}

	// A peak is the birth of a relative pair, whose persistence is the peak's prominence.
	for _, peak := range []int{1, 3, 5} {
		if p, ok := s.PairOf(peak, bananatree.Relative); ok {
			fmt.Printf("item %d stands %v above item %d\n", peak, s.At(p.Birth)-s.At(p.Death), p.Death)
		} else {
			fmt.Printf("item %d is the highest\n", peak)
		}
	}
	// Output:
	// item 1 is the highest
	// item 3 stands 2 above item 2
	// item 5 stands 7 above item 4
}

func ExampleSimplify() {
	smooth, err := bananatree.Simplify([]float64{0, 4, 3, 9, 2, 7, 5, 6, 1}, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(smooth)
	// Output: [0 3.5 3.5 9 2 7 5.5 5.5 1]
}
