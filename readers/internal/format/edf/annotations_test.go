package edf

import (
	"strings"
	"testing"

	"github.com/banana-tda/banana/readers/recording"
)

// annotated returns a file of the given kind with one data record of 0.5 s for each run
// of annotations. In a run, | ends a text, ~ starts a duration and ; ends a list.
func annotated(kind string, runs ...string) []byte {
	marks := strings.NewReplacer("|", textEnd, "~", durationMark, ";", listEnd)
	onsets := make([]string, len(runs))
	for i, run := range runs {
		onsets[i] = marks.Replace(run)
	}
	return usual(discontinuous(onsets...), func(d *draft) { d.kind = kind }).bytes()
}

var goodAnnotations = map[string]struct {
	file []byte
	want string
}{
	"none":           {annotated("EDF+C", "+0", "+0.5"), ""},
	"out of order":   {annotated("EDF+C", "+0||;+0.7|b", "+0.5||;+0~1|a"), "a 0-1s, b 0.7s"},
	"shared onset":   {annotated("EDF+C", "+0||a|µ", "+0.5"), "a 0, µ 0"},
	"late start":     {annotated("EDF+C", "+0.25||;+1|a", "+0.75||;-1|b"), "b -1.25s, a 0.75s"},
	"gap":            {annotated("EDF+D", "+3", "+9||;+9.25|a"), "a 6.25s"},
	"overlap":        {annotated("EDF+D", "+0", "+0.25||a", "+4||b"), "a 0.5s, b 4s"},
	"empty duration": {annotated("EDF+C", "+0||;+1~|a", "+0.5"), "a 1s"},
}

func TestAnnotations(t *testing.T) {
	for name, c := range goodAnnotations {
		t.Run(name, func(t *testing.T) { reader.HasEvents(t, save(t, c.file), c.want) })
	}
}

func TestBadAnnotations(t *testing.T) {
	reader.RefusesEvents(t, save(t, usual().bytes()), recording.Unreadable, "no annotations: the file has no annotation signal")
	for run, cause := range map[string]string{
		"+0.5||;1|a":     "data record 2, from byte 1050: an annotation does not start with its time",
		"+0.5||;+nan|a":  "does not start with its time",
		"+0.5||;+1~-1|a": "no valid duration",
	} {
		reader.RefusesEvents(t, save(t, annotated("EDF+C", "+0", run)), recording.Corrupt, cause)
	}
}

func FuzzAnnotations(f *testing.F) {
	for _, c := range goodAnnotations {
		f.Add(c.file)
	}
	f.Fuzz(func(t *testing.T, file []byte) { reader.EventsSurvive(t, save(t, file)) })
}
