package exhibit

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
)

// FileName is the name of the exhibits in a result folder.
const FileName = "exhibits.json"

// version changes whenever an older program would misread the file.
const version = 1

// mostBananas bounds a stored tree, whose drawing takes cubic time.
const mostBananas = 100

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
	data, _ := json.Marshal(f) // it fails only for numbers that are not finite, and none is kept
	return append(data, '\n')
}

// Load lets the exhibits in a file compete with those that k holds. A file that
// does not exist has none.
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

// Decode is [Keeper.Load] for the content of a file.
func (k *Keeper) Decode(data []byte) error {
	exhibits, err := decode(data)
	for _, e := range exhibits {
		k.add(e)
	}
	return err
}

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
		if e == nil || !e.Excerpt.sound() {
			return nil, fmt.Errorf("is damaged: exhibit %d cannot be drawn", i+1)
		}
	}
	return f.Exhibits, nil
}

// sound reports whether e has a signal and a tree of the shape that figures rely on.
func (e *Excerpt) sound() bool {
	if len(e.Index) < 2 || len(e.Index) != len(e.Values) || !slices.IsSorted(e.Index) ||
		len(e.Bananas) == 0 || len(e.Bananas) > mostBananas || e.Bananas[0].Parent != -1 {
		return false
	}
	root := e.Bananas[0]
	for i, b := range e.Bananas[1:] {
		if b.Parent < 0 || b.Parent > i || !slices.IsSorted([]float64{root.Min.Value, b.Min.Value, b.Max.Value, root.Max.Value}) {
			return false
		}
	}
	return root.Min.Value <= root.Max.Value
}
