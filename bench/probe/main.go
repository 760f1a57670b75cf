// Probe times the library's routines in process, for bench/run.py.
//
//	probe series NAME ITEMS FILE   write a synthetic series
//	probe build FILE...            both trees and their shape
//	probe update FILE              set, slide, cut and concatenate
//	probe worst FILE               each update where it changes the most
//	probe windows FILE LENGTH STEP each strategy of sliding windows
//	probe vectors FILE             each kind of vector, of births and deaths in turn
//	probe distance METRIC A B      that of two such files
//
// A FILE holds little-endian float64 values. The answer is a JSON object of
// numbers, and its times are in seconds.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"time"
)

// figures is an answer.
type figures map[string]float64

func main() {
	answer, err := run(os.Args[1:])
	if err == nil {
		err = json.NewEncoder(os.Stdout).Encode(answer)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "probe:", err)
		os.Exit(2)
	}
}

func run(args []string) (figures, error) {
	is := func(command string, operands int) bool { return len(args) == 1+operands && args[0] == command }
	switch {
	case is("series", 3):
		return figures{}, writeSeries(args[1], args[2], args[3])
	case len(args) > 1 && args[0] == "build":
		return timeBuilds(args[1:])
	case is("update", 1):
		return timeUpdates(args[1])
	case is("worst", 1):
		return timeWorst(args[1])
	case is("windows", 3):
		return timeWindows(args[1], args[2], args[3])
	case is("vectors", 1):
		return timeVectors(args[1])
	case is("distance", 3):
		return timeDistance(args[1], args[2], args[3])
	}
	return nil, errors.New("wrong usage; see go doc ./bench/probe")
}

// A stopwatch times operations, and remembers whether any failed.
type stopwatch struct{ err error }

func (w *stopwatch) time(operation func() error) float64 {
	start := time.Now()
	err := operation()
	elapsed := time.Since(start)
	w.err = errors.Join(w.err, err)
	return elapsed.Seconds()
}

// best returns the least of several times, the first of which warms the memory.
func (w *stopwatch) best(repeats int, operation func() error) float64 {
	least := math.Inf(1)
	for range repeats {
		least = min(least, w.time(operation))
	}
	return least
}

func median(times []float64) float64 {
	slices.Sort(times)
	return times[len(times)/2]
}
