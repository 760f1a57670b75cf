package banana_test

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/banana-tda/banana"

// layers lists the folders in an order in which each imports only those before it.
// A package belongs to the most specific folder that holds it.
var layers = []string{
	"readers/recording", "internal/base",
	"readers", "preprocess", "bananatree", "internal/base/exhibit", "internal/base/pairing", "stats", "reports",
	"internal/dataset", "internal/experiment", "internal/run", "internal/worker", ".", "cmd/analyze", "bench", "interop",
}

// barred lists the packages that a layer must not even link.
var barred = map[string][]string{
	"preprocess": {"github.com/apache/arrow", module + "/readers/internal"},
	"bananatree": {"github.com/apache/arrow", module + "/readers", module + "/preprocess"},
	"stats":      {module + "/readers/internal"},
	"reports":    {module + "/readers/internal"},
	".":          {"github.com/spf13", "github.com/schollz", "golang.org/x/term"},
}

// layerOf returns the position in layers of a package, or −1 if it has none.
func layerOf(path string) int {
	if path == module {
		path += "/."
	}
	found := -1
	for i, layer := range layers {
		holds := strings.HasPrefix(path+"/", module+"/"+layer+"/")
		if holds && (found < 0 || len(layer) > len(layers[found])) {
			found = i
		}
	}
	return found
}

func TestImportsPointOneWay(t *testing.T) {
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		from := layerOf(paths[0])
		if from < 0 {
			t.Fatalf("%s is in no layer", paths[0])
		}
		for _, path := range paths[1:] {
			isBarred := slices.ContainsFunc(barred[layers[from]], func(prefix string) bool { return strings.HasPrefix(path, prefix) })
			if isBarred || layerOf(path) > from {
				t.Errorf("%s depends on %s", paths[0], path)
			}
		}
	}
}

func TestTheManualNamesEveryLayer(t *testing.T) {
	page, err := os.ReadFile("docs/architecture.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, layer := range layers {
		if _, err := os.Stat(layer); err != nil {
			t.Error(err)
		}
		if layer != "." && !strings.Contains(string(page), "`"+layer+"`") {
			t.Errorf("docs/architecture.md does not name %s", layer)
		}
	}
}
