package readers_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/readers"
)

// lines returns a line for each number below n.
func lines(n int, line func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}

func wiggle(i int) int { return 10 + i*i%7 }

// The tables are synthetic. Most stand for a kind that a real export showed.
func TestLayouts(t *testing.T) {
	for _, c := range []struct {
		name, content string
		reading       reading
		series, notes string
	}{
		{"interleaved ids", "date,id,v\n2024-01-01,a,1\n2024-01-01,b,7\n2024-01-02,a,3\n2024-01-02,b,5\n2024-01-03,a,2\n2024-01-03,b,6\n",
			reading{}, "#a v [1 3 2] every 86400 s | #b v [7 5 6] every 86400 s", "grouped by"},
		{"two columns of ids", "site,kind,t,v\nx,a,0,1\nx,a,1,3\nx,b,0,7\nx,b,1,5\ny,a,0,2\ny,a,1,4\n",
			reading{}, "#x/a v [1 3] | #x/b v [7 5] | #y/a v [2 4]", "grouped by"},
		{"a class is no id", "date,sky,v\n2024-01-01,sun,1\n2024-01-02,sun,7\n2024-01-03,rain,3\n2024-01-04,rain,5\n",
			reading{}, "v [1 7 3 5] every 86400 s", ""},
		{"no groups", "id,t,v\na,0,1\na,1,3\nb,0,7\nb,1,5\n", reading{GroupBy: "none", Time: "none"}, "v [1 3 7 5]", ""},
		{"a label for each group", "id,t,class,v\na,0,x,1\na,1,x,3\nb,0,y,7\nb,1,y,5\n",
			reading{GroupBy: "id", Label: "class"}, "#a <x> v [1 3] | #b <y> v [7 5]", ""},
		{"a label at the end of each row", "1.5,2.5,0.5,a\n4.5,3.5,6.5,b\n",
			reading{SeriesIn: "rows", Label: "last"}, "#0 <a> [1.5 2.5 0.5] | #1 <b> [4.5 3.5 6.5]", ""},
		{"day or month", "date,v\n01/03/2024,1\n02/01/2024,3\n03/02/2024,2\n01/02/2024,5\n", reading{}, "v [1 3 2 5]", "the day or the month first"},
		{"midnight", "time,v\n23:59:58,1\n23:59:59,3\n00:00:00,2\n00:00:01,5\n", reading{}, "v [1 3 2 5] 1 Hz", ""},
		{"a typical year", "time,v\n1996-01-31 22:00,1\n1996-01-31 23:00,3\n1988-02-01 00:00,2\n1988-02-01 01:00,5\n1988-02-01 02:00,4\n",
			reading{}, "v [1 3 2 5 4] every 3600 s", "typical year"},
		{"a gap", "time (s),v\n0,1\n0.5,3\n1,2\n1.5,4\n2,1\n9,5\n9.5,2\n", reading{}, "v [1 3 2 4 1 5 2] 2 Hz", "1 gap"},
		{"uneven steps", "time (s),v\n0,1\n1,3\n5,2\n5.1,4\n9,1\n20,5\n", reading{}, "v [1 3 2 4 1 5]", "no sample rate"},
		{"compact dates", "STN,YYYYMMDD,HH,T\n260,20240131,23,5\n260,20240131,24,3\n260,20240201,1,4\n260,20240201,2,1\n",
			reading{}, "STN [260 260 260 260] every 3600 s | T [5 3 4 1] every 3600 s", ""},
		{"compact stamps", "time,v\n20240101:0000,1\n20240101:0100,3\n20240101:0200,2\n", reading{}, "v [1 3 2] every 3600 s", ""},
		{"intervals", "period;v\n2024-01-01T00:00:00/2024-01-01T00:01:00;1\n2024-01-01T00:01:00/2024-01-01T00:02:00;3\n2024-01-01T00:02:00/2024-01-01T00:03:00;2\n",
			reading{}, "v [1 3 2] every 60 s", ""},
		{"a row of totals", "Month,Day,a,b\n1,1,5,1\n1,2,3,2\n1,3,4,1\nTotals,,12,4\n", reading{}, "a [5 3 4] | b [1 2 1]", "footer"},
		{"the header again", "t,v\n0,1\n1,3\nt,v\n2,2\n3,5\n", reading{}, "v [1 3 2 5]", "header comes again"},
		{"a rule below the header", "Year  a  b\n============\n2001  1  7\n2002  3  5\n", reading{}, "a [1 3] | b [7 5]", ""},
		{"a header that is too short", "Date,a,b\n2024-01,1,2,3\n2024-02,4,5,6\n", reading{}, "", "--header-line 1"},
		{"the flag for that", "Date,a,b\n2024-01,1,2,3\n2024-02,4,5,6\n", reading{HeaderLine: 1}, "a [1 4] | b [2 5] | [3 6]", ""},
		{"names in a comment", "# Sampling Rate (Hz):= 100.00\n# Labels:= x\ty\n1\t7\n3\t5\n2\t6\n", reading{}, "x [1 3 2] 100 Hz | y [7 5 6] 100 Hz", ""},
		{"rows of settings", "Name:,a,b\nGroup:,0,1\nSample rate:,1,1\n\n2024-01-01 00:00:00,1,7\n2024-01-01 00:00:01,3,5\n2024-01-01 00:00:02,2,6\n2024-01-01 00:00:03,2,4\n",
			reading{}, "a [1 3 2 2] 1 Hz | b [7 5 6 4] 1 Hz", "above the table"},
		{"an epoch", "Epoch Period (hh:mm:ss) 00:00:15\n----------\n4,7,1\n3,5,2\n", reading{}, "[4 3] every 15 s | …", "above the table"},
		{"marked samples", "A\n01-Jan-2024\n12:00\n 4 \n30\nV1\nX\n3\n9 M\n5\n", reading{}, "[3 9 5]", "preamble"},
		{"metadata as numbers", "1700000000\n" + lines(30, func(i int) string { return fmt.Sprint(wiggle(i)) }), reading{}, "31 from …", "--lines 2:"},
		{"rails are no markers", "v\n" + lines(40, func(i int) string { return fmt.Sprint(min(i*i%41*900, 32767)) }), reading{}, "v 40 from 0 to 32767", ""},
		{"stray rows", "t,v\n" + lines(30, func(i int) string { return fmt.Sprint(i, ",", wiggle(i)) }) + "reset\n30,11\n", reading{}, "", "--salvage"},
		{"the flag for those", "t,v\n0,1\n1,3\nreset\n2,2\n", reading{Salvage: true}, "v [1 3 2]", "passed over"},
		{"keys and values", "[Infos]\nA=1\nB=2,3\nC=4,5\nD=6,7\n", reading{}, "", "not recognizably a table"},
	} {
		t.Run(c.name, func(t *testing.T) {
			tree(t, map[string]string{"a.csv": c.content})
			accountOf(t, "a.csv", readers.Options{Reading: c.reading}).check(t, c.series, c.notes)
		})
	}
}

func TestLongTableIsTheSameInLittleMemory(t *testing.T) {
	const ids, steps = 50, 200
	tree(t, map[string]string{"a.csv": "id,t,v\n" + lines(ids*steps, func(i int) string { return fmt.Sprintf("s%d,%d,%d", i%ids, i/ids, i*i%1009) })})
	whole, parted := accountOf(t, "a.csv", readers.Options{}), accountOf(t, "a.csv", readers.Options{MaxMemory: 100_000})
	if len(whole.series) != ids || !slices.Equal(whole.series, parted.series) {
		t.Errorf("%d series, and in parts %d: %s", len(whole.series), len(parted.series), parted.notes)
	}
}

func TestRowOfAMillionSamples(t *testing.T) {
	row := strings.Repeat("1.5,2.5,", 500_000) + "3\n"
	tree(t, map[string]string{"a.csv": row + row})
	accountOf(t, "a.csv", readers.Options{Reading: reading{SeriesIn: "rows"}}).check(t, "#0 1000001 from 1.5 to 3 | #1 1000001 from 1.5 to 3", "")
}

func TestSalvageReadsWhatIsWhole(t *testing.T) {
	all := specimens(t)
	for _, name := range []string{"wav", "flac", "npy", "table"} {
		s := all[name]
		tree(t, map[string]string{s.name: s.content[:len(s.content)*3/4]})
		var warning string
		record, err := open(t, s.name)("", readers.Options{Reading: reading{Salvage: true}, Warn: func(m string) { warning = m }})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		series, err := record.Read(t.Context(), []int{0})
		if err != nil || !strings.Contains(warning, "the part that is whole") {
			t.Fatalf("%s: got %v, and the warning %q", name, err, warning)
		}
		got := &series[0].Samples
		if n := got.Len(); n < len(signal())/2 || n >= len(signal()) || got.At(n-1) != float64(signal()[n-1])*s.scale {
			t.Errorf("%s: %d samples, of which the last is %v", name, n, got.At(n-1))
		}
	}
}
