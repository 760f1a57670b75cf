package readers

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/safefile"
	"github.com/banana-tda/banana/readers/internal/format/brainvision"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// An Input is a recording that has been found but not yet opened.
type Input struct {
	// Name is the recording's path, starting with the path that was given to Find.
	// Rel is its path below the folder that was searched, or its file name if Find
	// was given a file. Both use slashes, and have no extension for a WFDB record.
	Name, Rel string

	Path  string   // the file to open; for a WFDB record, the header file
	Files []string // all the files of the recording, with Path first
	Bytes int64    // the total size of the files

	format *format // nil if Open must detect the format
	err    error   // why the input cannot be opened, if Find already knows
}

// A Query narrows what [Find] lists. The zero value lists every recording.
type Query struct {
	// Match, if it is not nil, selects the files of a folder. It receives each
	// file's slash-separated path below that folder. A WFDB record is selected by
	// the path of its header.
	Match func(rel string) bool

	// Format, if it is not empty, names the format of the inputs, which is then not
	// detected. If Match is nil, only files with that format's extensions are taken
	// from a folder.
	Format string

	// Stdin is the stream that the path "-" stands for. Nil means the standard input.
	Stdin io.Reader
}

// A Listing is the result of [Find].
type Listing struct {
	Inputs []Input // sorted by Name

	// PassedOver is the number of files that belong to no input. A folder that was
	// not entered counts as one file.
	PassedOver int

	// Kinds counts the files that were passed over. Its keys are their extensions
	// in lower case, "no extension" and "hidden".
	Kinds map[string]int

	spool *safefile.Scratch // the temporary copy of a stream, or nil
}

// Close removes the temporary copy that Find makes of a stream. It does nothing
// if the inputs are ordinary files.
func (l Listing) Close() error {
	if l.spool == nil {
		return nil
	}
	return l.spool.Remove()
}

// Find lists the recordings at path. The path may be a folder, which is searched
// with its subfolders; a file; the name of a WFDB record without an extension; or
// "-" for the standard input. The standard input, like any other pipe, is copied
// to a temporary file, which [Listing.Close] removes.
//
// A damaged file is listed like any other file, and fails when it is opened. In a
// folder, Find passes over hidden files and files that are clearly not recordings.
// A file that path itself names is always listed.
func Find(ctx context.Context, path string, q Query) (Listing, error) {
	forced := formatByName(q.Format)
	if forced == nil && q.Format != "" {
		return Listing{}, fmt.Errorf("unknown format %q; %s", q.Format, formatNames())
	}
	if path == "-" {
		if q.Stdin == nil {
			q.Stdin = os.Stdin
		}
		return spool(ctx, path, forced, func() (io.ReadCloser, error) { return io.NopCloser(q.Stdin), nil })
	}

	info, err := os.Stat(path)
	switch {
	case err != nil:
		if header, ok := findWFDBHeader(path); ok && path != "" {
			return Listing{Inputs: []Input{wfdbInput(header)}}, nil
		}
		return Listing{}, fmt.Errorf("%s: %w", path, withoutPath(err))
	case info.IsDir():
		return walk(ctx, path, q.Match, forced)
	case !info.Mode().IsRegular():
		return spool(ctx, path, forced, func() (io.ReadCloser, error) { return os.Open(path) })
	case isWFDBHeader(path):
		return Listing{Inputs: []Input{wfdbInput(path)}}, nil
	}
	if mayBeSignalFile(path) {
		if records := recordsUsing(path); len(records) > 0 {
			return Listing{Inputs: sortByName(records)}, nil
		}
	}
	return Listing{Inputs: []Input{fileInput(path, forced)}}, nil
}

// mayBeSignalFile reports whether the file could hold the samples of a record that
// has a separate header. WFDB shares the extensions .dat and .mat with other formats.
func mayBeSignalFile(path string) bool {
	f := formatByExtension(path)
	return f == nil || f.name == pamap2Name || f.name == matName
}

// fileInput returns the input whose main file is at path. The format f may be nil.
func fileInput(path string, f *format) Input {
	in := Input{
		Name: filepath.ToSlash(filepath.Clean(path)), Rel: filepath.Base(path),
		Path: path, Files: []string{path}, Bytes: sizeOf(path), format: f,
	}
	if isBrainVisionHeader(path) {
		in.include(brainvision.Parts(path))
	}
	return in
}

// include adds files to the input, in sorted order and without duplicates.
func (in *Input) include(files []string) {
	slices.Sort(files)
	for _, path := range slices.Compact(files) {
		if path != in.Path {
			in.Files = append(in.Files, path)
			in.Bytes += sizeOf(path)
		}
	}
}

// has reports whether the file at path belongs to the input.
func (in *Input) has(path string) bool {
	return slices.ContainsFunc(in.Files, func(own string) bool { return sameFile(own, path) })
}

// sameFile reports whether two paths are equal, or differ only in letter case on a
// file system that ignores case.
func sameFile(a, b string) bool {
	if a == b {
		return true
	}
	if !strings.EqualFold(a, b) {
		return false
	}
	first, _ := os.Stat(a) // os.SameFile reports false for nil.
	second, _ := os.Stat(b)
	return os.SameFile(first, second)
}

func isBrainVisionHeader(path string) bool {
	return formatByExtension(path) == formatByName(brainVisionName)
}

// sortByName sorts the inputs in place and returns them.
func sortByName(inputs []Input) []Input {
	slices.SortFunc(inputs, func(a, b Input) int { return strings.Compare(a.Name, b.Name) })
	return inputs
}

// sizeOf returns the size of a file in bytes, or 0 if the size cannot be found.
func sizeOf(path string) int64 {
	if info, err := os.Stat(path); err == nil {
		return info.Size()
	}
	return 0
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// spool copies a stream to a temporary file, and lists that file under the given
// name. The copy is needed because a record is read several times: for its format,
// for its header and for its samples.
func spool(ctx context.Context, name string, f *format, open func() (io.ReadCloser, error)) (Listing, error) {
	scratch, file, err := safefile.NewScratch("analyze-input-")
	if err != nil {
		return Listing{}, fmt.Errorf("keeping a copy of %s: %w", name, err)
	}
	// A read from a pipe or a terminal cannot be cancelled, only abandoned.
	copied := make(chan error, 1)
	go func() { copied <- copyStream(file, open) }()
	select {
	case err = <-copied:
	case <-ctx.Done():
		err = ctx.Err()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok && e.Path == file.Name() {
		err = safefile.TempFolderError(err)
	}
	if err != nil {
		_ = scratch.Remove() // The first error is the one to report.
		return Listing{}, fmt.Errorf("keeping a copy of %s: %w", name, err)
	}
	in := fileInput(scratch.Path, f)
	in.Name, in.Rel = filepath.ToSlash(name), filepath.Base(name)
	return Listing{Inputs: []Input{in}, spool: scratch}, nil
}

// copyStream opens a stream and copies it to w. It refuses a stream that is too long.
func copyStream(w io.Writer, open func() (io.ReadCloser, error)) error {
	r, err := open()
	if err != nil {
		return err
	}
	defer r.Close()
	n, err := io.Copy(w, io.LimitReader(r, text.MaxUnpacked+1))
	if n > text.MaxUnpacked {
		return problem.Errorf(recording.TooLarge, "a stream may hold %d GiB at most", text.MaxUnpacked>>30)
	}
	return err
}
