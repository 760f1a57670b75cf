package table

import (
	"fmt"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

var reader = bulktest.Reader(Open)

func write(t testing.TB, content string) string {
	return bulktest.Write(t, t.TempDir(), "table.csv", content)
}

func readAll(t testing.TB, path string, opt recording.Options) ([]recording.Series, error) {
	record, err := Open(path, opt)
	if err != nil {
		return nil, err
	}
	var wanted []int
	for _, c := range record.Header().Channels {
		wanted = append(wanted, c.Index)
	}
	return record.Read(t.Context(), wanted)
}

// describe spells what is read from a table: name/unit[values] for a series,
// (name) for a column set aside, and !reason for a fault. Long series are counted.
func describe(t *testing.T, content string, text recording.TextOptions) (result, messages string) {
	var said, parts []string
	series, err := readAll(t, write(t, content), recording.Options{Text: text, Note: func(n recording.Note) { said = append(said, plain.WithFlags(n.Err)) }})
	if err != nil {
		return "!" + string(problem.ReasonOf(err)), plain.WithFlags(err)
	}
	for _, s := range series {
		name := strings.TrimSuffix(s.Name+"/"+s.Unit, "/")
		switch n := s.Samples.Len(); {
		case s.Aside != "":
			parts = append(parts, "("+name+")")
		case s.Err != nil:
			parts, said = append(parts, name+"!"+string(problem.ReasonOf(s.Err))), append(said, plain.WithFlags(s.Err))
		case n > 8:
			parts = append(parts, fmt.Sprintf("%s[%d ending %v]", name, n, s.Samples.At(n-1)))
		default:
			parts = append(parts, fmt.Sprint(name, s.Samples.Float64))
		}
	}
	return strings.Join(parts, " "), strings.Join(said, "; ")
}

// An example is a table, its description, and a part of the warnings and errors
// that it must give; if that is empty, it must give none.
type example struct{ name, content, want, says string }

func check(t *testing.T, opt recording.TextOptions, examples []example) {
	t.Helper()
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			got, messages := describe(t, e.content, opt)
			if got != e.want || !strings.Contains(messages, e.says) || e.says == "" && messages != "" {
				t.Errorf("%.80q\n got %s, saying %q\nwant %s, saying %q", e.content, got, messages, e.want, e.says)
			}
		})
	}
}

var detected recording.TextOptions

// numbered repeats a format with the numbers from 0 to n-1.
func numbered(format string, n int) string {
	var b strings.Builder
	for i := range n {
		fmt.Fprintf(&b, format, i)
	}
	return b.String()
}

const ab = "a[3 1.5] b[-2 4]"

var separatorExamples = []example{
	{"comma", "a,b\n3,-2\n1.5,4\n", ab, ""},
	{"semicolon", "a;b\n3;-2\n1.5;4\n", ab, ""},
	{"tab", "a\tb\n3\t-2\n1.5\t4\n", ab, ""},
	{"bar", "a|b\n3|-2\n1.5|4\n", ab, ""},
	{"aligned", "    a   b\n    3  -2 \n  1.5   4\n", ab, ""},
	{"aligned with tabs", "a\tb\n3\t\t-2\n1.5\t4\n", ab, ""},
	{"comma and space", "a, b\n3, -2\n1.5, 4\n", ab, ""},
	{"comma and tab", "a,\tb\n3,\t-2\n1.5,\t4\n", ab, ""},
	{"CRLF", "a,b\r\n3,-2\r\n1.5,4\r\n", ab, ""},
	{"CR", "a,b\r3,-2\r1.5,4", ab, ""},
	{"CR CR LF", "a,b\r\r\n3,-2\r\r\n1.5,4\r\r\n\x1a", ab, ""},
	{"trailing separators", "a,b\n3,-2,\n1.5,4,\n", ab, ""},
	{"trailing separators in the header", "a,b,,\n3,-2\n1.5,4\n", ab, ""},
	{"hint for Excel", "sep=;\na;b\n3;-2\n1,5;4\n", ab, ""},
	{"quotes", "\"a\",\"b\"\n\"3\", \"-2\"\n\"1.5\",\"4\"\n", ab, ""},
	{"quoted separators", "\"a,\"\"x\"\"\",b;c\n3,-2\n1.5,4\n", `a,"x"[3 1.5] b;c[-2 4]`, ""},
	{"quoted line breaks", "a,\"my\nnote\"\n3,\"x\n5,6\n# y\"\n1.5,z\n", "a[3 1.5] (my\nnote)", ""},
	{"a NUL in a label", "a,note\n3,quite a long remark\x00\n1.5,and another\n", "a[3 1.5] (note)", ""},
	{"inch sign", "a,size\n3,5\" disk\n1.5,3\" disk\n", "a[3 1.5] (size)", ""},
	{"labels with spaces", "Room 1,20.5\nRoom 2,19\n", "() [20.5 19]", ""},
	{"labels with spaces, or decimal commas", "Room 1,20\nRoom 2,19\n", "!ambiguous", "--separator comma; if blanks do, pass --separator space"},
	{"labels with spaces and tabs", "Room 1\t20\nRoom 2\t19\n", "() [20 19]", ""},
	{"missing cells between tabs", "a\tb\tc\n3\t\t1\n1\t2\t\n", "a[3 1] b[NaN 2] c[1 NaN]", ""},
	{"byte-order mark", "\ufeffa,b\n3,-2\n1.5,4\n", ab, ""},
	{"Windows-1252", "\xb5V,\x80\n3,-2\n1.5,4\n", "µV[3 1.5] €[-2 4]", "Windows-1252"},
	{"UTF-16", "\xff\xfe\xb5\x00\n\x003\x00\n\x001\x00", "µ[3 1]", ""},
	{"UTF-16 with no mark", "\x00a\x00\n\x003\x00\n\x001", "a[3 1]", ""},
}

var numberExamples = []example{
	{"spellings", "v\n+1\n.5\n5.\n1E3\n−2\n1.5D+02\n'7\n", "v[1 0.5 5 1000 -2 150 7]", ""},
	{"missing", "v\n1\nNA\n#N/A\nnull\n-\n\"\"\n-inf\n0\n", "v[1 NaN NaN NaN NaN NaN NaN 0]", ""},
	{"missing first", "a,b\nNaN,\n3,\n1,2\n", "a[NaN 3 1] b[NaN NaN 2]", ""},
	{"missing first beside a label", "name,v\nx,\ny,3\nz,1\n", "(name) v[NaN 3 1]", ""},
	{"sodium", "Na\n3\n1\n", "Na[3 1]", ""},
	{"hexadecimal", "v\n1\n0x10\n2\n", "v!corrupt", "in line 3; --stray-cells missing"},
	{"overflow", "v\n1\n1e999\n2\n", "v!corrupt", "line 3"},
	{"decimal commas", "a;b\n3;-2\n1,5;4\n", ab, ""},
	{"decimal commas, no header", "3,5;2,5\n1,5;4,5\n", "[3.5 1.5] [2.5 4.5]", ""},
	{"decimal commas and spaces", "3,5 2,5\n1,5 4,5\n", "[3.5 1.5] [2.5 4.5]", ""},
	{"decimal commas, not spaced thousands", "207,1 127,7\n122,2 147,5\n", "[207.1 122.2] [127.7 147.5]", ""},
	{"decimal commas, tabs and gaps", "0:00\t6,6\tNA\n0:01\t4,4\t3,4\n0:02\t1,5\t2,5\n", "() [6.6 4.4 1.5] [NaN 3.4 2.5]", ""},
	{"decimal commas and labels", "walk 3,5 2,5\nrun 1,5 4,5\n", "() [3.5 1.5] [2.5 4.5]", ""},
	{"decimal commas and dates", "2024-01-01;walk;3,5\n2024-01-02;run;1,5\n", "() () [3.5 1.5]", ""},
	{"decimal commas in quotes", "a,b\n3,-2\n\"1,5\",4\n", ab, ""},
	{"decimal commas between commas", "a,b\n3,5,2,5\n1,5,4,5\n", "!corrupt", "decimal commas need"},
	{"one decimal comma between commas", "time,b\n1,2,5\n2,4,5\n", "!corrupt", "decimal commas need"},
	{"one column of decimal commas", "v\n3,5\n1\n2,25\n", "v[3.5 1 2.25]", ""},
	{"one column, or a title over two", "v\n3,5\n1,25\n", "v[3.5 1.25]", "--separator comma"},
	{"one column with stray text", "v\n3,5\n2,5x\n1,5\n", "v!corrupt", "line 3"},
	{"two columns with stray text", "a,b\n3,5\n2,x\n1,4\n", "a[3 2 1] b!corrupt", "line 3"},
	{"one column, by its zeros", "3,05\n1,25\n", "[3.05 1.25]", ""},
	{"one column or two", "3,5\n1,25\n", "!ambiguous", "--decimal comma; for columns, pass --separator comma"},
	{"one column or two, comma in the name", "Temp, °C\n3,5\n1,25\n", "!ambiguous", "--decimal comma"},
	{"one column or uneven rows", "a,b\n3,5\n1\n2,5\n", "!ambiguous", "line 3 has 1 cell"},
	{"two columns, by the header", "a,b\n3,5\n1,25\n", "a[3 1] b[5 25]", ""},
	{"two columns, by a sign", "3,5\n1,-25\n", "[3 1] [5 -25]", ""},
	{"two columns, by a point", "3,123.5\n1,456.5\n", "[3 1] [123.5 456.5]", ""},
	{"two columns, by a counter", numbered("%d,7\n", 12), "() [12 ending 7]", ""},
	{"three columns, not millions", "512,498,503\n511,499,502\n", "[512 511] [498 499] [503 502]", ""},
	{"two columns, not thousands", "3 234\n1 345\n", "[3 1] [234 345]", ""},
	{"thousands", "v\n1,234.5\n987.25\n", "v[1234.5 987.25]", ""},
	{"thousands in quotes", "a,b\n\"1,234\",0.5\n987,1.5\n", "a[1234 987] b[0.5 1.5]", ""},
	{"thousands with points", "a;b\n1.234;0,5\n987;1.234,5\n", "a[1234 987] b[0.5 1234.5]", ""},
	{"thousands with spaces", "a;b\n1 234,5;1\u202f000\n987;2'000\n", "a[1234.5 987] b[1000 2000]", ""},
	{"thousands or decimals", "a\tb\n1,234\t5\n987\t4\n", "a!ambiguous b[5 4]", "--decimal point or --decimal comma"},
	{"thousands or decimals, with points", "a;b\n1.234;5\n987;4\n", "a!ambiguous b[5 4]", "line 2"},
	{"thousands or decimals, in a list", "1.200\n950\n", "!ambiguous", "--decimal"},
	{"three decimals in a list", "1.234\n2\n", "[1.234 2]", ""},
	{"a long wait for a number", "v\n" + strings.Repeat("NaN\n", 5000) + "1\n", "v[5001 ending 1]", ""},
	{"three decimals", "a,b\n3.234,5\n1.987,4\n", "a[3.234 1.987] b[5 4]", ""},
	{"three decimals and semicolons", "a;b\n3,234;5\n1,987;4\n", "a[3.234 1.987] b[5 4]", "--decimal point"},
	{"bad groups", "a;b\n1,5;1\n1.23,5;2\n0,5;1\n", "a!corrupt b[1 2 1]", "line 3"},
	{"a mark for each column", "a;b\n3.5;2,5\n1.5;4,5\n", "a[3.5 1.5] b[2.5 4.5]", ""},
	{"two marks in a column", "a;b\n3.5;2\n1,5;4\n2.5;1\n", "a!corrupt b[2 4 1]", "has a decimal comma"},
	{"a first mark below the sample", "a;b\n" + strings.Repeat("3;2\n", 2000) + "1,5;4.5\n", "a[2001 ending 1.5] b[2001 ending 4.5]", ""},
	{"a doubtful mark below the sample", "a;b\n" + strings.Repeat("3;2\n", 2000) + "1,500;4\n", "a!ambiguous b[2001 ending 4]", "line 2002"},
}

var headerExamples = []example{
	{"comments and empty lines", "# x\n\na,b\n% y\n3,-2\n  \n// z\n1.5,4\n\n", ab, "1 line of comments"},
	{"title", "My data\n\na,b\n3,-2\n1.5,4\n", ab, "1 row above the table, from line 1"},
	{"padded title", "My data,\n,\na,b\n3,-2\n1.5,4\n,\n,\n", ab, "line 1"},
	{"padded title over no header", "My data,\n,\n3,-2\n1.5,4\n", "[3 1.5] [-2 4]", "line 1"},
	{"title or header", "level\noops\n3\n1\n", "!ambiguous", "--header yes"},
	{"spoilt first value", "sea level\n#DIV/0!\n3\n1\n", "sea level!corrupt", `line 2 ("#DIV/0!")`},
	{"spoilt first value beside a label", "at,sea level\nx,<0.5\ny,3\nz,1\n", "(at) sea level!corrupt", "line 2"},
	{"dashes", "a   b\n--- ---\n3   -2\n1.5 4\n", ab, "line 2 has only dashes"},
	{"one dash", "v\n-\n3\n1\n", "v[NaN 3 1]", "missing sample"},
	{"two rows of names", "left,right\na,b\n3,-2\n1.5,4\n", ab, "line 1"},
	{"settings", "Subject: 12\nRate,100\na,b\n3,-2\n1.5,4\n", ab, "2 rows above the table"},
	{"title over one column", "Trial 3\nv\n3\n1\n", "v[3 1]", "line 1"},
	{"title over no header", "My data\n3,-2\n1.5,4\n", "[3 1.5] [-2 4]", "line 1"},
	{"name with spaces", "heart rate, mean\n3.5\n1.5\n", "heart rate, mean[3.5 1.5]", ""},
	{"units", "time,ecg\ns,mV\n0,3\n1,1\n", "(time/s) ecg/mV[3 1]", ""},
	{"units in brackets", "a,b\n[furlong],\n3,-2\n1.5,4\n", "a/furlong[3 1.5] b[-2 4]", ""},
	{"rdsamp", "'Elapsed time','MLII'\n'hh:mm:ss.mmm','mV'\n'0:00.000',3\n'0:00.003',1\n", "(Elapsed time/hh:mm:ss.mmm) MLII/mV[3 1]", ""},
	{"units between spaces", "Time (s) U (V)\n0 3\n1 1\n", "(Time (s)) U (V)[3 1]", ""},
	{"aligned names", "left arm   right arm\n3          -2\n1.5        4\n", "left arm[3 1.5] right arm[-2 4]", ""},
	{"NumPy", "# made today\n# a b\n3 -2\n1.5 4\n", ab, ""},
	{"R", "\"a\" \"b\"\n\"1\" 3 -2\n\"2\" 1.5 4\n", "() " + ab, ""},
	{"pandas index", ",a,b\n0,3,-2\n1,1.5,4\n", "() " + ab, ""},
	{"pandas series", ",0\n0,3\n1,1.5\n", "() 0[3 1.5]", ""},
	{"pandas array", "0,1,2\n3.0,1.0,2.0\n1.5,4.0,0.0\n", "0[3 1.5] 1[1 4] 2[2 0]", ""},
	{"pandas array or data", "0,1\n0.5,0.25\n0.25,1.5\n", "!ambiguous", "--header no; if not, pass --header yes"},
	{"pandas column or data", "0\n0.5\n0.25\n", "[0 0.5 0.25]", "--header yes"},
	{"numbered channels", "time,1,2\n0,3,-2\n1,1.5,4\n", "(time) 1[3 1.5] 2[-2 4]", ""},
	{"header or stray text", "oops,7\n3,-2\n1.5,4\n", "!ambiguous", "--header yes"},
	{"header too long", "a,b,c\n3,-2\n1.5,4\n", "!corrupt", "line 1 has 3 cells"},
	{"two tables", "1,2\n3,4\n5,6\nx,y,z\n" + strings.Repeat("1,2,3\n", 5), "!corrupt", "line 1"},
	{"a first value with stray text", "3 # first\n9\n5\n", "3 # first[9 5]", "is read as the header"},
	{"a spoilt first value", "<0.5\n9\n5\n", "<0.5[9 5]", "is read as the header"},
	{"header alone", "a,b\n", "!empty", "no row of numbers"},
	{"comments alone", "# a\n\n", "!empty", "comments"},
	{"prose", "Dear reader,\nthis is no table.\n", "!unsupported", "no column holds numbers"},
	{"lists in cells", "name,beats\na,\"[66,65]\"\nb,\"[65,60]\"\n", "!unsupported", "one to a cell, in any of its 3 lines"},
	{"a table far below", strings.Repeat("note1\n", 1200) + "3\n1\n", "!unsupported", "pass --lines"},
}

var rowExamples = []example{
	{"list", "3\n1\n2\n", "[3 1 2]", ""},
	{"rising list", "1\n2\n3\n", "[1 2 3]", ""},
	{"one number", "3", "[3]", ""},
	{"line", "3 1.5 2", "[3 1.5 2]", ""},
	{"line with commas", "100,200,,150,\n", "[100 200 NaN 150]", ""},
	{"line in brackets", "[3, 1.5, 2]\n", "[3 1.5 2]", ""},
	{"line with decimal commas", "3,5 1,5 2\n", "[3.5 1.5 2]", ""},
	{"line with stray text", "3 1 x 2\n", "!corrupt", "1 cell that is not a number"},
	{"line beyond the limit", strings.Repeat("1.25,-2.5,", 150_000) + "7\n", "[300001 ending 7]", ""},
	{"two such lines", strings.Repeat(strings.Repeat("1.25 ", 300_000)+"\n", 2), "!too_large", "--series-in rows"},
	{"too many columns", strings.Repeat(strings.Repeat("1 ", 10_001)+"\n", 2), "!too_large", "10000 columns"},
	{"series in rows", strings.Repeat("5 5 5 5 5 5 5 5 5 5 5 5 5 5 5 5 5 5 5 5 5\n", 2), strings.TrimSpace(strings.Repeat("[5 5] ", 21)), "--series-in rows"},
	{"one row", "a,b\n3,4\n", "a[3] b[4]", ""},
	{"dates", "when,v\n2024-01-01 10:00:00,3\n01/02/2024,1\n", "(when) v[3 1]", "the time is missing in 1 row"},
	{"clock and space", "10:00:00 3\n10:00:01 1\n", "() [3 1]", ""},
	{"rising first column", "x,v\n0.5,3\n0.7,1\n", "(x) v[3 1]", ""},
	{"first column that falls late", "x,v\n" + numbered("%d0,1\n", 2000) + "5,2\n", "x[2001 ending 5] v[2001 ending 2]", ""},
	{"named like time", "v,Time [ms],index\n3,5,2\n1,4,1\n", "v[3 1] (Time [ms]) (index)", "steps back"},
	{"rising signal before its time", "v,time\n1,0\n2,1\n", "v[1 2] (time)", ""},
	{"time beside text", "time,w\n0,2 kg\n1,3 kg\n", "(time) (w)", ""},
	{"times taken", "name,time\nx,12\ny,11\n", "(name) time[12 11]", ""},
	{"time alone", "time\n3\n1\n", "time[3 1]", ""},
	{"T for temperature", "v,T,reaction_time\n3,21,5\n1,20,4\n", "v[3 1] T[21 20] reaction_time[5 4]", ""},
	{"blank row of pandas", "a,b\n3,-2\n,\n1.5,4\n", "a[3 NaN 1.5] b[-2 NaN 4]", ""},
	{"blank row among times", "time,b\n0,-2\n,\n1,4\n", "(time) b[-2 4]", "1 row of blank cells"},
	{"notes below the sample", "v,note\n" + strings.Repeat("3,\n", 2000) + "1,sneezed\n", "v[2001 ending 1] (note)", ""},
	{"values below the sample", "v,w\n" + strings.Repeat("3,\n", 2000) + "1,7\n", "v[2001 ending 1] w[2001 ending 7]", ""},
	{"stray text", "a,b\n3,1\n1,oops\n2,2\n", "a[3 1 2] b!corrupt", `column "b" has 1 cell that is not a number, in line 3;`},
	{"stray text in the first row", "a,b\n3,oops\n1,1\n2,2\n", "a[3 1 2] b!corrupt", "line 2"},
	{"stray text after a date", "d,b\n2024-01-01,oops\n2024-01-02,1\n2024-01-03,0\n", "(d) b!corrupt", "line 2"},
	{"stray text below the sample", strings.Repeat("3\n", 2000) + "x\n3\n", "!corrupt", "line 2001"},
	{"a sheet's error", "a,b\n3,1\n#DIV/0!,2\n1,1\n", "a!corrupt b[1 2 1]", "line 3"},
	{"repeated header", "time,b\n0,1\n1,0\ntime,b\n2,1\n", "(time) b[1 0 1]", "comes again, from line 4"},
	{"footer under dates", "d,b\n2024-01-01,1\n2024-01-02,0\nAll,1\n", "(d) b[1 0]", "footer, from line 4"},
	{"total under labels", "d,b\nx,1\ny,0\nTotal,1\n", "(d) b[1 0]", "footer"},
	{"short row", "a,b,c\n3,1,2\n1,2\n2,1,1\n", "!corrupt", "line 3"},
	{"long row", "a,b\n3.5,1\n1,2,5\n2,1\n", "!corrupt", "line 3"},
	{"short first row", "3 1\n1 2 5\n2 1 1\n", "!corrupt", "line 1"},
	{"cut-off row", "a,b,c\n3,1,2\n1,2", "a[3] b[1] c[2]", "cut short at the end, in line 3"},
	{"open quote in the first row", "a,b\n1,\"y\n2,3\n4,5\n", "!corrupt", "line 2 opens a quote"},
	{"open quote", "a,b\n3,x\n1,\"y\n2,z\n4,\"w\n5,v\n", "!corrupt", "line 3 opens a quote"},
}

func TestSeparators(t *testing.T) { check(t, detected, separatorExamples) }
func TestNumbers(t *testing.T)    { check(t, detected, numberExamples) }
func TestHeaders(t *testing.T)    { check(t, detected, headerExamples) }
func TestRows(t *testing.T)       { check(t, detected, rowExamples) }

// Each flag that a message offers must have the effect that it promises.
func TestFlagsSettle(t *testing.T) {
	check(t, recording.TextOptions{Decimal: "comma"}, []example{
		{"one column", "3,5\n1,25\n", "[3.5 1.25]", ""},
		{"comma in the name", "Temp, °C\n3,5\n1,25\n", "Temp, °C[3.5 1.25]", ""},
		{"decimals", "a\tb\n1,234\t5\n-1\t4\n", "a[1.234 -1] b[5 4]", ""},
		{"thousands", "a;b\n1.234;5\n987;4\n", "a[1234 987] b[5 4]", ""},
	})
	check(t, recording.TextOptions{Decimal: "point"}, []example{
		{"thousands", "a\tb\n1,234\t5\n987\t4\n", "a[1234 987] b[5 4]", ""},
		{"two columns", "3,5\n1,25\n", "[3 1] [5 25]", ""},
	})
	check(t, recording.TextOptions{Separator: "comma"}, []example{{"two columns", "3,5\n1,25\n", "[3 1] [5 25]", ""}})
	check(t, recording.TextOptions{Separator: "tab"}, []example{{"one column", "1 234\n987\n", "[1234 987]", ""}})
	check(t, recording.TextOptions{Header: "yes"}, []example{
		{"numbers", "2019,2024\n3,-2\n1.5,4\n", "2019[3 1.5] 2024[-2 4]", ""},
		{"below a word", "Results\nv\n3\n1\n", "v[3 1]", "above the table"},
		{"text and numbers", "x,7\n3,-2\n1.5,4\n", "x[3 1.5] 7[-2 4]", ""},
		{"pandas column", "0\n0.5\n0.25\n", "0[0.5 0.25]", ""},
	})
	check(t, recording.TextOptions{Header: "no"}, []example{
		{"data", "0,1\n0.5,0.25\n0.25,1.5\n", "[0 0.5 0.25] [1 0.25 1.5]", ""},
		{"title", "a,b,c\n3,-2\n1.5,4\n", "[3 1.5] [-2 4]", "above the table"},
	})
	check(t, recording.TextOptions{Encoding: "windows-1252"}, []example{{"valid as UTF-8 too", "\xc2\xb5\n3\n1\n", "Âµ[3 1]", ""}})
}
