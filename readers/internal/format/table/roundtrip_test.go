package table

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// randomTable writes synthetic series in a random but consistent dialect.
func randomTable(random *rand.Rand) (content string, want [][]float64) {
	var (
		sep    = pick(random, ",", ", ", ";", "\t", " ", "   ")
		mark   = pick(random, ".", ".", ",")
		key    = pick(random, "", "", "%d", "2024-03-01T10:00:%02d", "walk%d")
		quoted = random.IntN(5) == 0 || mark == "," && sep[0] == ','
		ending = pick(random, "\n", "\r\n", "\r")
		gaps   = pick(random, 0, 0, 0.2)
		lines  []string
	)
	add := func(label string, cells []string) {
		if key != "" {
			cells = slices.Insert(cells, 0, label)
		}
		for i := 0; quoted && i < len(cells); i++ {
			cells[i] = `"` + cells[i] + `"`
		}
		lines = append(lines, strings.Join(cells, sep))
	}
	want = make([][]float64, 1+random.IntN(4))
	if random.IntN(3) > 0 {
		lines = pick(random, nil, nil, []string{"# a comment, 1, 2"}, []string{"Trial 7 of subject B", ""})
		add("time", []string{"a", "b", "c", "d"}[:len(want)])
	}
	decimals, scale, shift := random.IntN(5), pick(random, 1.0, 30, 2000), pick(random, 0.0, 5)
	for row := range 12 + random.IntN(30) {
		cells := make([]string, len(want))
		for i := range cells {
			cells[i] = strconv.FormatFloat((random.NormFloat64()+shift)*scale, 'f', decimals, 64)
			v, _ := strconv.ParseFloat(cells[i], 64)
			if cells[i] = strings.Replace(cells[i], ".", mark, 1); random.Float64() < gaps {
				cells[i], v = pick(random, "NaN", "NA"), math.NaN()
			}
			want[i] = append(want[i], v)
		}
		add(fmt.Sprintf(key, row), cells)
	}
	return strings.Join(lines, ending) + pick(random, "", ending), want
}

// A table may be refused as ambiguous, but seldom, and is never read wrongly.
func TestRandomTablesAreNeverMisread(t *testing.T) {
	const tables = 500
	dir := t.TempDir()
	random, refused := rand.New(rand.NewPCG(1, 2)), 0
	for range tables {
		content, want := randomTable(random)
		series, err := readAll(t, bulktest.Write(t, dir, "table.csv", content), recording.Options{})
		var got [][]float64
		for _, s := range series {
			if s.Aside == "" && s.Err != nil {
				err = s.Err
			} else if s.Aside == "" {
				got = append(got, s.Samples.Float64)
			}
		}
		if err != nil && problem.ReasonOf(err) == recording.Ambiguous {
			refused++
		} else if err != nil || fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%.150q\n got %.100s, %v\nwant %.100s", content, fmt.Sprint(got), err, fmt.Sprint(want))
		}
	}
	if refused > tables/20 {
		t.Errorf("%d of %d tables are called ambiguous", refused, tables)
	}
}

// One spoilt value must cost a column or the table, and never shift the reading.
func TestStrayTextIsAlwaysReported(t *testing.T) {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(3, 4))
	for range 300 {
		content, want := randomTable(random)
		ends := regexp.MustCompile(`\d"?[\r\n]`).FindAllStringIndex(content, -1)
		at := ends[2+random.IntN(len(ends)-2)][0] + 1 // below the comment and the first row
		content = content[:at] + "x" + content[at:]

		var footer bool
		warn := func(message string) { footer = footer || strings.Contains(message, "footer") }
		series, err := readAll(t, bulktest.Write(t, dir, "table.csv", content), recording.Options{Warn: warn})
		if err != nil || footer && !strings.ContainsAny(strings.TrimSpace(content[at:]), "\r\n") {
			continue
		}
		series = slices.DeleteFunc(series, func(s recording.Series) bool { return s.Aside != "" })
		last := len(want) - 1
		if len(series) != len(want) || series[last].Err == nil || series[0].Err == nil && fmt.Sprint(series[0].Samples.Float64) != fmt.Sprint(want[0]) {
			t.Errorf("%.300q gave %d series", content, len(series))
		}
	}
}

// Ten times the rows should take the same time for each sample.
func BenchmarkRead(b *testing.B) {
	for _, style := range []struct {
		name, sep, mark string
		decimals        int
	}{
		{"short", ",", ".", 3}, {"decimal commas", ";", ",", 4}, {"17 digits", ",", ".", -1},
	} {
		for _, rows := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprint(style.name, "/", rows), func(b *testing.B) {
				random := rand.New(rand.NewPCG(1, 2))
				var table strings.Builder
				for range rows {
					for _, end := range []string{style.sep, style.sep, style.sep, "\n"} {
						table.WriteString(strings.Replace(strconv.FormatFloat(random.NormFloat64(), 'f', style.decimals, 64), ".", style.mark, 1) + end)
					}
				}
				b.SetBytes(int64(table.Len()))
				reader.Benchmark(b, write(b, table.String()))
			})
		}
	}
}
