package main

import (
	"io"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/testkit/sharedtest"
	"github.com/banana-tda/banana/stats"
)

// BenchmarkECG times whole runs of one worker, and is the place to profile them.
func BenchmarkECG(b *testing.B) {
	records := sharedtest.Path(b, "data", "physionet", "training", "ptb")
	for name, flags := range map[string]string{"plain": "", "diagrams": "--diagrams", "windows": "--window 1000"} {
		b.Run(name, func(b *testing.B) {
			out := b.TempDir()
			args := append(strings.Fields(flags), records, "--workers", "1", "--no-report", "--out", out)
			for b.Loop() {
				if code := execute(b.Context(), args, nil, io.Discard, io.Discard); code != exitDone {
					b.Fatalf("exit %d", code)
				}
			}
			results, err := stats.Open(out)
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(results.Summaries[0].Samples), "ns/sample")
		})
	}
}
