package pipeline

import (
	"fmt"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/stats"
)

// The reasons for a missing result, beyond those that readers give. The first
// five are rules, and the others are failures.
const (
	reasonTooShort   recording.Reason = "too_short"
	reasonConstant   recording.Reason = "constant"
	reasonAllMissing recording.Reason = "all_missing"
	reasonNoChannel  recording.Reason = "no_such_channel"
	reasonNoSignals  recording.Reason = "no_signals"

	reasonNoSampleRate recording.Reason = "no_sample_rate"
	reasonShortWindow  recording.Reason = "window_too_short"
	reasonMemory       recording.Reason = "out_of_memory"
	reasonPanic        recording.Reason = "internal_error"
)

func isRule(reason recording.Reason) bool {
	switch reason {
	case reasonTooShort, reasonConstant, reasonAllMissing, reasonNoChannel, reasonNoSignals:
		return true
	}
	return false
}

// isMisuse tells the reasons that are the command line's fault if they are all
// that a run has to show.
func isMisuse(reason recording.Reason) bool {
	return reason == reasonNoChannel || reason == reasonNoSampleRate || reason == reasonShortWindow
}

// contain runs work, and turns a panic in it into an error.
func contain(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = recording.Errorf(reasonPanic, "a fault in analyze, which deserves a bug report: %v", cause)
		}
	}()
	return work()
}

// Describe words a skipped row for someone who knows its record by path.
func Describe(path string, row *stats.Skipped) string {
	if row.ChannelIndex == nil || row.Channel == nil {
		return fmt.Sprintf("%s: %s", path, row.Detail)
	}
	return fmt.Sprintf("%s, %s: %s", path, label(*row.ChannelIndex, *row.Channel), row.Detail)
}

// A fatalError ends the run, where any other error ends one record or series.
type fatalError struct{ error }

func (e fatalError) Unwrap() error { return e.error }
