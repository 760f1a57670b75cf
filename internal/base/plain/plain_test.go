package plain

import "testing"

func TestLine(t *testing.T) {
	for in, want := range map[string]string{
		"lead II (µV) 心電図": "lead II (µV) 心電図",
		`C:\data\a.wav`:    `C:\data\a.wav`,
		"a\x1b[2Jb":        `a\x1b[2Jb`,
		"a\r\n\tb\x00\x7f": `a\r\n\tb\x00\x7f`,
		"\u009b31m":        `\u009b31m`,
		"vaw.\u202eexe":    `vaw.\u202eexe`,
		"a\u2028b\uffff":   `a\u2028b\uffff`,
		"caf\xe9 \ufffd":   `caf\xe9 ` + "\ufffd",
	} {
		if got := Line(in); got != want {
			t.Errorf("Line(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestShorten(t *testing.T) {
	for _, c := range []struct {
		in    string
		width int
		want  string
	}{
		{"short", 5, "short"},
		{"training/ptb/g1/S0001", 13, "trai…g1/S0001"},
		{"心電図心電図心電図", 8, "心…電図"},
		{"abc\n", 5, `abc\n`},
		{"abc", 1, "…"},
	} {
		if got := Shorten(c.in, c.width); got != c.want {
			t.Errorf("Shorten(%q, %d) = %q, want %q", c.in, c.width, got, c.want)
		}
	}
}

func TestNoun(t *testing.T) {
	for n, want := range map[int]string{0: "0 records", 1: "1 record", 2704: "2,704 records"} {
		if got := Noun(n, "record", "records"); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
