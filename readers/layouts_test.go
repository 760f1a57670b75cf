package readers_test

import (
	"fmt"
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
			reading{}, "#a v [1 3 2] every 86400 s | #b v [7 5 6] every 86400 s", "note: grouped by"},
		{"an id in two spellings", "date,id,v\n2024-01-01,West,1\n2024-01-01,east,7\n2024-01-02,west,3\n2024-01-02,east,5\n2024-01-03,west,2\n2024-01-03,east,6\n",
			reading{}, "#West v [1] | …", "differ only in letter case"},
		{"two columns of ids", "site,kind,t,v\nx,a,0,1\nx,a,1,3\nx,b,0,7\nx,b,1,5\ny,a,0,2\ny,a,1,4\n",
			reading{}, "#x/a v [1 3] | #x/b v [7 5] | #y/a v [2 4]", "note: grouped by"},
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
			reading{}, "v [1 3 2 5 4] every 3600 s", "note: typical year"},
		{"a gap", "time (s),v\n0,1\n0.5,3\n1,2\n1.5,4\n2,1\n9,5\n9.5,2\n", reading{}, "v [1 3 2 4 1 5 2] 2 Hz", "note: 1 gap|long gaps"},
		{"uneven steps", "time (s),v\n0,1\n1,3\n5,2\n5.1,4\n9,1\n20,5\n", reading{}, "v [1 3 2 4 1 5]", "note: no sample rate"},
		{"compact dates", "STN,YYYYMMDD,HH,T\n260,20240131,23,5\n260,20240131,24,3\n260,20240201,1,4\n260,20240201,2,1\n",
			reading{}, "STN [260 260 260 260] every 3600 s | T [5 3 4 1] every 3600 s", ""},
		{"compact stamps", "time,v\n20240101:0000,1\n20240101:0100,3\n20240101:0200,2\n", reading{}, "v [1 3 2] every 3600 s", ""},
		{"intervals", "period;v\n2024-01-01T00:00:00/2024-01-01T00:01:00;1\n2024-01-01T00:01:00/2024-01-01T00:02:00;3\n2024-01-01T00:02:00/2024-01-01T00:03:00;2\n",
			reading{}, "v [1 3 2] every 60 s", ""},
		{"a row of totals", "Month,Day,a,b\n1,1,5,1\n1,2,3,2\n1,3,4,1\nTotals,,12,4\n", reading{}, "a [5 3 4] | b [1 2 1]", "footer"},
		{"the header again", "t,v\n0,1\n1,3\nt,v\n2,2\n3,5\n", reading{}, "v [1 3 2 5]", "note: header comes again"},
		{"a rule below the header", "Year  a  b\n============\n2001  1  7\n2002  3  5\n", reading{}, "a [1 3] | b [7 5]", ""},
		{"a header that is too short", "Date,a,b\n2024-01,1,2,3\n2024-02,4,5,6\n", reading{}, "", "--header-line 1"},
		{"the flag for that", "Date,a,b\n2024-01,1,2,3\n2024-02,4,5,6\n", reading{HeaderLine: 1}, "a [1 4] | b [2 5] | [3 6]", ""},
		{"names in a comment", "# Sampling Rate (Hz):= 100.00\n# Labels:= x\ty\n1\t7\n3\t5\n2\t6\n", reading{}, "x [1 3 2] 100 Hz | y [7 5 6] 100 Hz", ""},
		{"rows of settings", "Name:,a,b\nGroup:,0,1\nSample rate:,1,1\n\n2024-01-01 00:00:00,1,7\n2024-01-01 00:00:01,3,5\n2024-01-01 00:00:02,2,6\n2024-01-01 00:00:03,2,4\n",
			reading{}, "a [1 3 2 2] 1 Hz | b [7 5 6 4] 1 Hz", "note: above the table"},
		{"an epoch", "Epoch Period (hh:mm:ss) 00:00:15\n----------\n4,7,1\n3,5,2\n", reading{}, "[4 3] every 15 s | …", "note: above the table"},
		{"marked samples", "A\n01-Jan-2024\n12:00\n 4 \n30\nV1\nX\n3\n9 M\n5\n", reading{}, "[3 9 5]", "note: preamble"},
		{"metadata as numbers", "1700000000\n" + lines(30, func(i int) string { return fmt.Sprint(wiggle(i)) }), reading{}, "31 from …", "--lines 2:"},
		{"rails are no markers", "v\n" + lines(40, func(i int) string { return fmt.Sprint(min(i*i%41*900, 32767)) }), reading{}, "v 40 from 0 to 32767", ""},
		{"stray rows", "t,v\n" + lines(30, func(i int) string { return fmt.Sprint(i, ",", wiggle(i)) }) + "reset\n30,11\n", reading{}, "", "--salvage"},
		{"the flag for those", "t,v\n0,1\n1,3\nreset\n2,2\n", reading{Salvage: true}, "v [1 3 2]", "left out 1 row"},
		{"a signal called Time", "Year,Time\n2001,9.6\n2002,9.9\n2003,9.8\n2004,9.7\n", reading{}, "Time [9.6 9.9 9.8 9.7] every 3.1536e+07 s", ""},
		{"a total below a long table", "id,date,v\na,2024-01-13,1\na,2024-01-14,3\nb,2024-01-13,7\nb,2024-01-14,5\nTotal,,16\n",
			reading{}, "#a v [1 3] | #b v [7 5]", "footer"},
		{"the first of each month", "date,v\n" + lines(24, func(i int) string { return fmt.Sprintf("1/%d/%d,%d", 1+i%12, 2021+i/12, wiggle(i)) }),
			reading{}, "v 24 from 10 to 14 every 2628000 s", ""},
		{"a sentence", "She was born in 1926 and came to the throne in 1952\n", reading{}, "", "not recognizably a table"},
		{"one id and a repeated header", "id,time,v\na,0,1\na,1,3\na,2,2\nid,time,v\na,3,5\n", reading{}, "v [1 3 2 5]", "note: header comes again"},
		{"falling years, with a gap in one group", "id,year,v\nb,2020,1\nb,2017,3\nb,2016,2\n" + lines(30, func(i int) string { return fmt.Sprint("a,", 2020-i, ",", wiggle(i)) }),
			reading{}, "#b v [2 3 1] | #a v 30 from …", "note: reversed"},
		{"months by name", "Year,Month,v\n2020,Nov,1\n2020,Dec,3\n2021,Jan,2\n2021,Feb,5\n", reading{}, "v [1 3 2 5] every 2652000 s", ""},
		{"a date and a time of day", "day,at,v\n2024-01-02,00:00:00,2\n2024-01-01,23:00:00,3\n2024-01-02,01:00:00,5\n2024-01-01,22:00:00,1\n",
			reading{Time: "at"}, "v [1 3 2 5] every 3600 s", "note: sorted"},
		{"a falling time with uneven steps", "timestamp,v\n1700000900,1\n1700000310,3\n1700000300,2\n1700000000,5\n", reading{}, "v [1 3 2 5]", "--time timestamp sorts"},
		{"a falling time with equal steps", "timestamp,v\n1700000900,1\n1700000600,3\n1700000300,2\n1700000000,5\n", reading{}, "v [5 2 3 1] every 300 s", "note: reversed"},
		{"names of temperatures", "day,tmin,t (°C)\n2024-01-01,3,5\n2024-01-02,4,6\n2024-01-03,5,9\n", reading{}, "tmin [3 4 5] every 86400 s | t (°C) [5 6 9] every 86400 s", ""},
		{"a counter in two columns", lines(24, func(i int) string { return fmt.Sprint(7+i/6, " ", i%6, " ", wiggle(i), ".5") }), reading{}, "…", "--group-by 0"},
		{"ids that take turns", "date,depth,v\n" + lines(12, func(i int) string { return fmt.Sprintf("2024-01-%02d,%d,%d.5", 13+i/3, 5*(i%3), i*i) }),
			reading{}, "…", "--group-by depth"},
		{"a ramp among the series", "v,x\n" + lines(30, func(i int) string { return fmt.Sprint(wiggle(i), ",", float64(i)/4) }), reading{}, "…", "--time x"},
		{"the time in another unit", "time (s),v,x\n" + lines(30, func(i int) string { return fmt.Sprint(i, ",", wiggle(i), ",", 250*i) }),
			reading{}, "v 30 from 10 to 14 1 Hz", ""},
		{"a clock of whole seconds", "time,v\n" + lines(200, func(i int) string { return fmt.Sprintf("2024-01-01 10:00:%02d,%d", (i+3)/8, wiggle(i)) }),
			reading{}, "v 200 from 10 to 14 8 Hz", ""},
		{"a header two lines up", "a b c\nremark\n1.5 7 3\n0.5 5 4\n", reading{}, "…", "--header-line 1"},
		{"joined files without a time", "a,b\n3,1\n1,5\n2,2\na,b\n4,1\n", reading{}, "a [3 1 2 4] | b [1 5 2 1]", "--lines :4"},
		{"two rates in the preamble", "# Sample rate: 100 Hz\n# Sample rate: 25 Hz\nv\n3\n1\n", reading{}, "v [3 1] 100 Hz", "both 100 Hz and 25 Hz"},
		{"empty lines in one column", "v\n3\n1\n\n2\n", reading{}, "v [3 1 2]", "1 line with nothing"},
		{"an empty line after each value", "v\n3\n\n1\n\n2\n\n", reading{}, "v [3 1 2]", ""},
		{"values below a limit", "date,v\n2024-01-01,<0.8\n2024-01-02,<0.5\n2024-01-03,<0.8\n2024-01-04,2\n", reading{}, "v fails", `3 cells that are not numbers, the first in line 2 ("<0.8")`},
		{"a stray cell in a row", "a,1.5,x,0.5,2.5\nb,4.5,3.5,6.5,1\n", reading{SeriesIn: "rows", StrayCells: "missing"}, "#a [1.5 NaN 0.5 2.5] | #b [4.5 3.5 6.5 1]", "note: 1 cell"},
		{"a grid with sums, newest first", "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec,Sum\n" +
			lines(3, func(i int) string { return fmt.Sprint(2020-i, strings.Repeat(fmt.Sprint(",", wiggle(i)), 12), ",500") }),
			reading{SeriesIn: "grid"}, "36 from 10 to 14 every 2628000 s", "note: reversed"},
		{"a grid with a short last row", "3 9 5\n7 1 8\n4 6 2\n5\n", reading{SeriesIn: "grid"}, "12 from 1 to 9", ""},
		{"a second clock with one slip", "date,v,Device Time\n" + lines(60, func(i int) string {
			return fmt.Sprintf("2024-01-01 10:00:%02d,%d,%d", i, wiggle(i), 500+i*i%3481)
		}), reading{}, "v 60 from 10 to 14 1 Hz", ""},
		{"a signal that is named like a time", "v,Reaction Time\n1,300\n3,320\n2,310\n", reading{}, "v [1 3 2] | Reaction Time [300 320 310]", ""},
		{"days beside months", "Day,,date,v\nJan,28,2024-01-29,1\n,29,2024-01-30,3\n,30,2024-01-31,2\n,31,2024-02-01,5\n",
			reading{}, "v [1 3 2 5] every 86400 s", ""},
		{"counts beside months", "Jan,3,7\nFeb,4,5\nMar,8,6\nApr,9,1\n", reading{}, "[3 4 8 9] | [7 5 6 1]", ""},
		{"settings above one column", "Gain: 2.5\nOffset: 0.5\n3\n1\n2\n", reading{}, "", "--lines 3:"},
		{"a date and a time as numbers", "v,Date,Time\n1,20240131,235956\n3,20240131,235958\n2,20240201,0\n5,20240201,2\n", reading{}, "v [1 3 2 5] every 2 s", ""},
		{"times as in file names", "at,v\n2024-01-01-10-00-20,1\n2024-01-01_10-00-10,3\n2024-01-01 10.00.00,2\n", reading{}, "v [2 3 1] every 10 s", "note: reversed"},
		{"a byte-order mark on each line", lines(3, func(i int) string { return fmt.Sprintf("\ufeff\"2024-01-01 10:00:0%d\",%d", i, wiggle(i)) }), reading{}, "[10 11 14] 1 Hz", ""},
		{"a time in an unknown spelling", "time,v\n0h 3m,1\n0h 2m,3\n0h 1m,2\n", reading{}, "v [1 3 2]", "--time none"},
		{"the flag for that time", "time,v\n0h 3m,1\n0h 2m,3\n0h 1m,2\n", reading{Time: "none"}, "v [1 3 2]", ""},
		{"words under the name of a time", "time,v\nlunch,1\ndinner,3\nlunch,2\n", reading{}, "v [1 3 2]", ""},
		{"laps", "time (s),v,id\n0,1,1\n1,3,1\n2,2,1\n3,5,2\n4,4,2\n5,6,2\n", reading{}, "v [1 3 2 5 4 6] 1 Hz", ""},
		{"subjects in turn", "time (s),v,id\n0,1,1\n1,3,1\n2,2,1\n93,5,2\n94,4,2\n95,6,2\n", reading{}, "v [1 3 2 5 4 6] 1 Hz", "--group-by id|long gaps"},
		{"a column of nothing but markers", "v,depth\n1,-999\n3,-999\n2,-999\n", reading{}, "v [1 3 2] | depth [-999 -999 -999]", ""},
		{"a short header that stands apart", "a,b,c\n\n3,1,4,1\n1,5,9,2\n", reading{}, "…", "--header-line 1"},
		{"a title with commas", "Lab 2, Oslo, 2024\n\n3,1,4,1\n1,5,9,2\n", reading{}, "[3 1] | …", ""},
		{"a first row far below the others", "1\n" + lines(30, func(i int) string { return fmt.Sprint(1_000_000 + wiggle(i)) }), reading{}, "31 from …", "--lines 2:"},
		{"small tables in the preamble", "1,2,3,4\n5,6\nLaps\n7\n8\nData\n" + lines(30, func(i int) string { return fmt.Sprint(wiggle(i), ",", wiggle(i+1), ".5") }),
			reading{}, "", "--lines 7:"},
		{"names that overflow", "a,b,c,d\n,,,low\n,,,or high\n3,1,4,1\n1,5,9,2\n", reading{}, "a [3 1] | b [1 5] | c [4 9] | d [1 2]", ""},
		{"a title between two rows of words", "w,x,y,z\nRun A,,,\na,b,c,d\n3,1,4,1\n1,5,9,2\n", reading{}, "a [3 1] | b [1 5] | c [4 9] | d [1 2]", ""},
		{"numbered channels above units", "x-axis,1,2\nsecond,Volt,Volt\n0,3,1\n0.5,1,5\n1,2,2\n", reading{}, "1 (Volt) [3 1 2] 2 Hz | 2 (Volt) [1 5 2] 2 Hz", ""},
		{"a setting above names", "Inputs,1,2\nx,a,b\n4,3,1\n0,1,5\n", reading{}, "x [4 0] | a [3 1] | b [1 5]", ""},
		{"seconds and their fraction", "secs,nsecs,v\n1700000000,900,1\n1700000001,300,3\n1700000002,700,2\n", reading{}, "v [1 3 2] 1 Hz", ""},
		{"a duration beside the seconds", "seconds,delay_microseconds\n1700000000,900\n1700000001,300\n1700000002,700\n", reading{}, "delay_microseconds [900 300 700] 1 Hz", ""},
		{"stored less often than sampled", "# Sample rate: 10 Hz\ndate,v\n2024-01-01 10:00:00,1\n2024-01-01 10:00:01,3\n2024-01-01 10:00:02,2\n",
			reading{}, "v [1 3 2] 1 Hz", "note: states 10 Hz"},
		{"numbers against a stated rate", "# Sample rate: 10 Hz\ntime (s),v\n0,1\n1,3\n2,2\n", reading{}, "v [1 3 2] 1 Hz", "states 10 Hz"},
		{"long blocks with titles", "x,v\n" + strings.Repeat(lines(1200, func(i int) string { return fmt.Sprint(i, ",", wiggle(i)) })+"Next signal\n", 3),
			reading{}, "", "--lines :1201"},
		{"names with a separator of their own", "ms speed watts\n\n5,1,7\n3,3,5\n4,2,6\n", reading{}, "[5 3 4] | …", "--header-line 1"},
		{"the flag for those names", "ms;speed;watts\n5,1,7\n3,3,5\n4,2,6\n", reading{HeaderLine: 1, Time: "none"}, "ms [5 3 4] | speed [1 3 2] | watts [7 5 6]", ""},
		{"names for the first of many columns", "a b c d e f g h i\n" + lines(3, func(i int) string { return strings.Repeat("7,", 29) + fmt.Sprint(wiggle(i)) }),
			reading{SeriesIn: "columns"}, "…", "--header-line 1"},
		{"a title is no header", "Readings of Monday\n5,1,7\n3,3,5\n4,2,6\n", reading{}, "[5 3 4] | …", "note: above the table"},
		{"hundredths of a second", "time,v\n00:00:25,1\n00:00:50,3\n00:00:75,2\n00:01:00,5\n", reading{}, "v [1 3 2 5]", "hundredths"},
		{"the rate for those", "# Sample rate: 4 Hz\ntime,v\n00:00:50,3\n00:00:75,2\n00:01:00,5\n", reading{}, "v [3 2 5] 4 Hz", ""},
		{"minutes that start again", "time,v\n59:57:00,1\n59:58:00,3\n59:59:00,2\n00:00:00,5\n", reading{}, "v [1 3 2 5]", "hundredths"},
		{"hours that go on", "time,v\n59:57:00,1\n59:58:00,3\n59:59:00,2\n60:00:00,5\n", reading{}, "v [1 3 2 5] every 60 s", ""},
		{"a header padded with NUL bytes", "a,b" + strings.Repeat("\x00", 9000) + "\n3,7\n1,5\n2,6\n", reading{}, "a [3 1 2] | b [7 5 6]", ""},
		{"rows lost below the header", "a,b" + strings.Repeat("\x00", 99) + "9,9\n3,7\n1,5\n2,6\n", reading{}, "a [3 1 2] | b [7 5 6]", "lost rows"},
		{"NUL bytes in place of digits", "a,b\n3,7\n1,5\x00\n2,6\n" + strings.Repeat("4,4\n", 9), reading{}, "a 12 from 1 to 4 | b fails", "line 3"},
		{"series that follow each other", "Points:\t12\t10\nGain:\t2\t2\n" + lines(22, func(i int) string { return fmt.Sprint(wiggle(i)) }),
			reading{}, "", "--lines 3:14; for series 2, pass --lines 15:24"},
		{"the length of one series", "Points:\t22\nv\n" + lines(22, func(i int) string { return fmt.Sprint(wiggle(i)) }), reading{}, "v 22 from 10 to 14", ""},
		{"keys and values", "[Infos]\nA=1\nB=2,3\nC=4,5\nD=6,7\n", reading{}, "", "not recognizably a table"},
	} {
		t.Run(c.name, func(t *testing.T) {
			tree(t, map[string]string{"a.csv": c.content})
			accountOf(t, "a.csv", readers.Options{Reading: c.reading}).check(t, c.series, c.notes)
		})
	}
}

func TestShortTableBelowManySettings(t *testing.T) {
	settings := strings.Repeat("GAIN\tauto\t2\tsetting\nMODE\tauto\n", 10)
	tree(t, map[string]string{"a.dta": settings + "a\tb\tc\n3\t7\t1\n1\t5\t4\n2\t6\t2\n", "b.dta": strings.Repeat("MODE\tauto\n", 20) + "3\t7\t1\n1\t5\t4\n"})
	accountOf(t, "a.dta", readers.Options{}).check(t, "", "from line 22 on; to read those rows, pass --lines 21:")
	accountOf(t, "a.dta", readers.Options{Reading: reading{Lines: "21:"}}).check(t, "a [3 1 2] | b [7 5 6] | c [1 4 2]", "")
	accountOf(t, "b.dta", readers.Options{}).check(t, "", "not recognizably a table; if some")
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
