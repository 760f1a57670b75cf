package main

import (
	"errors"
	"math"
	"strconv"
	"time"

	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats"
)

// timeWindows gives the time of each strategy for all the windows of a series.
// One that takes several times as long as the automatic choice is stopped, and
// its time is extrapolated from the windows that it did.
func timeWindows(path, length, step string) (figures, error) {
	values, readErr := readSeries(path)
	n, lengthErr := strconv.Atoi(length)
	m, stepErr := strconv.Atoi(step)
	if err := errors.Join(readErr, lengthErr, stepErr); err != nil {
		return nil, err
	}
	samples, windows := &preprocess.Samples{Float64: values}, (len(values)-n)/m+1

	answer := figures{"auto": math.Inf(1), "maintain": math.Inf(1), "rebuild": math.Inf(1), "windows": float64(windows)}
	for range 3 {
		for _, name := range []string{"auto", "maintain", "rebuild"} {
			analyzer := stats.Analyzer{Settings: stats.Settings{Window: length, Step: step}, WindowStrategy: name}
			slider, err := analyzer.NewSlider(stats.Key{}, 0)
			if err != nil {
				return nil, err
			}
			// The clock is read only once in 256 samples, so that it costs nothing.
			start, done, longest := time.Now(), 0, 2*answer["auto"]
			for range slider.Push(samples) {
				if done++; done*m%256 < m && time.Since(start).Seconds() > longest {
					break
				}
			}
			answer[name] = min(answer[name], time.Since(start).Seconds()*float64(windows)/float64(done))
		}
	}
	return answer, nil
}
