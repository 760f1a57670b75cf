package wfdb

import (
	"errors"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

// These are pieces of an annotation file.
const (
	normalCode, ventricularCode, channelCode = 1, 5, 62

	endMark = "\x00\x00"
)

func word(code, number int) string { return shorts(int16(code<<numberBits | number)) }

func skip(ticks int32) string { return word(skipCode, 0) + shorts(int16(ticks>>16), int16(ticks)) }

func withText(code, ticks int, text string) string {
	return word(code, ticks) + word(textCode, len(text)) + text + "\x00"[:len(text)%2]
}

func definition(text string) string { return withText(commentCode, 0, text) }

// annotated saves a record of 10 s at 100 frames a second, with an annotation file.
func annotated(t testing.TB, annotations string) string {
	return save(t, files{"r.hea": "r 1 100 1000\n~ 0x3 1", "r.atr": annotations})
}

var goodAnnotations = map[string]struct{ file, want string }{
	"none":    {endMark, ""},
	"beats":   {word(normalCode, 50) + word(channelCode, 1) + word(ventricularCode, 25) + endMark, "N 0.5s, V 0.75s"},
	"padding": {word(normalCode, 50) + endMark + "\x00\x00\x1a", "N 0.5s"},
	"rhythms": {
		withText(rhythmCode, 0, "(N\x00") + word(normalCode, 100) + withText(rhythmCode, 100, "(AFIB") + endMark,
		"N 0-2s, N 1s, AFIB 2s-10s",
	},
	"a rhythm past the end": {withText(rhythmCode, 100, "(B") + withText(rhythmCode, 1000, "(N") + endMark, "B 1s-11s, N 11s"},
	"texts":                 {definition("gqrs -r r") + withText(commentCode, 1, "\xe9veil") + withText(normalCode, 0, "None") + word(rhythmCode, 1) + endMark, "éveil 0.01s, N 0.01s, + 0.02s"},
	"skips":                 {skip(70_000) + word(normalCode, 1) + skip(-69_901) + word(ventricularCode, 0) + endMark, "V 1s, N 700.01s"},
	"time resolution": {
		definition("## time resolution: 1000") + skip(-1) + word(nullCode, 1) + word(normalCode, 500) + endMark,
		"N 0.5s",
	},
	"custom symbols": {
		definition(definitionsStart) + definition("42 z sneeze") + definition("1 k") + definition(definitionsEnd) +
			word(42, 1) + word(normalCode, 1) + word(43, 1) + word(41, 1) + endMark,
		"z 0.01s, k 0.02s, [43] 0.03s, r 0.04s",
	},
}

func TestAnnotations(t *testing.T) {
	for name, c := range goodAnnotations {
		t.Run(name, func(t *testing.T) { reader.HasEvents(t, annotated(t, c.file), c.want) })
	}
}

func TestBadAnnotations(t *testing.T) {
	beat := word(normalCode, 50)
	for _, c := range []struct {
		file   string
		reason recording.Reason
		cause  string
	}{
		{"", recording.Truncated, "annotation file r.atr: the annotations break off at byte 0"},
		{beat + beat + "\x00", recording.Truncated, "at byte 5"},
		{beat + word(textCode, 9) + "(A" + endMark, recording.Truncated, "at byte 8"},
		{beat + word(textCode, 300) + endMark, recording.Corrupt, "byte 2: a text claims 300 bytes"},
		{beat + endMark + beat + endMark, recording.Corrupt, "data follows the end mark at byte 2"},
		{definition("## time resolution: 0") + endMark, recording.Corrupt, "time resolution"},
		{definition(definitionsStart) + definition("64 z") + endMark, recording.Corrupt, "lacks its code"},
	} {
		reader.RefusesEvents(t, annotated(t, c.file), c.reason, c.cause)
	}
}

func TestCutAnnotationsAreSalvaged(t *testing.T) {
	var warnings []string
	opt := recording.Options{Reading: recording.Reading{Salvage: true}, Warn: func(w string) { warnings = append(warnings, w) }}
	found, err := reader.Events(t, annotated(t, word(normalCode, 50)+word(rhythmCode, 1)), "", opt)
	if got := bulktest.Spell(found); got != "N 0.5s" || err != nil || len(warnings) != 1 {
		t.Errorf("got %q, the error %v and the warnings %q", got, err, warnings)
	}
}

func TestAnnotators(t *testing.T) {
	path := save(t, files{"r.hea": "r 1 100 1000\n~ 0 1", "r.qrs": word(normalCode, 50) + endMark})
	if found, err := reader.Events(t, path, "qrs", recording.Options{}); len(found) != 1 || len(events.Files(path, "qrs")) != 1 {
		t.Errorf("annotator qrs gave %v and %v", found, err)
	}
	_, err := reader.Events(t, path, "", recording.Options{})
	if !errors.Is(err, events.ErrNoAnnotations) || !strings.Contains(err.Error(), "no file r.atr") || events.Files(path, "") != nil {
		t.Errorf("a missing file gave %v", err)
	}
	if _, err := reader.Events(t, path, "x/../r.qrs", recording.Options{}); err == nil {
		t.Error("an annotator can name another file")
	}
}

func TestLabelFromComment(t *testing.T) {
	path := save(t, files{"r.hea": `r 1 100 3
~ 0 1
# Sex of the child: unknown
#Sex: Female
# Dx: 164889003,59118001
#Rx:
# <age>: 35 <diagnoses>: (none)
#pH    7.14
# persistent atrial fibrillation
`})
	for name, want := range map[string]string{
		"Dx": "164889003,59118001", "sex": "Female", "age": "35", "diagnoses": "(none)", "pH": "7.14",
		"last": "persistent atrial fibrillation", "1": "Sex: Female", "Rx": "", "Hx": "", "D": "", "7": "",
	} {
		warned := false
		record, err := Open(path, recording.Options{Reading: recording.Reading{Label: name}, Warn: func(string) { warned = true }})
		if err != nil {
			t.Fatal(err)
		}
		series, err := record.Read(t.Context(), []int{0})
		if err != nil {
			t.Fatal(err)
		}
		if series[0].Label != want || events.LabelOf(record) != want || warned != (want == "") {
			t.Errorf("%s: got the label %q, want %q; warned: %v", name, series[0].Label, want, warned)
		}
	}
}

func FuzzAnnotations(f *testing.F) {
	for _, c := range goodAnnotations {
		f.Add(c.file)
	}
	f.Fuzz(func(t *testing.T, file string) { reader.EventsSurvive(t, annotated(t, file)) })
}
