// Probe times the library's routines within one process, for bench/run.py.
//
//	probe series NAME ITEMS FILE    write a synthetic series
//	probe build FILE...             time building both trees and measuring their shape
//	probe update FILE               time a set, a slide, a cut and a concatenation
//	probe worst FILE                time each update where it changes the most
//	probe windows FILE LENGTH STEP  time each strategy for sliding windows
//	probe vectors PAIRS             time each kind of vector of a diagram
//	probe distance METRIC A B       time the distance between two files of pairs
//
// Every file holds little-endian float64 values. A file of pairs has a birth value and
// then a death value for each pair. The answer is a JSON object of numbers, and its
// times are in seconds.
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

// A figures map holds the numbers of an answer, by name.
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

// run carries out the command that args name.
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

// time returns the time of one operation in seconds.
func (w *stopwatch) time(operation func() error) float64 {
	start := time.Now()
	err := operation()
	elapsed := time.Since(start)
	w.err = errors.Join(w.err, err)
	return elapsed.Seconds()
}

// best returns the shortest time of several runs. The first run warms the memory.
func (w *stopwatch) best(repeats int, operation func() error) float64 {
	shortest := math.Inf(1)
	for range repeats {
		shortest = min(shortest, w.time(operation))
	}
	return shortest
}

// median sorts an odd number of times, and returns the middle time.
func median(times []float64) float64 {
	slices.Sort(times)
	return times[len(times)/2]
}
