package stats_test

import "testing"

func TestOnlySpellingsOfOneUnitAreCompared(t *testing.T) {
	results, _ := walks(t, 5, "mV", "mW", "mv", "", "MW")
	var compared []string
	for _, row := range distances(t, results, 0) {
		compared = append(compared, row.A.Record+" "+row.B.Record)
	}
	checkClose(t, []string{"000 002"}, compared)
}
