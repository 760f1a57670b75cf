package main

import "testing"

func TestDescribeRates(t *testing.T) {
	for _, test := range []struct {
		lowest, highest float64
		want            string
	}{
		{0, 0, "unknown"},
		{0, 0.5, "unknown to one in 2 s"},
		{100.0 / 3, 44100, "33.3333 Hz to 44100 Hz"},
		{1.0 / 3600, 1.0 / 60, "one in 1 min to one in 1 h"},
		{1.0 / (7 * 86400), 1.0 / 86400, "one in 24 h to one in 7 days"},
	} {
		if got := describeRates(test.lowest, test.highest); got != test.want {
			t.Errorf("describeRates(%g, %g) = %q, want %q", test.lowest, test.highest, got, test.want)
		}
	}
}
