package table

import (
	"bytes"
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/detect/dialect"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// advise turns a [dialect.Refusal] into an error that names the remedies that work on the start of
// the text. It returns any other error, or nil, as it is.
func (source Source) advise(err error, opt recording.Options) error {
	refusal, ok := errors.AsType[*dialect.Refusal](err)
	if !ok {
		return err
	}
	err = refusal.Cause
	for _, remedy := range refusal.Remedies {
		if source.canRead(withRemedy(opt, remedy)) {
			err = withAdvice(err, remedy)
		}
	}
	return err
}

func withAdvice(err error, remedy dialect.Remedy) error {
	if remedy.Value == "" {
		return plain.Errorf("%w; %s, pass {"+remedy.Setting+"}", err, remedy.When)
	}
	return plain.Errorf("%w; %s, pass {"+remedy.Setting+" %s}", err, remedy.When, remedy.Value)
}

// withRemedy returns options that have the remedy's setting, and report nothing.
func withRemedy(opt recording.Options, remedy dialect.Remedy) recording.Options {
	opt.Note, opt.Warn = nil, nil
	switch value := remedy.Value; remedy.Setting {
	case "separator":
		opt.Text.Separator = value
	case "decimal":
		opt.Text.Decimal = value
	case "header":
		opt.Text.Header = value
	case "header-line":
		opt.Reading.HeaderLine, _ = strconv.Atoi(value) // The remedy was made from a number.
	case "lines":
		opt.Reading.Lines = value
	case "series-in":
		opt.Reading.SeriesIn = value
	case "stray-cells":
		opt.Reading.StrayCells = value
	case "salvage":
		opt.Reading.Salvage = true
	}
	return opt
}

// canReadWide reports whether the first rows of the text are series.
func (source Source) canReadWide(opt recording.Options) bool {
	opt.Preview = true
	record, err := source.openWide(opt)
	if err != nil {
		return false
	}
	for batch, err := range sampleio.Groups(context.Background(), record, []int{0}) {
		return err == nil && !slices.ContainsFunc(batch, func(s recording.Series) bool { return s.Err != nil })
	}
	return false
}

// canRead reports whether the start of the text is read with the given options. A text that then
// raises another question counts as read, because it may need two settings.
func (source Source) canRead(opt recording.Options) bool {
	if CheckReading(opt.Reading) != nil {
		return false
	}
	if opt.Reading.SeriesIn == "rows" {
		return source.canReadWide(opt)
	}
	t, err := source.openTable(opt)
	if err != nil {
		return problem.ReasonOf(err) == recording.Ambiguous
	}
	lines := text.NewLines(context.Background(), bytes.NewReader(t.sample))
	return t.newPass(lines, opt, nil, func(cells.Block) error { return nil }).run() == nil
}
