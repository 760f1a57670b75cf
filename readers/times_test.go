package readers_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/banana-tda/banana/readers"
)

// All tables in this file are synthetic.

// describeSignals returns a text for each signal of a table, joined by semicolons.
func describeSignals(t *testing.T, path string, opt readers.Options, describe func(readers.Series) string) string {
	t.Helper()
	a := accountOf(t, path, opt)
	var texts []string
	for _, s := range a.all {
		if s.Aside == "" {
			texts = append(texts, strings.TrimSpace(s.Group+" "+describe(s)))
		}
	}
	if len(texts) == 0 {
		return strings.Join(a.warnings, "; ")
	}
	return strings.Join(texts, "; ")
}

func timesText(s readers.Series) string {
	if s.Times.Start.IsZero() {
		return fmt.Sprint(s.Times.Seconds)
	}
	return fmt.Sprint(s.Times.Start.Format(time.RFC3339Nano), " ", s.Times.Seconds)
}

func TestTimesOfTables(t *testing.T) {
	const day = "2024-03-01 "
	for name, c := range map[string]struct {
		content string
		reading reading
		want    string
	}{
		"uneven dates": {
			content: "when,v\n" + day + "10:00:00.01,3\n" + day + "10:00:00.02,1\n" + day + "10:01:00.01,4\n",
			want:    "2024-03-01T10:00:00.01Z [0 0.01 60]",
		},
		"a zone": {
			content: "when,v\n2024-03-01T10:00:00+02:00,3\n2024-03-01T10:00:05+02:00,1\n",
			want:    "2024-03-01T08:00:00Z [0 5]",
		},
		"the newest row first": {
			content: "when,v\n2024-03-04,3\n2024-03-02,1\n2024-03-01,4\n",
			want:    "2024-03-01T00:00:00Z [0 86400 259200]",
		},
		"sorted rows": {
			content: "time_ms,v\n30,3\n10,1\n70,4\n", reading: reading{Time: "0"},
			want: "[0 0.02 0.06]",
		},
		"a time for each packet": {
			content: "time (s),v\n,9\n1,3\n,1\n2,4\n,1\n4,5\n,9\n",
			want:    "[0 0.75 1.25 1.75 2.75 3.75 4.5]",
		},
		"milliseconds since 1970": {
			content: "timestamp,v\n1709287200000,3\n1709287200250,1\n1709287207000,4\n",
			want:    "2024-03-01T10:00:00Z [0 0.25 7]",
		},
		"times of day": {
			content: "time,v\n23:59:58,3\n23:59:59,1\n00:00:00,4\n00:00:03,1\n",
			want:    "[0 1 2 5]",
		},
		"a calendar": {
			content: "year,month,v\n2024,1,3\n2024,2,1\n2024,3,4\n",
			want:    "2024-01-01T00:00:00Z [0 2.6784e+06 5.184e+06]",
		},
		"groups": {
			content: "id,when,v\na," + day + "10:00:00,3\nb," + day + "11:00:00,1\na," + day + "10:00:02,4\nb," + day + "11:00:07,1\n",
			reading: reading{GroupBy: "id"},
			want:    "a 2024-03-01T10:00:00Z [0 2]; b 2024-03-01T11:00:00Z [0 7]",
		},
		"a series a row": {
			content: "name,2024-03-01,2024-03-02,2024-03-03,2024-03-05\na,3,1,4,1\nb,5,9,2,\n",
			want:    "a 2024-03-01T00:00:00Z [0 86400 172800 345600]; b 2024-03-01T00:00:00Z [0 86400 172800]",
		},
		"a series a row, by a setting": {
			content: "name,2024-03-01,2024-03-02,2024-03-03,2024-03-05\na,3,1,4,1\nb,5,9,2,6\n", reading: reading{SeriesIn: "rows"},
			want: "a 2024-03-01T00:00:00Z [0 86400 172800 345600]; b 2024-03-01T00:00:00Z [0 86400 172800 345600]",
		},
		"no unit":        {content: "time,v\n0,3\n2,1\n7,4\n", want: "[]"},
		"doubtful dates": {content: "when,v\n01/02/2024,3\n01/03/2024,1\n01/04/2024,4\n", want: "[]"},
		"no time wanted": {content: "when,v\n2024-03-01,3\n2024-03-02,1\n", reading: reading{Time: "none"}, want: "[]"},
	} {
		opt := readers.Options{Times: true, Reading: c.reading}
		if got := describeSignals(t, writeTable(t, t.TempDir(), c.content), opt, timesText); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}

func TestTheStartNeedsNoOption(t *testing.T) {
	dir := t.TempDir()
	tsf := filepath.Join(dir, "a.tsf")
	const header = "@relation a\n@attribute series_name string\n@attribute start_timestamp date\n@frequency daily\n@data\n"
	if err := os.WriteFile(tsf, []byte(header+"T1:2024-03-01 10-00-00:3,1,4\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		writeTable(t, dir, "when,v\n2024-03-01,3\n2024-03-02,1\n"): "2024-03-01T00:00:00Z []",
		tsf: "T1 2024-03-01T10:00:00Z []",
	} {
		if got := describeSignals(t, path, readers.Options{}, timesText); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTimesOfLiveTables(t *testing.T) {
	const day = "2024-03-01 "
	for _, c := range []struct{ content, groupBy, want string }{
		{
			"id,when,v\na," + day + "10:00:00,3\nb," + day + "11:00:00,1\na," + day + "10:00:02,4\nb," + day + "11:00:07,1\n", "id",
			"2024-03-01T10:00:00Z [0]; 2024-03-01T11:00:00Z [0]; 2024-03-01T10:00:00Z [2]; 2024-03-01T11:00:00Z [7]",
		},
		{"time,v\n23:59:58,3\n23:59:59,1\n00:00:00,4\n,2\n00:00:03,1\n", "", "[0]; [1]; [2]; []; [5]"},
	} {
		var got []string
		opt := readers.Options{Times: true, Reading: reading{GroupBy: c.groupBy}}
		for batch, err := range readers.Live(t.Context(), strings.NewReader(c.content), 2, opt) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, timesText(batch[len(batch)-1]))
		}
		if got := strings.Join(got, "; "); got != c.want {
			t.Errorf("got %s\nwant %s", got, c.want)
		}
	}
}

func TestRunsOfAColumn(t *testing.T) {
	for name, c := range map[string]struct {
		content string
		reading reading
		want    string
	}{
		"words":   {content: "state,v\nrest,3\nrest,1\n,4\nnone,1\nrest,5\n", want: "[{0 2 rest} {3 4 none} {4 5 rest}]"},
		"numbers": {content: "v,state\n3,1\n1,1.0\n4,NaN\n1,2.5\n5,2.5\n", want: "[{0 2 1} {3 5 2.5}]"},
		"words that would be ids": {
			content: "state,time,v\na,0,3\na,1,1\na,2,4\nb,0,1\nb,1,5\nb,2,9\n",
			want:    "[{0 3 a} {3 6 b}]",
		},
		"reversed rows": {content: "when,state,v\n2024-03-03,b,3\n2024-03-02,a,1\n2024-03-01,a,4\n", want: "[{0 2 a} {2 3 b}]"},
		"groups": {
			content: "id,time,state,v\np,0,a,3\nq,0,b,1\np,1,a,4\nq,1,a,1\np,2,b,5\nq,2,a,9\n",
			want:    "p [{0 2 a} {2 3 b}]; q [{0 1 b} {1 3 a}]",
		},
		"a grid":         {content: "state,x,y\na,3,1\nb,4,1\nb,2,9\n", reading: reading{SeriesIn: "grid"}, want: "[{0 2 a} {2 6 b}]"},
		"no such column": {content: "u,v\n3,1\n1,4\n", want: `there is no column "state" for --events; the table has 0 (u), 1 (v)`},
		"a series a row": {content: "state,1,2\na,3,1\n", reading: reading{SeriesIn: "rows"}, want: "each row is a series, so no column can give its --events"},
	} {
		opt := readers.Options{RunsOf: "state", Reading: c.reading}
		got := describeSignals(t, writeTable(t, t.TempDir(), c.content), opt, func(s readers.Series) string { return fmt.Sprint(s.Runs) })
		if !strings.HasSuffix(got, c.want) || strings.Count(got, "[") != strings.Count(c.want, "[") {
			t.Errorf("%s:\n got %s\nwant %s", name, got, c.want)
		}
	}
}
