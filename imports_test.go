package banana_test

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/banana-tda/banana"

// rooms are in such an order that each imports only those before it.
var rooms = []string{
	"internal/plain", "internal/safefile", "internal/recording", "internal/figure", "internal/testkit",
	"readers", "preprocess", "bananatree", "internal/exhibit", "stats", "reports",
	"internal/dataset", "internal/experiment", "internal/run", "internal/worker", ".", "cmd/analyze", "bench", "interop",
}

// barred lists what a room must not even link.
var barred = map[string][]string{
	"preprocess": {"github.com/apache/arrow", module + "/readers"},
	"bananatree": {"github.com/apache/arrow", module + "/internal/recording", module + "/preprocess"},
	"stats":      {module + "/readers"},
	"reports":    {module + "/readers"},
	".":          {"github.com/spf13", "github.com/schollz", "golang.org/x/term"},
}

// roomOf returns a package's place in rooms, or −1.
func roomOf(path string) int {
	if path == module {
		path += "/."
	}
	return slices.IndexFunc(rooms, func(room string) bool { return strings.HasPrefix(path+"/", module+"/"+room+"/") })
}

func TestImportsPointOneWay(t *testing.T) {
	// The generators of synthetic series serve the tests of every stage, and the baseline's simulation.
	const generators = module + "/internal/experiment/generate"
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		from := roomOf(paths[0])
		if from < 0 {
			t.Fatalf("%s is in no room", paths[0])
		}
		for _, path := range paths[1:] {
			isBarred := slices.ContainsFunc(barred[rooms[from]], func(prefix string) bool { return strings.HasPrefix(path, prefix) })
			if isBarred || roomOf(path) > from && path != generators {
				t.Errorf("%s depends on %s", paths[0], path)
			}
		}
	}
}

func TestTheManualNamesEveryRoom(t *testing.T) {
	page, err := os.ReadFile("docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, room := range rooms {
		if _, err := os.Stat(room); err != nil || room != "." && !strings.Contains(string(page), "`"+room+"`") {
			t.Errorf("%s is not there, or docs/architecture.md does not name it (%v)", room, err)
		}
	}
}
