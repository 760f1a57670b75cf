package readers

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/format/brainvision"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// An Input is a recording that has been found but not yet opened.
type Input struct {
	// Name is the path as reached from the one given to Find, and Rel is the
	// path below the folder walked, or a lone file's name. Both use slashes, and
	// have no extension for a WFDB record.
	Name, Rel string

	Path  string   // the file to open; for a WFDB record, its header
	Files []string // every file that it is made of, Path first
	Bytes int64    // their total size

	format *format // nil if it is to be detected
	err    error   // why it cannot be opened, if Find already knows
}

// A Query narrows what [Find] lists. The zero value lists every recording.
type Query struct {
	// Match, unless nil, selects files in a folder by their slash-separated path
	// below it. A WFDB record is selected by its header.
	Match func(rel string) bool

	// Format, unless empty, names the format of the inputs instead of leaving it
	// to detection. With no Match, a walk takes that format's extensions only.
	Format string

	// Stdin is what the path "-" stands for; nil means the standard input.
	Stdin io.Reader
}

// A Listing is what [Find] found.
type Listing struct {
	Inputs     []Input // in order of Name
	PassedOver int     // files that are no part of an input; a folder not entered counts as one

	// Kinds counts those by their extension, or as "hidden" or "other".
	Kinds map[string]int

	spool string
}

// Close removes the copy that Find makes of a stream. Inputs from files need no
// closing.
func (l Listing) Close() error {
	if l.spool == "" {
		return nil
	}
	return os.Remove(l.spool)
}

// Find lists the recordings at path: a folder, which is walked; a file; a WFDB
// record's name without an extension; or "-". The standard input, or another
// pipe, is copied to a temporary file, which [Listing.Close] removes.
//
// A damaged file is listed like any other, and fails when it is opened. A walk
// passes over what is hidden or plainly no recording, but a file that is named
// is always listed.
func Find(ctx context.Context, path string, q Query) (Listing, error) {
	forced := formatNamed(q.Format)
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
		if header, ok := headerOf(path); ok && path != "" {
			return Listing{Inputs: []Input{wfdbInput(header)}}, nil
		}
		return Listing{}, fmt.Errorf("%s: %w", path, withoutPath(err))
	case info.IsDir():
		return walk(ctx, path, q.Match, forced)
	case !info.Mode().IsRegular():
		return spool(ctx, path, forced, func() (io.ReadCloser, error) { return os.Open(path) })
	case isHeader(path):
		return Listing{Inputs: []Input{wfdbInput(path)}}, nil
	}
	if f := formatOfName(path); f == nil || f.name == pamap2Name || f.name == matName {
		if records := recordsUsing(path); len(records) > 0 {
			return Listing{Inputs: sorted(records)}, nil
		}
	}
	return Listing{Inputs: []Input{fileInput(path, forced)}}, nil
}

// fileInput returns the input that is named by the file at path.
func fileInput(path string, f *format) Input {
	in := Input{
		Name: filepath.ToSlash(filepath.Clean(path)), Rel: filepath.Base(path),
		Path: path, Files: []string{path}, Bytes: sizeOf(path), format: f,
	}
	if isBrainVision(path) {
		in.include(brainvision.Parts(path))
	}
	return in
}

// include adds the other files that the input is made of.
func (in *Input) include(files []string) {
	slices.Sort(files)
	for _, path := range slices.Compact(files) {
		if path != in.Path {
			in.Files, in.Bytes = append(in.Files, path), in.Bytes+sizeOf(path)
		}
	}
}

// has reports whether a file is one of the input's.
func (in *Input) has(path string) bool {
	return slices.ContainsFunc(in.Files, func(own string) bool { return sameFile(own, path) })
}

// sameFile allows for file systems that ignore the case of letters.
func sameFile(a, b string) bool {
	if a == b || !strings.EqualFold(a, b) {
		return a == b
	}
	first, _ := os.Stat(a) // nil is the same as no file
	second, _ := os.Stat(b)
	return os.SameFile(first, second)
}

func isBrainVision(path string) bool { return formatOfName(path) == formatNamed(brainVisionName) }

func sorted(inputs []Input) []Input {
	slices.SortFunc(inputs, func(a, b Input) int { return strings.Compare(a.Name, b.Name) })
	return inputs
}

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

// spool copies a stream to a file, since a record is read more than once: for
// its format, for its header and for its samples.
func spool(ctx context.Context, name string, f *format, open func() (io.ReadCloser, error)) (Listing, error) {
	file, err := os.CreateTemp("", "analyze-input-")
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
	if err != nil {
		os.Remove(file.Name())
		return Listing{}, fmt.Errorf("keeping a copy of %s: %w", name, err)
	}
	in := fileInput(file.Name(), f)
	in.Name, in.Rel = filepath.ToSlash(name), filepath.Base(name)
	return Listing{Inputs: []Input{in}, spool: file.Name()}, nil
}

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
