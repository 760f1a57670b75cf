package readers_test

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/readers/recording"
)

// These tests hold the rules in docs/tables.md against many tables. All tables are synthetic.

func oneOf[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// temptingNames suggest a time, an id or a counter.
var temptingNames = strings.Fields(`t T time Time timestamp ts date epoch unix seconds ms year month day hour minute id ID site
	sensor unit n index sample frame step jd x y value class`)

// randomSignal returns noise, a walk or a drift, around a level that may suggest a year or a date.
func randomSignal(random *rand.Rand, rows int) []float64 {
	level := oneOf(random, 0, 20, 2010, 45_000, 202_006, 20_200_615, 1.7e9, 1.7e12, 1.7e15)
	scale, decimals := oneOf(random, 1.0, 5, 1000, 1e6), oneOf(random, 0, 0, 2)
	memory, drift := oneOf(random, 0.0, 1), oneOf(random, 0.0, 0, -1.5, 1.5)
	values, v := make([]float64, rows), 0.0
	for i := range values {
		v = memory*(v+drift) + random.NormFloat64()
		values[i], _ = strconv.ParseFloat(strconv.FormatFloat(level+scale*v, 'f', decimals, 64), 64)
	}
	return values
}

func TestSignalsKeepTheirOrderAndRows(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	for range 400 {
		rows := 30 + random.IntN(60)
		var names []string
		var columns [][]float64
		for _, i := range random.Perm(len(temptingNames))[:2+random.IntN(3)] {
			names = append(names, temptingNames[i])
			columns = append(columns, randomSignal(random, rows))
		}
		content := strings.Join(names, ";") + "\n" + lines(rows, func(row int) string {
			var cells []string
			for _, column := range columns {
				cells = append(cells, strconv.FormatFloat(column[row], 'f', -1, 64))
			}
			return strings.Join(cells, ";")
		})
		a := accountOf(t, writeTable(t, dir, content), readers.Options{})
		isKept := len(a.all) == len(columns)
		for i := 0; isKept && i < len(columns); i++ {
			isKept = slices.Equal(a.all[i].Samples.Float64, columns[i])
		}
		if !isKept {
			t.Errorf("%.200q is changed: %q %q", content, a.notes, a.warnings)
		}
	}
}

func writeTable(t *testing.T, dir, content string) string {
	t.Helper()
	path := filepath.Join(dir, "a.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// randomLongTable returns a table of sites and sensors, and the values of each series in time order.
func randomLongTable(random *rand.Rand) (content string, want map[string][]float64) {
	sites, sensors := 1+random.IntN(3), 8+random.IntN(20)
	steps := 40 + random.IntN(40)
	spell := oneOf(random,
		strconv.Itoa,
		func(i int) string { return fmt.Sprintf("2024-03-%02d %02d:00:00", 1+i/24, i%24) },
		func(i int) string { return fmt.Sprintf("%02d/%02d/2024", 1+i%28, 3+i/28) })
	type row struct{ site, sensor, step, value int }
	var rows []row
	want = map[string][]float64{}
	for i := range sites * sensors * steps {
		r := row{site: i / (sensors * steps), sensor: i / steps % sensors, step: i % steps, value: 100 + random.IntN(800)}
		name := fmt.Sprint("s", r.sensor)
		if sites > 1 {
			name = fmt.Sprint("p", r.site, "/", name)
		}
		rows, want[name] = append(rows, r), append(want[name], float64(r.value))
	}
	switch random.IntN(5) {
	case 0:
		slices.SortStableFunc(rows, func(a, b row) int { return a.step - b.step })
	case 1:
		slices.SortStableFunc(rows, func(a, b row) int { return cmp.Or(a.site-b.site, a.step-b.step) })
	case 2:
		slices.Reverse(rows)
	case 3:
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	}
	return "site,sensor,time,v\n" + lines(len(rows), func(i int) string {
		return fmt.Sprintf("p%d,s%d,%s,%d", rows[i].site, rows[i].sensor, spell(rows[i].step), rows[i].value)
	}), want
}

func TestNoRowDependsOnTheMemory(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(3, 4)), t.TempDir()
	for range 25 {
		content, want := randomLongTable(random)
		path := writeTable(t, dir, content)
		whole := accountOf(t, path, readers.Options{})
		for _, memory := range []int64{0, 15_000, 60_000} {
			a := accountOf(t, path, readers.Options{MaxMemory: memory})
			if !slices.Equal(a.series, whole.series) || fmt.Sprint(a.notes, a.warnings) != fmt.Sprint(whole.notes, whole.warnings) {
				t.Fatalf("%.100q in %d bytes: %d series, not %d: %q", content, memory, len(a.series), len(whole.series), a.warnings)
			}
			for _, s := range a.all {
				if s.Name == "v" && !slices.Equal(s.Samples.Float64, want[s.Group]) {
					t.Fatalf("%.100q in %d bytes: group %q is wrong: %q", content, memory, s.Group, a.warnings)
				}
			}
		}
	}
}

var leftOut = regexp.MustCompile(`^left out (\d+) (row|line)`)

func TestEveryRowIsASampleOrCounted(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(5, 6)), t.TempDir()
	for range 400 {
		key := oneOf(random, "2024-01-01 10:%02d:00", "%d", "name%d")
		const header = "when,a,b"
		var body []string
		for i := range 40 {
			body = append(body, fmt.Sprintf(key+",%.2f,%.2f", i, random.NormFloat64(), random.NormFloat64()))
		}
		for range random.IntN(5) {
			odd := oneOf(random, header, "# a remark", ",,", "reset", "1,2", "Total,5,6", "x,y,z", ",7,8", "1,2,3,4", "#1,2,3", "a,ERR,ERR")
			at := oneOf(random, len(body), 5+random.IntN(len(body)-5))
			body = slices.Insert(body, at, odd)
		}
		content := header + "\n" + strings.Join(body, "\n") + "\n"
		r := reading{Salvage: true, GroupBy: "none", StrayCells: oneOf(random, "fail", "missing")}
		a := accountOf(t, writeTable(t, dir, content), readers.Options{Reading: r})
		if len(a.all) == 0 {
			t.Fatalf("%q is refused: %q", content, a.warnings)
		}
		rows := int(a.all[len(a.all)-1].Length)
		for _, said := range slices.Concat(a.notes, a.warnings) {
			if found := leftOut.FindStringSubmatch(said); found != nil {
				count, _ := strconv.Atoi(found[1])
				rows += count
			}
		}
		if rows != len(body) {
			t.Fatalf("%q has %d rows, and %d are accounted for: %q %q", content, len(body), rows, a.notes, a.warnings)
		}
	}
}

// adviceIn matches a flag with its value, and any flag that follows it directly.
var adviceIn = regexp.MustCompile(`--(salvage)|--(separator|decimal|header|header-line|lines|series-in|group-by|time|label|missing|stray-cells) ([^ ;]*[^ ;,])( --label [^ ;,]+)?`)

// withFlag returns the options with one more flag of the command.
func withFlag(t *testing.T, opt readers.Options, name, value string) readers.Options {
	text, r := &opt.Text, &opt.Reading
	fields := map[string]*string{
		"separator": &text.Separator, "decimal": &text.Decimal, "header": &text.Header, "lines": &r.Lines, "series-in": &r.SeriesIn,
		"group-by": &r.GroupBy, "time": &r.Time, "label": &r.Label, "missing": &r.Missing, "stray-cells": &r.StrayCells,
	}
	switch {
	case name == "salvage":
		r.Salvage = true
	case name == "header-line":
		r.HeaderLine, _ = strconv.Atoi(value)
	case fields[name] == nil:
		t.Fatalf("there is no flag %q", name)
	default:
		*fields[name] = value
	}
	return opt
}

// tableFiles returns the paths of the tables under testdata, and of some more that get advice.
func tableFiles(t *testing.T) []string {
	paths, err := filepath.Glob("testdata/[tl]a*/*")
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no tables: %v", err)
	}
	for _, content := range []string{
		"3,5\n1,25\n", "Room 1,20\nRoom 2,19\n", "Temp, °C\n3,5\n1,25\n", "level\noops\n3\n1\n", "0,1\n0.5,0.25\n0.25,1.5\n",
		"oops,7\n3,-2\n1.5,4\n", "a,b,c\n3,-2\n1.5,4\n", "Date,a,b\n2024-01,1,2,3\n2024-02,4,5,6\n", "3 1\n1 2 5\n2 1 1\n",
		"1,2\n3,4\n5,6\nx,y,z\n" + strings.Repeat("1,2,3\n", 5), "a,b,c\n3,1,2\n1,2\n2,1,1\n", "a\tb\n1,234\t5\n987\t4\n", "a;b\n3,234;5\n1,987;4\n",
		"v\n3,5\n1,25\n", "0\n0.5\n0.25\n", "time,v\n1,5\n9,3\n4,4\n30,1\n", "a b c\nremark\n1.5 7 3\n0.5 5 4\n", "a,b\n3,1\n1,5\n2,2\na,b\n4,1\n",
	} {
		paths = append(paths, writeTable(t, t.TempDir(), content))
	}
	return paths
}

// A flag works if the file is then read, and the message that named the flag is gone.
func TestEveryAdvisedFlagWorks(t *testing.T) {
	tried := 0
	for _, path := range tableFiles(t) {
		a := accountOf(t, path, readers.Options{})
		for _, said := range slices.Concat(a.warnings, a.notes) {
			for _, advice := range adviceIn.FindAllStringSubmatch(said, -1) {
				opt := withFlag(t, readers.Options{}, advice[1]+advice[2], advice[3])
				opt.Reading.Label = cmp.Or(strings.TrimPrefix(advice[4], " --label "), opt.Reading.Label)
				b := accountOf(t, path, opt)
				hadFailedSeries := a.failed && len(a.all) > 0
				isRead := len(b.all) > 0 && (!b.failed || hadFailedSeries)
				if !isRead || slices.Contains(slices.Concat(b.warnings, b.notes), said) {
					t.Errorf("%s says %q, but with %s: %q", path, said, advice[0], b.warnings)
				}
				tried++
			}
		}
	}
	if tried < 50 {
		t.Errorf("only %d flags were tried", tried)
	}
}

// The settings that a layout lists must give the same samples as detection does.
func TestSettingsFixTheLayout(t *testing.T) {
	samplesOf := func(a account) (text string) {
		for _, s := range a.all {
			if s.Aside == "" {
				text += fmt.Sprintln(s.Group, s.Name, s.Samples.Float64)
			}
		}
		return text
	}
	for _, path := range tableFiles(t) {
		a := accountOf(t, path, readers.Options{})
		if len(a.warnings) > 0 {
			continue
		}
		var opt readers.Options
		for _, choice := range sampleio.Choices(a.record) {
			if choice.Reason == "" {
				t.Errorf("%s: %+v has no reason", path, choice)
			}
			if choice.Setting != "" {
				opt = withFlag(t, opt, choice.Setting, choice.Value)
			}
		}
		if b := accountOf(t, path, opt); samplesOf(b) != samplesOf(a) {
			t.Errorf("%s with %+v %+v:\n got %q %q\nwant %q", path, opt.Text, opt.Reading, b.series, b.warnings, a.series)
		}
	}
}

// follow returns the samples of the last column of a live table, and the error that ended it.
func follow(t *testing.T, r io.Reader, opt readers.Options) (values []float64, err error) {
	for batch, err := range readers.Live(t.Context(), r, 4, opt) {
		if err != nil {
			return values, err
		}
		if last := batch[len(batch)-1]; last.Err != nil {
			return values, last.Err
		}
		values = append(values, batch[len(batch)-1].Samples.Float64...)
	}
	return values, nil
}

func TestLiveTableGetsPastStrayCells(t *testing.T) {
	want := fmt.Sprint([]float64{3, 1, 4, 1, 5, math.NaN(), 2})
	for _, content := range []string{
		"v\n3\n1\n4\n1\n5\nERR\n2\n",
		"time,v\n0,3\n1,1\n2,4\n3,1\n4,5\n5,ERR\n6,2\n",
		"time,v\n0,3\n1,1\n2,4\n3,1\n4,5\nERR,ERR\n6,2\n",
	} {
		if got, err := follow(t, iotest.OneByteReader(strings.NewReader(content)), readers.Options{}); err == nil || len(got) != 5 {
			t.Errorf("%q gives %v and %v without the setting", content, got, err)
		}
		opt := readers.Options{Reading: reading{StrayCells: "missing"}}
		if got, err := follow(t, iotest.OneByteReader(strings.NewReader(content)), opt); err != nil || fmt.Sprint(got) != want {
			t.Errorf("%q gives %v and %v", content, got, err)
		}
	}
}

func TestLiveGroupsSurviveRowsThatAreLeftOut(t *testing.T) {
	const content = "id,time,v\na,0,1\na,1,3\nid,time,v\nb,0,7\na,2,2\nb,1,5\n"
	var got []string
	for batch, err := range readers.Live(t.Context(), strings.NewReader(content), 2, readers.Options{Reading: reading{GroupBy: "id"}}) {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, fmt.Sprint(batch[2].Group, batch[2].Samples.Float64))
	}
	if want := "a[1] a[3] b[7] a[2] b[5]"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLiveIDsKeepToTheMemory(t *testing.T) {
	const ids = 5000
	content := "id,v\n" + lines(2*ids, func(i int) string { return fmt.Sprint("s", i%ids, ",", wiggle(i)) })
	opt := readers.Options{Reading: reading{GroupBy: "id"}, MaxMemory: 4 << 20}
	if got, err := follow(t, strings.NewReader(content), opt); err != nil || len(got) != 2*ids {
		t.Errorf("got %d samples and %v", len(got), err)
	}
	opt.MaxMemory = 1 << 20
	if _, err := follow(t, strings.NewReader(content), opt); problem.ReasonOf(err) != recording.TooLarge {
		t.Errorf("in little memory, the error is %v", err)
	}
}
