package safefile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// A Scratch is a temporary file that can be opened by its Path. On Linux it has no name
// in the temporary folder, so even a killed process leaves nothing behind.
type Scratch struct {
	Path   string
	remove func() error
}

// NewScratch creates an empty file in the system's temporary folder. The caller must close
// the returned file when it has written it, and remove the Scratch when it is done.
func NewScratch(prefix string) (*Scratch, *os.File, error) {
	file, err := os.CreateTemp("", prefix)
	if err != nil {
		return nil, nil, TempFolderError(err)
	}
	if s := withoutName(file); s != nil {
		return s, file, nil
	}
	return &Scratch{Path: file.Name(), remove: func() error { return os.Remove(file.Name()) }}, file, nil
}

// Remove frees the file. Further calls do nothing.
func (s *Scratch) Remove() error {
	remove := s.remove
	if remove == nil {
		return nil
	}
	s.remove = nil
	return remove()
}

// TempFolderError names the temporary folder as the cause of an error on a file in it.
func TempFolderError(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err // The file's random name would not help.
	}
	return fmt.Errorf("the temporary folder %s cannot be used: %w; set TMPDIR to another folder", os.TempDir(), err)
}
