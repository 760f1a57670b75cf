package pamap2

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/testkit/sharedtest"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/recording"
)

var reader = bulktest.Reader(Open)

// synthetic returns a log with numbers spelled as in the real ones, and the
// values of its signals as strconv reads them.
func synthetic(rows int) (log string, want [][]float64) {
	random := rand.New(rand.NewPCG(1, 2))
	_, columns := signals()
	want = make([][]float64, len(columns))
	var b strings.Builder
	for row := range rows {
		words := []string{fmt.Sprintf("%.2f", 5+float64(row)/rate), "0"}
		for len(words) < width {
			v := random.NormFloat64() * math.Pow10(random.IntN(4)-2)
			if random.IntN(50) == 0 {
				v = math.NaN()
			}
			words = append(words, strconv.FormatFloat(v, 'g', 6, 64))
		}
		for i, column := range columns {
			v, _ := strconv.ParseFloat(words[column], 64)
			want[i] = append(want[i], v)
		}
		b.WriteString(strings.Join(words, " ") + "\n")
	}
	return b.String(), want
}

func TestReadsLogsHoweverSaved(t *testing.T) {
	log, want := synthetic(400)
	for name, saved := range map[string]string{
		"as published":    log,
		"CRLF and a mark": "\ufeff" + strings.ReplaceAll(log, "\n", "\r\n"),
		"CR":              strings.ReplaceAll(log, "\n", "\r"),
		"blanks":          "\n" + strings.ReplaceAll(log, "\n", " \t\n\n  ") + "\x1a",
		"tabs":            strings.ReplaceAll(log, " ", "\t"),
		"no last ending":  strings.TrimSpace(log),
	} {
		t.Run(name, func(t *testing.T) {
			reader.Load(t, bulktest.Write(t, t.TempDir(), "s.dat", saved)).Holds(t, want...)
		})
	}
}

func TestRefusals(t *testing.T) {
	log, _ := synthetic(200)
	line, _, _ := strings.Cut(log, "\n")
	for _, c := range []struct {
		log    string
		reason recording.Reason
		cause  string
	}{
		{log + "7.01 0 NaN 24.7", recording.Truncated, "the last line, 201, is cut off after 4 of 54"},
		{log + "7.01 0 Na", recording.Truncated, "the last line, 201,"},
		{log + "7.01 0\n" + line, recording.Corrupt, "line 201 has 2 values"},
		{log + line + " 1\n", recording.Corrupt, "line 201 has more than"},
		{log + "7.01 0 1.5x\n", recording.Corrupt, `line 201, column 3: "1.5x" is not a number`},
		{"\n\n", recording.Empty, "no rows"},
	} {
		reader.Refuses(t, bulktest.Write(t, t.TempDir(), "s.dat", c.log), c.reason, c.cause)
	}
}

func TestMatch(t *testing.T) {
	log, _ := synthetic(3)
	line, _, _ := strings.Cut(log, "\n")
	for _, c := range []struct {
		head        string
		named, want bool
	}{
		{log, false, true},
		{line + "\n" + line + "\n", true, true},
		{line + "\n" + line + "\n", false, false}, // some other table of 54 columns
		{line + " 1\n", true, false},
		{strings.Repeat("1 2 3\n", 100), true, false},
	} {
		if Match([]byte(c.head), c.named) != c.want {
			t.Errorf("Match(%.30q…, %v) is not %v", c.head, c.named, c.want)
		}
	}
}

func TestRealLog(t *testing.T) {
	if warnings := reader.MatchesExpected(t, "pamap2", ""); len(warnings) > 0 {
		t.Error(warnings)
	}
}

func FuzzOpen(f *testing.F) {
	log, _ := synthetic(2)
	f.Add(log)
	f.Add(strings.Repeat("1 ", width) + "\r\nNaN 1e5")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, log string) {
		Match([]byte(log), false)
		reader.Survives(t, bulktest.Write(t, dir, "fuzz.dat", log))
	})
}

func BenchmarkRead(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(rows, " synthetic rows"), func(b *testing.B) {
			log, _ := synthetic(rows)
			b.SetBytes(int64(len(log)))
			reader.Benchmark(b, bulktest.Write(b, b.TempDir(), "s.dat", log))
		})
	}
	b.Run("real", func(b *testing.B) {
		reader.Benchmark(b, sharedtest.Path(b, "data", "pamap2", "PAMAP2_Dataset", "Protocol", "subject109.dat"))
	})
}

func TestTheClockGivesTheSeconds(t *testing.T) {
	log, _ := synthetic(200)
	rows := strings.SplitAfter(log, "\n")
	withGap := strings.Join(rows[:50], "") + strings.Join(rows[150:], "")
	record, err := Open(bulktest.Write(t, t.TempDir(), "s.dat", withGap), recording.Options{Times: true})
	if err != nil {
		t.Fatal(err)
	}
	series, err := record.Read(t.Context(), []int{1})
	if err != nil {
		t.Fatal(err)
	}
	if seconds := series[0].Times.Seconds; len(seconds) != 100 || seconds[0] != 0 || seconds[50] != 1.5 {
		t.Errorf("got %v", seconds)
	}
}
