package main

import (
	"errors"
	"math"
	"strconv"
	"time"

	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats"
)

const (
	// windowRounds is the number of runs of each strategy, of which the shortest counts.
	windowRounds = 3

	// A strategy is stopped after this many times the time of the automatic choice.
	maxSlowdown = 2

	// The clock is read only once in this many samples, so that reading it costs nothing.
	samplesPerClockRead = 256
)

// timeWindows returns the time that each strategy takes for all the windows of a series.
// If a strategy is stopped, its time is extrapolated from the windows that it did.
func timeWindows(path, length, step string) (figures, error) {
	values, readErr := readSeries(path)
	windowLength, lengthErr := strconv.Atoi(length)
	stepLength, stepErr := strconv.Atoi(step)
	if err := errors.Join(readErr, lengthErr, stepErr); err != nil {
		return nil, err
	}
	samples := &preprocess.Samples{Float64: values}
	windows := (len(values)-windowLength)/stepLength + 1

	answer := figures{"auto": math.Inf(1), "maintain": math.Inf(1), "rebuild": math.Inf(1), "windows": float64(windows)}
	for range windowRounds {
		for _, name := range []string{"auto", "maintain", "rebuild"} {
			analyzer := stats.Analyzer{Settings: stats.Settings{Window: length, Step: step}, WindowStrategy: name}
			slider, err := analyzer.NewSlider(stats.Key{}, 0)
			if err != nil {
				return nil, err
			}
			maxSeconds := maxSlowdown * answer["auto"]
			done := 0
			start := time.Now()
			for range slider.Push(samples) {
				done++
				clockDue := done*stepLength%samplesPerClockRead < stepLength
				if clockDue && time.Since(start).Seconds() > maxSeconds {
					break
				}
			}
			seconds := time.Since(start).Seconds() * float64(windows) / float64(done)
			answer[name] = min(answer[name], seconds)
		}
	}
	return answer, nil
}
