package query

import "testing"

func TestSpellingsOfUnits(t *testing.T) {
	for _, same := range [][2]string{{"mV", "mv"}, {"uV", "µV"}, {"μv", "µV"}, {"bpm", "BPM"}, {"mmHg", "mmhg"}} {
		if canonical(same[0]) != canonical(same[1]) {
			t.Errorf("%q count as different units", same)
		}
	}
	for _, different := range [][2]string{{"mW", "MW"}, {"mV", "MV"}, {"ms", "mS"}, {"Pa", "pA"}, {"g", "G"}, {"mHz", "MHz"}, {"", "V"}} {
		if canonical(different[0]) == canonical(different[1]) {
			t.Errorf("%q count as one unit", different)
		}
	}
}
