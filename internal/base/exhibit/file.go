package exhibit

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
)

// FileName is the name of the file that holds the exhibits in a result folder.
const FileName = "exhibits.json"

// version is the version of the file format. It must change whenever an older program
// would misread the file.
const version = 1

// maxStoredBananas is the size of the largest tree that is accepted from a file, because
// drawing a tree takes cubic time.
const maxStoredBananas = 100

// file is the JSON form of the exhibits.
type file struct {
	Version  int        `json:"version"`
	Exhibits []*Exhibit `json:"exhibits"`
}

// Encode returns the picks in the form that [Keeper.Load] reads.
func (k *Keeper) Encode() []byte { return encode(k.Picks()) }

func encode(picks []Pick) []byte {
	f := file{Version: version, Exhibits: []*Exhibit{}}
	for _, p := range picks {
		f.Exhibits = append(f.Exhibits, p.Exhibit)
	}
	// Marshal fails only for numbers that are not finite, and an exhibit has none.
	data, _ := json.Marshal(f)
	return append(data, '\n')
}

// Load offers the exhibits in a file to k. A file that does not exist is not an error.
func (k *Keeper) Load(path string) error {
	data, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if err := k.Decode(data); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// Decode is like [Keeper.Load], but takes the content of a file.
func (k *Keeper) Decode(data []byte) error {
	exhibits, err := decode(data)
	for _, e := range exhibits {
		k.add(e)
	}
	return err
}

// decode parses and validates a file. Its errors are worded to follow the file's name.
func decode(data []byte) ([]*Exhibit, error) {
	var f file
	err := json.Unmarshal(data, &f)
	switch {
	case f.Version > version:
		return nil, fmt.Errorf("has version %d, and this program reads version %d", f.Version, version)
	case err != nil:
		return nil, fmt.Errorf("is damaged: %w", err)
	case f.Version != version:
		return nil, errors.New("is not a file of exhibits")
	}
	for i, e := range f.Exhibits {
		if e == nil || !e.isValid() {
			return nil, fmt.Errorf("is damaged: exhibit %d cannot be drawn", i+1)
		}
	}
	return f.Exhibits, nil
}

// isValid reports whether e has the shape that the figures rely on.
func (e *Exhibit) isValid() bool {
	for _, s := range []*Strip{e.CycleStrip, e.PeakStrip} {
		if s != nil && !canDraw(s.Index, s.Values) {
			return false
		}
	}
	return canDraw(e.Excerpt.Index, e.Excerpt.Values) && e.Excerpt.hasValidTree()
}

// canDraw reports whether there are at least two samples, in ascending order of index.
func canDraw(index []int, values []float64) bool {
	return len(index) >= 2 && len(index) == len(values) && slices.IsSorted(index)
}

// hasValidTree reports whether the root banana is first, every other banana follows
// its parent, and all values lie within the range of the root banana.
func (e *Excerpt) hasValidTree() bool {
	if len(e.Bananas) == 0 || len(e.Bananas) > maxStoredBananas {
		return false
	}
	root := e.Bananas[0]
	if root.Parent != -1 || root.Min.Value > root.Max.Value {
		return false
	}
	for i := 1; i < len(e.Bananas); i++ {
		b := e.Bananas[i]
		if b.Parent < 0 || b.Parent >= i {
			return false
		}
		if !slices.IsSorted([]float64{root.Min.Value, b.Min.Value, b.Max.Value, root.Max.Value}) {
			return false
		}
	}
	return true
}
