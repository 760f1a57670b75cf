package download

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/banana-tda/banana/internal/base/safefile"
	"github.com/banana-tda/banana/internal/dataset/catalog"
)

const (
	stateDir     = ".download"
	stateVersion = 1

	// saveInterval bounds the hashing that must be repeated after a download is killed.
	saveInterval = 10 * time.Second

	// lockRetryInterval is the time between attempts to take the lock from another process.
	lockRetryInterval = 100 * time.Millisecond
)

// state is the content of .download/state.json. Its version also stands for the
// layout of the rest of that folder.
type state struct {
	Version  int               `json:"version"`
	ListedBy string            `json:"listed_by,omitempty"` // the address that the complete list came from
	BegunBy  string            `json:"begun_by,omitempty"`  // the address of the partial list; cleared when a file fails
	Verified map[string]stamp  `json:"verified"`            // the files that have been hashed, by path
	Failed   map[string]string `json:"failed"`              // the cause of each failed download, by path
}

// A stamp records the hash of a file, with the size and modification time that the
// file had when it was hashed.
type stamp struct {
	Bytes    int64  `json:"bytes"`
	Modified int64  `json:"modified_ns"`
	SHA256   string `json:"sha256"`
}

func stampOf(info fs.FileInfo, hash string) stamp {
	return stamp{Bytes: info.Size(), Modified: info.ModTime().UnixNano(), SHA256: hash}
}

// A store is a dataset's folder. It is safe for concurrent use once loaded.
type store struct {
	dir    string
	claims sync.Map // a mutex for each path

	mu      sync.Mutex
	state   state
	changed bool
	savedAt time.Time
}

// path returns the final place of a listed file.
func (s *store) path(listed string) string { return filepath.Join(s.dir, listed) }

// private returns the path of a file in the state folder.
func (s *store) private(name string) string { return filepath.Join(s.dir, stateDir, name) }

// partial returns the path that a file has during its download. No reader takes that
// name for a recording, and the name changes if the file is listed with another hash.
func (s *store) partial(f catalog.File) string {
	key := sha256.Sum256([]byte(f.Path + "\n" + f.SHA256))
	return s.private(hex.EncodeToString(key[:16]) + ".part")
}

// lock keeps other processes from writing to the folder. It calls waiting whenever it
// has to wait for another process.
func (s *store) lock(ctx context.Context, waiting func()) (unlock func(), err error) {
	for {
		lock, err := safefile.TryLock(s.private("lock"))
		if err == nil {
			return lock.Unlock, nil
		}
		if !errors.Is(err, safefile.ErrLocked) {
			return nil, fmt.Errorf("locking %s: %w", s.dir, err)
		}
		waiting()
		select {
		case <-time.After(lockRetryInterval):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// claim keeps other goroutines away from a file, since several records may share it.
func (s *store) claim(f catalog.File) (release func()) {
	entry, _ := s.claims.LoadOrStore(f.Path, new(sync.Mutex))
	mu := entry.(*sync.Mutex)
	mu.Lock()
	return mu.Unlock
}

// load reads the stored state. It starts with an empty state if the stored one is
// damaged, because the state can be rebuilt from the files.
func (s *store) load() error {
	path := s.private("state.json")
	text, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	var found state
	err = json.Unmarshal(text, &found)
	if found.Version > stateVersion {
		return fmt.Errorf("%s has version %d, and this program reads version %d: upgrade it, or delete %s",
			path, found.Version, stateVersion, s.private(""))
	}
	if err != nil || found.Verified == nil || found.Failed == nil {
		found = state{Version: stateVersion, Verified: map[string]stamp{}, Failed: map[string]string{}}
	}
	for listed, seen := range s.state.Verified { // Keep the hashes that were computed since the last load.
		if _, stored := found.Verified[listed]; !stored {
			found.Verified[listed] = seen
		}
	}
	s.state, s.savedAt = found, time.Now()
	return nil
}

// save writes the state, if it has changed.
func (s *store) save() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.changed {
		return nil
	}
	s.changed, s.savedAt = false, time.Now()
	return safefile.Write(s.private("state.json"), func(w io.Writer) error { return json.NewEncoder(w).Encode(s.state) })
}

// saveIfDue saves the state if the last save was more than saveInterval ago.
func (s *store) saveIfDue() error {
	s.mu.Lock()
	due := time.Since(s.savedAt) > saveInterval
	s.mu.Unlock()
	if !due {
		return nil
	}
	return s.save()
}

// update changes the state while it holds the mutex.
func (s *store) update(change func(*state)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.state)
	s.changed = true
}

// has reports whether the file is in place with the listed content. It hashes the
// file only if its size or modification time has changed since it was last hashed.
func (s *store) has(f catalog.File) bool {
	info, err := os.Stat(s.path(f.Path))
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	if f.Bytes > 0 && info.Size() != f.Bytes {
		return false
	}
	s.mu.Lock()
	seen, ok := s.state.Verified[f.Path]
	s.mu.Unlock()
	if !ok || seen != stampOf(info, seen.SHA256) {
		hash, err := hashFile(s.path(f.Path))
		if err != nil {
			return false
		}
		seen = stampOf(info, hash)
		s.update(func(st *state) { st.Verified[f.Path] = seen })
	}
	return seen.SHA256 == f.SHA256
}

// publish moves a partial file, whose hash has been checked, to its final place.
func (s *store) publish(f catalog.File) error {
	partial, err := os.OpenFile(s.partial(f), os.O_RDWR, 0)
	if err != nil {
		return err
	}
	if err := errors.Join(partial.Sync(), partial.Close()); err != nil {
		return err
	}
	target := s.path(f.Path)
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return fileError{err}
	}
	if err := os.Rename(partial.Name(), target); err != nil {
		return fileError{err}
	}
	info, err := os.Stat(target)
	if err != nil {
		return err
	}
	s.update(func(st *state) {
		st.Verified[f.Path] = stampOf(info, f.SHA256)
		delete(st.Failed, f.Path)
	})
	return s.saveIfDue()
}

// recordOutcome stores how the download of a file ended. It returns err only if err
// must end the job.
func (s *store) recordOutcome(listed string, err error) error {
	if is[fileError](err) {
		s.update(func(st *state) {
			st.Failed[listed] = err.Error()
			st.BegunBy = "" // The partial list may be at fault.
		})
		return nil
	}
	if err == nil {
		s.update(func(st *state) { delete(st.Failed, listed) })
	}
	return err
}

// failure returns the error of the last attempt to download a file, or nil.
func (s *store) failure(listed string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if cause, failed := s.state.Failed[listed]; failed {
		return fmt.Errorf("downloading %s: %s", listed, cause)
	}
	return nil
}

// hashFile returns the SHA-256 of a file, in hexadecimal.
func hashFile(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer f.Close()
	hash := sha256.New()
	_, err = io.Copy(hash, f)
	return hex.EncodeToString(hash.Sum(nil)), err
}

// sizeOf returns the size of a file, or 0 if there is no such file.
func sizeOf(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}
