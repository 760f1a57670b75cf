package main

import (
	"errors"
	"math"
	"strconv"
	"time"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/internal/window"
)

// timeWindows gives the time of each strategy for all the windows of a series.
// One that takes several times as long as the automatic choice is stopped, and
// its time is extrapolated from the windows that it did.
func timeWindows(path, length, step string) (figures, error) {
	values, readErr := readSeries(path)
	var spec window.Spec
	var lengthErr, stepErr error
	spec.Length, lengthErr = strconv.Atoi(length)
	spec.Step, stepErr = strconv.Atoi(step)
	if err := errors.Join(readErr, lengthErr, stepErr); err != nil {
		return nil, err
	}
	samples := &recording.Samples{Float64: values}

	answer := figures{"auto": math.Inf(1), "maintain": math.Inf(1), "rebuild": math.Inf(1)}
	for range 3 {
		for strategy, name := range [...]string{window.Auto: "auto", window.Maintain: "maintain", window.Rebuild: "rebuild"} {
			spec.Strategy = window.Strategy(strategy)
			answer[name] = min(answer[name], timeStrategy(samples, spec, 2*answer["auto"]))
		}
	}
	answer["windows"] = float64(spec.Count(len(values)))
	return answer, nil
}

func timeStrategy(samples *recording.Samples, spec window.Spec, patience float64) float64 {
	// The clock is read only once in 256 samples, so that it costs nothing.
	start, done := time.Now(), 0
	for range window.Rows(samples, spec) {
		if done++; done*spec.Step%256 < spec.Step && time.Since(start).Seconds() > patience {
			break
		}
	}
	return time.Since(start).Seconds() * float64(spec.Count(samples.Len())) / float64(done)
}
