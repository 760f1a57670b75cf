// Package safefile writes files that are whole or absent, whatever happens to
// the process or the disk.
package safefile

import (
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path/filepath"
)

// A File is written under a hidden name, and takes its own once it is complete.
type File struct {
	path      string
	temporary *os.File
}

// Create starts the file at path, and makes its folder if need be. A file that
// is there stays as it is until [File.Commit].
func Create(path string) (*File, error) {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	f := &File{path: path}
	var err error
	f.temporary, err = os.OpenFile(filepath.Join(dir, "."+rand.Text()+".tmp"), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, f.named(err)
	}
	return f, nil
}

func (f *File) Write(p []byte) (int, error) {
	n, err := f.temporary.Write(p)
	return n, f.named(err)
}

// Commit flushes the file to the disk and gives it its name.
func (f *File) Commit() error {
	defer f.Discard()
	if err := f.temporary.Sync(); err != nil {
		return f.named(err)
	}
	if err := f.temporary.Close(); err != nil {
		return f.named(err)
	}
	return os.Rename(f.temporary.Name(), f.path)
}

// Discard removes the file unless it was committed.
func (f *File) Discard() {
	f.temporary.Close()
	os.Remove(f.temporary.Name())
}

// named makes an error speak of the file that the user knows.
func (f *File) named(err error) error {
	if e, ok := errors.AsType[*os.PathError](err); ok {
		e.Path = f.path
	}
	return err
}

// Write makes the file at path hold what write produces.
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

// WriteBytes is [Write] for content that is at hand.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}
