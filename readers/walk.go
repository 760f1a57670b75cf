package readers

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/filename"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/format/table"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// A walker lists a folder tree. It holds one branch of the tree at a time, and
// opens only headers, and the files whose extension says too little.
type walker struct {
	match  func(rel string) bool
	format *format

	Listing
	root    string              // the real path of the folder walked
	entered map[string]bool     // real paths of folders
	links   []folder            // left for last, so that a folder goes by its own name if it can
	claimed map[string][]string // parts of records that are not yet reached, by their paths in lower case
}

// A folder has a path as reached, one below the root, and one free of links.
type folder struct{ path, rel, real string }

func (f folder) child(name string) folder {
	return folder{filepath.Join(f.path, name), path.Join(f.rel, name), filepath.Join(f.real, name)}
}

func walk(ctx context.Context, root string, match func(string) bool, f *format) (Listing, error) {
	w := walker{match: match, format: f, root: realPath(root), entered: map[string]bool{}, claimed: map[string][]string{}}
	if err := w.enter(ctx, folder{path: filepath.Clean(root), real: w.root}); err != nil {
		return Listing{}, err
	}
	for i := 0; i < len(w.links); i++ {
		link := w.links[i]
		link.real = realPath(link.path)
		if rel, err := filepath.Rel(link.real, w.root); err == nil && filepath.IsLocal(rel) {
			continue // it leads back up, around the root
		}
		if err := w.enter(ctx, link); err != nil {
			return Listing{}, err
		}
	}
	w.Inputs = sorted(w.Inputs)
	return w.Listing, nil
}

func realPath(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	return path
}

func (w *walker) enter(ctx context.Context, dir folder) error {
	if w.entered[dir.real] {
		return nil
	}
	w.entered[dir.real] = true
	entries, err := os.ReadDir(dir.path)
	switch {
	case err != nil && dir.rel == "":
		return fmt.Errorf("%s: %w", dir.path, withoutPath(err))
	case err != nil:
		in := fileInput(dir.path, nil)
		in.Rel, in.Bytes, in.err = dir.rel, 0, fmt.Errorf("the folder cannot be listed: %w", withoutPath(err))
		w.Inputs = append(w.Inputs, in)
		return nil
	}

	var files, folders []string
	for _, entry := range entries {
		name, kind := entry.Name(), entry.Type()
		linked := kind&(fs.ModeSymlink|fs.ModeIrregular) != 0
		if linked {
			kind = 0 // a broken link is a file that cannot be opened
			if info, err := os.Stat(filepath.Join(dir.path, name)); err == nil {
				kind = info.Mode().Type()
			}
		}
		switch {
		case isHidden(name), !kind.IsDir() && !kind.IsRegular():
			w.passOver(name)
		case kind.IsRegular():
			files = append(files, name)
		case linked:
			w.links = append(w.links, dir.child(name))
		default:
			folders = append(folders, name)
		}
	}
	if err := w.addFiles(ctx, dir, files); err != nil {
		return err
	}
	for _, name := range folders {
		if err := w.enter(ctx, dir.child(name)); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// addFiles takes a folder's records with headers first, since they claim other files.
func (w *walker) addFiles(ctx context.Context, dir folder, names []string) error {
	var records []Input
	bare := map[string]bool{} // headers that name no file, as when they are damaged
	for _, name := range names {
		if err := ctx.Err(); err != nil {
			return err
		}
		file, rel := filepath.Join(dir.path, name), path.Join(dir.rel, name)
		if !isHeader(name) && !isBrainVision(name) || w.isClaimed(file) || !w.selects(file, rel) {
			continue
		}
		var in Input
		if isHeader(name) {
			in, rel = wfdbInput(file), withoutExtension(rel)
		} else {
			in = fileInput(file, w.format)
		}
		in.Rel = tail(in.Name, rel)
		records, bare[withoutExtension(file)] = append(records, in), len(in.Files) == 1
	}
	for _, in := range withoutSegments(records) {
		w.Inputs = append(w.Inputs, in)
		for _, file := range in.Files {
			key := strings.ToLower(file)
			w.claimed[key] = append(w.claimed[key], file)
		}
	}

	var reached []string
	for _, name := range names {
		file, rel := filepath.Join(dir.path, name), path.Join(dir.rel, name)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case w.isClaimed(file):
			reached = append(reached, strings.ToLower(file))
		case isHeader(name), bare[withoutExtension(file)] && (extension(name) == ".dat" || extension(name) == ".mat"), !w.selects(file, rel):
			w.passOver(name)
		default:
			in := fileInput(file, w.format)
			in.Rel = tail(in.Name, rel)
			w.Inputs = append(w.Inputs, in)
		}
	}
	for _, key := range reached {
		delete(w.claimed, key)
	}
	return nil
}

func (w *walker) isClaimed(file string) bool {
	return slices.ContainsFunc(w.claimed[strings.ToLower(file)], func(part string) bool { return sameFile(part, file) })
}

func (w *walker) passOver(name string) {
	kind := cmp.Or(strings.ToLower(filepath.Ext(name)), "no extension")
	if isHidden(name) {
		kind = "hidden"
	}
	if w.PassedOver++; w.Kinds == nil {
		w.Kinds = map[string]int{}
	}
	w.Kinds[kind]++
}

// tail returns end, sharing the memory of whole if that ends so.
func tail(whole, end string) string {
	if strings.HasSuffix(whole, end) {
		return whole[len(whole)-len(end):]
	}
	return end
}

// selects reports whether the file is one to analyze.
func (w *walker) selects(file, rel string) bool {
	f := formatOfName(file)
	switch {
	case w.match != nil && !w.match(rel):
		return false
	case (f == nil || f.text) && filename.IsDocumentation(rel):
		return false
	case extension(file) == ".parquet" && isOwnOutput(file):
		return false
	case w.format != nil && (w.match == nil || w.format.name == wfdbName || isHeader(file)):
		return f == w.format
	case w.format != nil:
		return true
	case extension(file) == ".txt":
		return !isProse(file)
	case extension(file) == ".ts": // as are TypeScript and video
		head, _, err := text.Peek(file, 64<<10)
		return err != nil || f.signature(head)
	}
	return f != nil
}

// isHidden includes the lock that Excel puts beside an open workbook.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || name == "__MACOSX"
}

// isProse reports whether the file is text that starts with no row of numbers.
func isProse(file string) bool {
	head, _, err := text.Peek(file, 16<<10)
	return err == nil && standIn(head) == nil && table.IsProse(text.Head(head, ""))
}

// ownSign is a key in the metadata of every table that this program writes.
var ownSign = regexp.MustCompile(`banana\.\w*schema_version`)

// isOwnOutput reports whether the file is a Parquet table with that sign.
func isOwnOutput(path string) bool {
	file, err := bulk.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	var tail [8]byte // the length of the footer, and "PAR1"
	end := file.Size - int64(len(tail))
	if _, err := file.ReadAt(tail[:], end); err != nil || string(tail[4:]) != "PAR1" {
		return false
	}
	// The metadata follows the description of the columns, which may be long.
	footer := make([]byte, min(int64(binary.LittleEndian.Uint32(tail[:])), end, 32<<20))
	_, err = file.ReadAt(footer, end-int64(len(footer)))
	return err == nil && ownSign.Match(footer)
}
