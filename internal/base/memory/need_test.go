package memory

import "testing"

// The samples of all series are in memory together, but a worker analyzes them in turn.
func TestNeedsAddTheirSamplesAndKeepTheLargestWork(t *testing.T) {
	small, large, medium := Need{Samples: 1, Work: 10}, Need{Samples: 2, Work: 300}, Need{Samples: 4, Work: 20}
	want := Need{Samples: 7, Work: 300}
	for _, order := range [][]Need{{large, small, medium}, {small, large, medium}, {small, medium, large}} {
		var sum Need
		for _, need := range order {
			sum = sum.Plus(need)
		}
		if sum != want {
			t.Errorf("%+v add up to %+v, want %+v", order, sum, want)
		}
	}
}

func TestANeedFitsUpToTheLastByte(t *testing.T) {
	budget := NewBudget(100, 1)
	for need, want := range map[Need]bool{
		{Samples: 60, Work: 40}: true,
		{Samples: 61, Work: 40}: false,
		{Samples: 60, Work: 41}: false,
	} {
		if got := budget.Fits(need); got != want {
			t.Errorf("Fits(%+v) = %t, want %t", need, got, want)
		}
	}
}

func TestAWindowCountsForNoMoreThanItsSeries(t *testing.T) {
	const samples = 1000
	without := Work{Samples: samples}.InBlocks()
	for window, counted := range map[int64]int64{10: 10, samples: samples, 5 * samples: samples} {
		got := Work{Samples: samples, Window: window}.InBlocks() - without
		if want := counted * bytesPerWindowSample; got != want {
			t.Errorf("a window of %d samples adds %d bytes, want %d", window, got, want)
		}
	}
}
