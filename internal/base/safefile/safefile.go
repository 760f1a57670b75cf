// Package safefile writes files atomically, and locks files against other processes.
// A file is either complete or absent, even if the process dies or the disk fills up.
package safefile

import (
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
)

// A File is written under a hidden temporary name, and is renamed when it is complete.
type File struct {
	path      string
	temporary *os.File
}

// Create starts a new file for path, and creates its folder if necessary. An existing
// file at path is unchanged until [File.Commit].
func Create(path string) (*File, error) {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	f := &File{path: path}
	hidden := filepath.Join(dir, "."+rand.Text()+".tmp")
	var err error
	f.temporary, err = os.OpenFile(hidden, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, f.withFinalPath(err)
	}
	return f, nil
}

// Write implements [io.Writer].
func (f *File) Write(p []byte) (int, error) {
	n, err := f.temporary.Write(p)
	return n, f.withFinalPath(err)
}

// Commit flushes the file to the disk, closes it, and gives it its final name.
func (f *File) Commit() error {
	defer f.Discard()
	if err := f.temporary.Sync(); err != nil {
		return f.withFinalPath(err)
	}
	if err := f.temporary.Close(); err != nil {
		return f.withFinalPath(err)
	}
	return os.Rename(f.temporary.Name(), f.path)
}

// Discard removes the file unless it was committed.
func (f *File) Discard() {
	f.temporary.Close()
	os.Remove(f.temporary.Name())
}

// withFinalPath replaces the temporary name in an error by the path that the user knows.
func (f *File) withFinalPath(err error) error {
	if e, ok := errors.AsType[*os.PathError](err); ok {
		e.Path = f.path
	}
	return err
}

// Write creates or replaces the file at path with the output of the function write.
// If write fails, an existing file is unchanged.
func Write(path string, write func(io.Writer) error) error {
	f, err := Create(path)
	if err != nil {
		return err
	}
	defer f.Discard()
	if err := write(f); err != nil {
		return err
	}
	return f.Commit()
}

// WriteBytes is like [Write], but takes the content as a slice.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
