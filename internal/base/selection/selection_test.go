package selection

import (
	"fmt"
	"testing"

	"github.com/banana-tda/banana/readers/recording"
)

func TestCandidates(t *testing.T) {
	header := recording.Header{Channels: []recording.Channel{
		{Index: 0, Name: "time", Aside: "it is the time"},
		{Index: 1, Name: "3"},
		{Index: 2, Name: "v"},
		{Index: 3, Name: "V"},
		{Index: 4, Name: "Temp, °C"},
		{Index: 5, Name: `a\b\`},
	}}
	for text, want := range map[string]string{
		"all":      "[0 1 2 3 4 5] []",
		"first":    "[1] []",
		"3":        "[1] []", // A name is preferred to an index.
		"V":        "[3] []", // The exact letter case is preferred.
		"TIME":     "[0] []",
		"2, 0,2,x": "[0 2] [x]",

		`Temp\, °C,v`: "[2 4] []",
		"Temp, °C":    "[] [Temp °C]",
		`v,a\b\`:      "[2 5] []", // Any other backslash stands for itself.
	} {
		choice, err := Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		chosen, absent := choice.Candidates(header)
		var indices []int
		for _, channel := range chosen {
			indices = append(indices, channel.Index)
		}
		if got := fmt.Sprint(indices, absent); got != want {
			t.Errorf("%q gives the channels and absent words %s, want %s", text, got, want)
		}
	}
}
