package plain

import (
	"errors"
	"fmt"
	"io"
	"testing"
)

func TestSettingsAreNamedForTheReader(t *testing.T) {
	inner := Errorf("%w in %s; raise {memory}", io.EOF, "{out}.csv")
	err := fmt.Errorf("a: %w", errors.Join(Errorf("%w, or pass {min-samples %d}", inner, 5), Errorf("b {yes}")))
	if want := "a: EOF in {out}.csv; raise Options.Memory, or pass Options.MinSamples=5\nb Options.Yes"; err.Error() != want {
		t.Errorf("a program reads %q", err)
	}
	if want := "a: EOF in {out}.csv; raise --memory, or pass --min-samples 5\nb --yes"; WithFlags(err) != want {
		t.Errorf("the command says %q", WithFlags(err))
	}
	if !errors.Is(err, io.EOF) {
		t.Error("the cause is lost")
	}
}
