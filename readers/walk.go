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

// A walker lists the recordings in a folder tree. It holds one branch of the tree
// at a time. It opens only header files, and files whose extension is ambiguous.
type walker struct {
	match  func(rel string) bool // Query.Match
	format *format               // the format that Query.Format names, or nil

	Listing
	root    string          // the real path of the top folder
	entered map[string]bool // the real paths of the folders that have been entered

	// links holds the symbolic links to folders. They are entered last, so that a
	// folder is listed under its own name if it can be reached without a link.
	links []folder

	// claimed holds the files that belong to a listed record and that the walk has
	// not reached yet. Its keys are their paths in lower case.
	claimed map[string][]string
}

// A folder is a directory that the walk has reached.
type folder struct {
	path string // the path by which it was reached
	rel  string // the slash-separated path below the root; empty for the root
	real string // the absolute path, with symbolic links resolved
}

func (f folder) child(name string) folder {
	return folder{filepath.Join(f.path, name), path.Join(f.rel, name), filepath.Join(f.real, name)}
}

// walk lists the recordings below root. Both match and f may be nil.
func walk(ctx context.Context, root string, match func(string) bool, f *format) (Listing, error) {
	w := walker{match: match, format: f, root: realPath(root), entered: map[string]bool{}, claimed: map[string][]string{}}
	if err := w.enter(ctx, folder{path: filepath.Clean(root), real: w.root}); err != nil {
		return Listing{}, err
	}
	for i := 0; i < len(w.links); i++ { // Entering a link may append more links.
		link := w.links[i]
		link.real = realPath(link.path)
		if rel, err := filepath.Rel(link.real, w.root); err == nil && filepath.IsLocal(rel) {
			continue // The link leads to the root or to a folder that contains the root.
		}
		if err := w.enter(ctx, link); err != nil {
			return Listing{}, err
		}
	}
	w.Inputs = sortByName(w.Inputs)
	return w.Listing, nil
}

// realPath makes a path absolute and resolves its symbolic links, as far as it can.
func realPath(path string) string {
	if abs, err := filepath.Abs(path); err == nil {
		path = abs
	}
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	return path
}

// enter lists a folder and its subfolders, unless it has been entered before. A
// subfolder that cannot be listed becomes an input that fails when it is opened.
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
		in.Rel = dir.rel
		in.Bytes = 0
		in.err = fmt.Errorf("the folder cannot be listed: %w", withoutPath(err))
		w.Inputs = append(w.Inputs, in)
		return nil
	}

	var files, folders []string
	for _, entry := range entries {
		name, kind := entry.Name(), entry.Type()
		linked := kind&(fs.ModeSymlink|fs.ModeIrregular) != 0
		if linked {
			kind = 0 // A broken link counts as a regular file, which then fails to open.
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

// addFiles adds the recordings among the named files of a folder. It takes the
// records that have a header file first, because they claim other files.
func (w *walker) addFiles(ctx context.Context, dir folder, names []string) error {
	headerOnly, err := w.addHeaders(ctx, dir, names)
	if err != nil {
		return err
	}
	var reached []string // keys of w.claimed
	for _, name := range names {
		if err := ctx.Err(); err != nil {
			return err
		}
		file, rel := filepath.Join(dir.path, name), path.Join(dir.rel, name)
		switch {
		case w.isClaimed(file):
			reached = append(reached, strings.ToLower(file))
		case headerOnly[withoutExtension(file)] && hasSignalExtension(name):
			w.passOver(name) // It probably belongs to the damaged header of the same name.
		case isWFDBHeader(name), !w.selects(file, rel):
			w.passOver(name)
		default:
			in := fileInput(file, w.format)
			in.Rel = shareSuffix(in.Name, rel)
			w.Inputs = append(w.Inputs, in)
		}
	}
	for _, key := range reached {
		delete(w.claimed, key)
	}
	return nil
}

// addHeaders adds the WFDB and BrainVision records of a folder, and claims their
// files. The result tells which headers name no other file, as happens when they
// are damaged. Its keys are the headers' paths without the extension.
func (w *walker) addHeaders(ctx context.Context, dir folder, names []string) (headerOnly map[string]bool, err error) {
	var records []Input
	headerOnly = map[string]bool{}
	for _, name := range names {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if !isWFDBHeader(name) && !isBrainVisionHeader(name) {
			continue
		}
		file, rel := filepath.Join(dir.path, name), path.Join(dir.rel, name)
		if w.isClaimed(file) || !w.selects(file, rel) {
			continue
		}
		var in Input
		if isWFDBHeader(name) {
			in = wfdbInput(file)
			rel = withoutExtension(rel)
		} else {
			in = fileInput(file, w.format)
		}
		in.Rel = shareSuffix(in.Name, rel)
		records = append(records, in)
		headerOnly[withoutExtension(file)] = len(in.Files) == 1
	}
	for _, in := range withoutSegments(records) {
		w.Inputs = append(w.Inputs, in)
		for _, file := range in.Files {
			key := strings.ToLower(file)
			w.claimed[key] = append(w.claimed[key], file)
		}
	}
	return headerOnly, nil
}

// hasSignalExtension reports whether a file is named like a signal file of WFDB.
func hasSignalExtension(name string) bool {
	return extension(name) == ".dat" || extension(name) == ".mat"
}

// isClaimed reports whether the file belongs to a record that is already listed.
func (w *walker) isClaimed(file string) bool {
	return slices.ContainsFunc(w.claimed[strings.ToLower(file)], func(part string) bool { return sameFile(part, file) })
}

// passOver counts a file or a folder that belongs to no input.
func (w *walker) passOver(name string) {
	kind := cmp.Or(strings.ToLower(filepath.Ext(name)), "no extension")
	if isHidden(name) {
		kind = "hidden"
	}
	w.PassedOver++
	if w.Kinds == nil {
		w.Kinds = map[string]int{}
	}
	w.Kinds[kind]++
}

// shareSuffix returns a string equal to suffix. If whole ends with suffix, the
// result shares the memory of whole, which matters in a listing of many inputs.
func shareSuffix(whole, suffix string) string {
	if strings.HasSuffix(whole, suffix) {
		return whole[len(whole)-len(suffix):]
	}
	return suffix
}

// These limit how much of a file the walk reads to decide whether it is a recording.
const (
	tsHeadSize    = 64 << 10 // Long comments may precede the first tag of a .ts file.
	proseHeadSize = 16 << 10
	maxFooterSize = 32 << 20 // The Parquet reader has the same limit.
)

// selects reports whether the file should be listed as an input.
func (w *walker) selects(file, rel string) bool {
	f := formatByExtension(file)
	switch {
	case w.match != nil && !w.match(rel):
		return false
	case (f == nil || f.text) && filename.IsDocumentation(rel):
		return false
	case extension(file) == ".parquet" && isOwnOutput(file):
		return false
	case w.format != nil && (w.match == nil || w.format.name == wfdbName || isWFDBHeader(file)):
		return f == w.format
	case w.format != nil:
		return true
	case extension(file) == ".txt":
		return !isProse(file)
	case extension(file) == ".ts": // TypeScript and video files have this extension too.
		head, _, err := text.Peek(file, tsHeadSize)
		return err != nil || f.signature(head)
	}
	return f != nil
}

// isHidden reports whether a name is that of a hidden file, of the lock file that
// Excel puts beside an open workbook, or of the folder that macOS adds to archives.
func isHidden(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || name == "__MACOSX"
}

// isProse reports whether the file is text with no row of numbers near its start.
func isProse(file string) bool {
	head, _, err := text.Peek(file, proseHeadSize)
	return err == nil && checkNotPlaceholder(head) == nil && table.IsProse(text.Head(head, ""))
}

// ownMetadataKey matches a key in the metadata of every table that this program writes.
var ownMetadataKey = regexp.MustCompile(`banana\.\w*schema_version`)

// isOwnOutput reports whether the file is a Parquet table that this program wrote.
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
	footerSize := int64(binary.LittleEndian.Uint32(tail[:]))
	footer := make([]byte, min(footerSize, end, maxFooterSize))
	_, err = file.ReadAt(footer, end-int64(len(footer)))
	return err == nil && ownMetadataKey.Match(footer)
}
