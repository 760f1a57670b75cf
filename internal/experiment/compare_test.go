package experiment

import (
	"slices"
	"testing"
	"time"
)

func TestFact(t *testing.T) {
	for _, c := range []struct {
		printed string
		s       sample
		ours    string
		want    verdict
	}{
		{"27%", sample{0.266, 0.266}, "26.6%", agrees},
		{"27%", sample{0.264, 0.264}, "26.4%", differs},
		{"37.4%", sample{0.373, 0.373}, "37.30%", differs},
		{"13", sample{13, 15}, "14.0 ± 1.0", agrees},
		{"13", sample{14}, "14.0", differs},
		{"4", nil, "not run", notComparable},
	} {
		got := compareMean("", "", c.printed, c.s).because("why")
		if got.Ours != c.ours || got.Verdict != c.want || (got.Remark != "") != (c.want == differs) {
			t.Errorf("%v against %s: got %+v, want %s, %s", c.s, c.printed, got, c.ours, c.want)
		}
	}
}

func TestTrend(t *testing.T) {
	timed := func(n int, seconds float64) rows {
		return rows{{Input: Input{Items: n}, Timing: Timing{Seconds: seconds}}}
	}
	for _, c := range []struct {
		slow, fast rows
		ours       string
		want       verdict
	}{
		{timed(1000, 6), timed(1000, 1), "6 ×", agrees},
		{timed(1000, 4), timed(1000, 1), "4 ×", differs},
		{timed(1000, 21), timed(1000, 1), "21 ×", differs},
		{timed(100, 10), timed(100, 1), "10 × at n = 100", notComparable},
		{timed(1000, null), timed(1000, 1), "– ×", notComparable},
	} {
		if got := compareRatio("", "", 10, 1000, c.slow, c.fast); got.Ours != c.ours || got.Verdict != c.want {
			t.Errorf("got %+v, want %s, %s", got, c.ours, c.want)
		}
	}
}

func TestWording(t *testing.T) {
	got := []string{numberText(0.0001), numberText(-0.2), numberText(2.5), numberText(999.7), numberText(12345), numberText(null), timeText(93e-6), timeText(5.35e-3)}
	if want := []string{"0.0001", "−0.2", "2.5", "1,000", "12,300", "–", "93 µs", "5.35 ms"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestStatisticsOfASample(t *testing.T) {
	s := sample{1, 2, 4, 10}
	if got := []float64{s.minimum(), s.median(), s.maximum()}; !slices.Equal(got, []float64{1, 3, 10}) {
		t.Errorf("the minimum, median and maximum of %v are not %v", s, got)
	}
}

func TestWaitingIsNotCounted(t *testing.T) {
	defer lockThread()()
	const wait = 50 * time.Millisecond
	seconds, _ := measureTime(func() error {
		time.Sleep(wait)
		return nil
	})
	if counted := seconds >= wait.Seconds(); counted != (threadTime() == 0) {
		t.Errorf("a wait of %v is measured as %g s", wait, seconds)
	}
}
