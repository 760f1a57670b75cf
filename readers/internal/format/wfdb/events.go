package wfdb

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
)

// standardSymbols has the symbol of each code from 0, or a space if the code has none.
const standardSymbols = ` NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r`

// The comments at time 0 describe the annotation file itself. These have a meaning, and
// others give, for example, the command that wrote the file.
const (
	resolutionPrefix = "## time resolution:"
	definitionsStart = "## annotation type definitions"
	definitionsEnd   = "## end of definitions"
)

// rhythmMark starts the label of a rhythm until its end is known. No other label can
// start with it, because the text of an annotation ends at a zero byte.
const rhythmMark = "\x00"

// An interpreter turns annotations into events.
type interpreter struct {
	resolution    float64 // ticks per second
	symbols       [codeCount]string
	inDefinitions bool // whether the comments are defining symbols
	list          events.List
}

// newInterpreter returns an interpreter for a record with so many frames per second.
func newInterpreter(rate float64) *interpreter {
	in := &interpreter{resolution: rate}
	for code, symbol := range standardSymbols {
		in.symbols[code] = strings.TrimSpace(string(symbol))
	}
	return in
}

// add takes the next annotation.
func (in *interpreter) add(a annotation) error {
	if a.code == nullCode {
		return nil
	}
	if a.code == commentCode && a.time == 0 {
		return in.define(a.text)
	}
	at := events.Seconds(float64(a.time) / in.resolution)
	return in.list.Add(events.Event{Start: at, End: at, Label: in.label(a)})
}

// label returns the label of an annotation's event.
func (in *interpreter) label(a annotation) string {
	switch {
	case a.code == rhythmCode && a.text != "":
		return rhythmMark + strings.TrimPrefix(a.text, "(")
	case a.code == commentCode && a.text != "":
		return a.text
	case in.symbols[a.code] != "":
		return in.symbols[a.code]
	}
	return fmt.Sprintf("[%d]", a.code)
}

// define takes a comment that describes the file. A symbol is defined by its code, the
// symbol itself and a description.
func (in *interpreter) define(text string) error {
	if resolution, ok := strings.CutPrefix(text, resolutionPrefix); ok {
		return in.setResolution(strings.TrimSpace(resolution))
	}
	switch {
	case text == definitionsStart:
		in.inDefinitions = true
	case text == definitionsEnd:
		in.inDefinitions = false
	case in.inDefinitions:
		f := fields{rest: text}
		code, err := strconv.Atoi(f.next())
		symbol := f.next()
		if err != nil || code < 0 || code >= codeCount || symbol == "" {
			return bulk.Corruptf("the definition of an annotation type lacks its code or its symbol")
		}
		in.symbols[code] = symbol
	}
	return nil
}

func (in *interpreter) setResolution(text string) error {
	const minResolution = 1e-100 // It keeps all times finite.
	var f fields
	in.resolution = f.number("time resolution", text)
	if in.resolution < minResolution {
		f.fail(bulk.Corruptf("the time resolution %.40q is out of range", text))
	}
	return f.err
}

// finish returns the events of a record that lasts so many seconds. Each rhythm lasts
// until the next rhythm starts, or until the record ends.
func (in *interpreter) finish(seconds float64) []events.Event {
	found := in.list.Sorted()
	end := events.Seconds(seconds)
	for i := len(found) - 1; i >= 0; i-- {
		e := &found[i]
		name, isRhythm := strings.CutPrefix(e.Label, rhythmMark)
		if !isRhythm {
			continue
		}
		e.Label = name
		if e.Start.IsBefore(end) {
			e.End = end
		}
		end = e.Start
	}
	return found
}
