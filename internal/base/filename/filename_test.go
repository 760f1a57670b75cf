package filename

import (
	"slices"
	"testing"
)

func TestSpellings(t *testing.T) {
	want := []string{"old/Rec.Dat", "Rec.Dat", "Rec.DAT", "Rec.dat", "REC.DAT", "rec.dat"}
	if got := Spellings(`old\Rec.Dat`); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestIsDocumentation(t *testing.T) {
	for name, want := range map[string]bool{
		"db/RECORDS":          true,
		"RECORDS-v2":          true,
		"ReadMe.md":           true,
		"100Annotations.txt":  true,
		"LICENSE-MIT.txt":     true,
		"SHA256SUMS.txt":      true,
		"records.csv":         false,
		"notice.csv":          false,
		"readme/signal.csv":   false,
		"withannotations.csv": false,
	} {
		if got := IsDocumentation(name); got != want {
			t.Errorf("IsDocumentation(%q) = %t, want %t", name, got, want)
		}
	}
}
