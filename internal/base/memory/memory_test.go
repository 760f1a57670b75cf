package memory

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/plain"
)

func TestSlurmLimitsTheMemory(t *testing.T) {
	for want, variables := range map[int64]string{
		300 * MiB: "SLURM_MEM_PER_NODE=300",
		400 * MiB: "SLURM_MEM_PER_CPU=100 SLURM_CPUS_PER_TASK=4 SLURM_CPUS_ON_NODE=8",
		800 * MiB: "SLURM_MEM_PER_NODE=0 SLURM_MEM_PER_CPU=100 SLURM_CPUS_ON_NODE=8",
	} {
		t.Run(variables, func(t *testing.T) {
			for variable := range strings.FieldsSeq(variables) {
				name, value, _ := strings.Cut(variable, "=")
				t.Setenv(name, value)
			}
			if got := Usable(); got != want {
				t.Errorf("%d bytes, want %d", got, want)
			}
		})
	}
}

func TestWholeOrInBlocks(t *testing.T) {
	for name, c := range map[string]struct {
		budget, samples    int64
		stretch, hasBlocks bool
		want               bool
	}{
		"a small channel":                {1024 * MiB, 32 * MiB, false, true, false},
		"a large channel":                {1024 * MiB, 65 * MiB, false, true, true},
		"a stretch of a smaller channel": {1024 * MiB, 32 * MiB, true, true, true},
		"a tight budget":                 {32 * MiB, 32 * MiB, false, true, true},
		"a format without blocks":        {32 * MiB, 65 * MiB, false, false, false},
	} {
		work := Work{Samples: 1000, Stretch: c.stretch}
		need := NewBudget(c.budget, 1).NeedOf(c.samples, work, c.hasBlocks)
		if need.InBlocks != c.want || (need.Samples == 0) != c.want {
			t.Errorf("%s: %+v", name, need)
		}
	}
}

func TestARefusalNamesTheCostlySettings(t *testing.T) {
	work := Work{Samples: 1000, Costs: []Cost{{"features", 100}, {"cycles", 50}}}
	if extra := work.Whole() - (Work{Samples: 1000}).Whole(); extra != 150_000 {
		t.Errorf("the settings add %d bytes", extra)
	}
	text := plain.WithFlags(NewBudget(1024, 1).Refusal(1000, Need{Work: 10 * MiB}, work))
	if !strings.Contains(text, "about 11 MiB") || !strings.HasSuffix(text, "do without --cycles and --features") {
		t.Error(text)
	}
}

func TestReservationsKeepToTheBudget(t *testing.T) {
	budget := NewBudget(100, 8)
	first, second := budget.Reserve(), budget.Reserve()
	if workers, err := first.Grow(t.Context(), Need{Samples: 30, Work: 20}, 5); workers != 3 || err != nil {
		t.Fatalf("%d workers, want 3; error %v", workers, err)
	}

	// Only 10 bytes are free, so the second reservation waits until its context ends.
	ctx, cancel := context.WithCancel(t.Context())
	go cancel()
	if _, err := second.Grow(ctx, Need{Work: 11}, 1); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	first.Release()
	if workers, err := second.Grow(t.Context(), Need{Work: 11}, 2); workers != 2 || err != nil {
		t.Errorf("%d workers, want 2; error %v", workers, err)
	}
}
