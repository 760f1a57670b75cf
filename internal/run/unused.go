package run

import (
	"slices"
	"strings"
	"sync"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/recording"
)

// An inputKind is a property of an input on which it depends whether a setting applies.
type inputKind uint8

const (
	isText    inputKind = 1 << iota // It is a table of text.
	isTable                         // It is a table or an array, of any format.
	hasLabels                       // It is a table, or has comments that can be labels.
	takesRate                       // It is a table, or has a channel without a rate.
)

// signalFormats have channels, and no rows or columns that a setting could choose from.
var signalFormats = []string{"WFDB", "WAV", "EDF", "BDF", "FLAC", "BrainVision", "PAMAP2"}

// kindOfInput returns the properties of a record that has been read.
func kindOfInput(record recording.Record) (kind inputKind) {
	header := record.Header()
	isFormat := func(name string) bool { return strings.HasPrefix(header.Format, name) }
	if !slices.ContainsFunc(signalFormats, isFormat) {
		kind |= isTable | hasLabels | takesRate
	}
	if isFormat("WFDB") {
		kind |= hasLabels
	}
	if slices.ContainsFunc(header.Channels, func(c recording.Channel) bool { return c.Rate == 0 }) {
		kind |= takesRate
	}
	if slices.ContainsFunc(sampleio.Choices(record), func(c sampleio.Choice) bool { return c.Setting == "separator" }) {
		kind |= isText
	}
	return kind
}

// A census gathers the kinds of the inputs of a run. It is safe for concurrent use.
type census struct {
	mu    sync.Mutex
	kinds inputKind
	count int // The number of inputs that were read to their end.
}

func (c *census) add(kind inputKind) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.kinds |= kind
	c.count++
}

// unusedSettings returns the settings of a plan that have applied to none of its inputs.
// It returns none unless the census has seen every input, since any other may be the one
// that a setting is for.
func (p *Plan) unusedSettings(seen *census) (names []string) {
	if seen.count < len(p.tasks) || p.run.Shard != nil {
		return nil
	}
	for i, t := range p.tasks {
		if i > 0 && t.rules == p.tasks[i-1].rules {
			continue
		}
		options := &t.rules.options
		reading, text := &options.Reading, &options.Text
		for _, setting := range []struct {
			name    string
			isGiven bool
			needs   inputKind
		}{
			{"group-by", reading.GroupBy != "", isTable},
			{"series-in", reading.SeriesIn != "", isTable},
			{"time", reading.Time != "", isTable},
			{"lines", reading.Lines != "", isTable},
			{"header-line", reading.HeaderLine != 0, isTable},
			{"header", text.Header != "", isTable},
			{"stray-cells", reading.StrayCells != "", isTable},
			{"separator", text.Separator != "", isText},
			{"decimal", text.Decimal != "", isText},
			{"encoding", text.Encoding != "", isText},
			{"label", reading.Label != "", hasLabels},
			{"sample-rate", options.SampleRate != 0, takesRate},
		} {
			if setting.isGiven && seen.kinds&setting.needs == 0 && !slices.Contains(names, setting.name) {
				names = append(names, setting.name)
			}
		}
	}
	return names
}

// warnOfUnusedSettings tells the listener of each setting that has had no effect.
func (p *Plan) warnOfUnusedSettings(seen *census, listener plain.Listener) {
	for _, name := range p.unusedSettings(seen) {
		listener.Warn("", plain.Errorf("{"+name+"} %s", "applies to none of the inputs, and has had no effect"))
	}
}
