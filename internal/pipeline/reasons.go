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

// misuseOf words a reason that is the command line's fault if a run has nothing
// else to show, and returns "" for any other.
func misuseOf(reason recording.Reason) string {
	switch reason {
	case reasonNoChannel:
		return "the choice of channels leaves no series to analyze"
	case reasonNoSampleRate:
		return "give --sample-rate, or --window and --step in samples"
	case reasonShortWindow:
		return "--window and --step must last one sample or more"
	}
	return ""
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
