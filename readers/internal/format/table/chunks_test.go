package table

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
	"github.com/banana-tda/banana/readers/internal/tabular/detect/dialect"
	"github.com/banana-tda/banana/readers/recording"
)

// transcript reads all channels of a table, and returns everything that the reader has said.
func transcript(t *testing.T, path string, opt recording.Options, chunkBytes, helpers int) string {
	t.Helper()
	idle := make(chan struct{}, helpers)
	ctx := sampleio.WithLender(t.Context(), func() func() {
		select {
		case idle <- struct{}{}:
			return func() { <-idle }
		default:
			return nil
		}
	})
	var said strings.Builder
	opt.Note = func(n recording.Note) { fmt.Fprintln(&said, n) }
	source := File(path, opt)
	source.chunkBytes = chunkBytes
	record, err := source.Record(opt)
	if err != nil {
		return said.String() + err.Error()
	}
	var wanted []int
	for _, c := range record.Header().Channels {
		wanted = append(wanted, c.Index)
	}
	var all strings.Builder
	for batch, err := range sampleio.Groups(ctx, record, wanted) {
		for _, s := range batch {
			fmt.Fprintln(&all, s)
		}
		if err != nil {
			fmt.Fprintln(&all, err)
		}
	}
	if len(idle) > 0 {
		t.Errorf("%d processors were not given back", len(idle))
	}
	return said.String() + all.String()
}

// checkAnyChunks checks that a table is read in the same way in any chunks, and in the given memory.
func checkAnyChunks(t *testing.T, dir, content string, opt recording.Options, memory int64) {
	t.Helper()
	path := bulktest.Write(t, dir, "a.csv", content)
	want := transcript(t, path, opt, 0, 0)
	opt.MaxMemory = memory
	for _, c := range []struct{ bytes, helpers int }{{1, 0}, {7, 3}, {100, 1}} {
		if got := transcript(t, path, opt, c.bytes, c.helpers); got != want {
			t.Fatalf("%.200q in chunks of %d bytes:\n got %.1000s\nwant %.1000s", content, c.bytes, got, want)
		}
	}
}

func TestExamplesDoNotDependOnTheChunks(t *testing.T) {
	dir := t.TempDir()
	for _, e := range slices.Concat(separatorExamples, numberExamples, headerExamples, rowExamples) {
		if len(e.content) < 10_000 {
			checkAnyChunks(t, dir, e.content, recording.Options{}, 0)
		}
	}
}

// troubledTable returns a synthetic long table that is plain for as far as detection looks, and
// has lines of many other kinds below.
func troubledTable(random *rand.Rand) string {
	const ids, header = 50, "id,when,remark,v,late"
	spell := pick(random,
		func(i int) string { return fmt.Sprint(i) },
		func(i int) string { return fmt.Sprintf("2024-03-%02d %02d:00:00", 1+i/24, i%24) },
		func(i int) string { return fmt.Sprintf("%02d/%02d/2024", 1+i%28, 3+i/28) })
	lines := []string{header}
	for i := range dialect.SampleRows + 600 {
		remark, v, late := "ok", fmt.Sprint(random.IntN(900)), ""
		if i > dialect.SampleRows+100 {
			remark = pick(random, "ok", "ok", "ok", `"a, b"`, "\"two\nlines\"", "\"a row\ns1,5,ok,7,8\ninside\"")
			v = pick(random, v, v, v, v+".5", "NA", "null")
			late = pick(random, "", "2", "3.25")
		}
		lines = append(lines, fmt.Sprintf("s%d,%s,%s,%s,%s", i%ids, spell(i/ids), remark, v, late))
	}
	for range random.IntN(4) {
		odd := pick(random, header, "# a remark", "", ",,,,", "reset", "s1,x,ok,1,2", "s2,"+spell(99)+",ok,ERR,2", `s3,1,"open`, "Total,,,5,6")
		lines = slices.Insert(lines, len(lines)-random.IntN(500), odd)
	}
	ending := pick(random, "\n", "\r\n", "\r")
	return strings.Join(lines, ending) + pick(random, "", ending)
}

func TestTroubledTablesDoNotDependOnChunksOrMemory(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(7, 8)), t.TempDir()
	for range 20 {
		opt := recording.Options{Times: true, RunsOf: pick(random, "", "remark")}
		opt.Reading = recording.Reading{GroupBy: "id", Salvage: random.IntN(3) > 0, StrayCells: pick(random, "fail", "missing")}
		checkAnyChunks(t, dir, troubledTable(random), opt, pick[int64](random, 0, 20_000, 200_000))
	}
}

func TestALineInsideQuotesIsNoRow(t *testing.T) {
	content := "remark,v\n" + strings.Repeat("ok,1\n\"a\nb,2\nc\",3\n", 3) + "ok,x\n" + "ok,4\n"
	path := bulktest.Write(t, t.TempDir(), "a.csv", content)
	got := transcript(t, path, recording.Options{Reading: recording.Reading{GroupBy: "none", StrayCells: "missing"}}, 3, 2)
	if !strings.Contains(got, "[1 3 1 3 1 3 NaN 4]") || !strings.Contains(got, "in line 14") {
		t.Error(got)
	}
}

// FuzzChunks appends its text to a table that is plain for as far as detection looks.
func FuzzChunks(f *testing.F) {
	var start strings.Builder
	start.WriteString("when,remark,v,late\n")
	for i := range dialect.SampleRows + 1 {
		fmt.Fprintf(&start, "2024-03-01 10:%02d:%02d,ok,%d,\n", i/60, i%60, i%7)
	}
	f.Add("2024-03-02,\"a\r\n2024-03-03,b,1,2\r\n\",3.5,4\r2024-03-04,c,NA,x\nTotal,,4,")
	f.Add("when,remark,v,late\n03/04/2024,ok,1,\n\n# end\n10:30,ok,2;\n")
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, rest string) {
		checkAnyChunks(t, dir, start.String()+rest, recording.Options{Reading: recording.Reading{Salvage: true}}, 0)
	})
}
