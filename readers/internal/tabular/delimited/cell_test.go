package delimited

import "testing"

func TestOnlyShortMarkersAreQuoted(t *testing.T) {
	for cell, want := range map[string]string{
		"<0.8": `"<0.8"`, "120/70": `"120/70"`, "#DIV/0!": `"#DIV/0!"`, "…": `"…"`,
		"Ann": "", "李明": "", "AB-12": "", "1980-01-31": "", "555-0100": "",
	} {
		if got := Quote([]byte(cell)); got != want {
			t.Errorf("%s is quoted as %q, want %q", cell, got, want)
		}
	}
}

func TestKinds(t *testing.T) {
	for cell, want := range map[string]Kind{
		"": Blank, "N/A": Missing, "Na": Word, "1 234,5": Number, "$5": Amount, "5K": Word, "2024-01-31": Date, "1,5;2": Broken,
	} {
		if got := KindOf([]byte(cell), 0); got != want {
			t.Errorf("%q has the kind %d, want %d", cell, got, want)
		}
	}
}
