package stats_test

import "testing"

func TestAUnitIsTheSameInAnyLetterCase(t *testing.T) {
	results, _ := walks(t, 5, "mV", "g", "mv", "", "G")
	var compared []string
	for _, row := range distances(t, results, 0) {
		compared = append(compared, row.A.Record+" "+row.B.Record)
	}
	checkClose(t, []string{"000 002", "001 004"}, compared)
}
