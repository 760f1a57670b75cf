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
	saveInterval = 10 * time.Second
)

// state is the content of .download/state.json. Its version also stands for the
// layout of the rest of that folder.
type state struct {
	Version  int               `json:"version"`
	ListedBy string            `json:"listed_by,omitempty"` // the address that gave the checksums
	BegunBy  string            `json:"begun_by,omitempty"`  // the same for an unfinished list, until a file fails
	Verified map[string]stamp  `json:"verified"`
	Failed   map[string]string `json:"failed"`
}

// A stamp says which hash a file had when it had this size and time.
type stamp struct {
	Bytes    int64  `json:"bytes"`
	Modified int64  `json:"modified_ns"`
	SHA256   string `json:"sha256"`
}

func stampOf(info fs.FileInfo, hash string) stamp {
	return stamp{info.Size(), info.ModTime().UnixNano(), hash}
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

func (s *store) path(listed string) string  { return filepath.Join(s.dir, listed) }
func (s *store) private(name string) string { return filepath.Join(s.dir, stateDir, name) }

// partial returns where a file grows. The name says nothing to a reader of
// recordings, and changes when the file is listed with another hash.
func (s *store) partial(f catalog.File) string {
	key := sha256.Sum256([]byte(f.Path + "\n" + f.SHA256))
	return s.private(hex.EncodeToString(key[:16]) + ".part")
}

// lock keeps other processes from writing. It calls waiting if it has to wait.
func (s *store) lock(ctx context.Context, waiting func()) (unlock func(), err error) {
	for {
		lock, err := safefile.TryLock(s.private("lock"))
		if err == nil {
			return lock.Unlock, nil
		} else if !errors.Is(err, safefile.ErrLocked) {
			return nil, fmt.Errorf("locking %s: %w", s.dir, err)
		}
		waiting()
		select {
		case <-time.After(100 * time.Millisecond):
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
}

// claim keeps other goroutines from a file, which several records may share.
func (s *store) claim(f catalog.File) (release func()) {
	entry, _ := s.claims.LoadOrStore(f.Path, new(sync.Mutex))
	mu := entry.(*sync.Mutex)
	mu.Lock()
	return mu.Unlock
}

// load starts afresh if the state is damaged, since the files tell the truth.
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
	for listed, seen := range s.state.Verified { // what was hashed since the last load
		if _, stored := found.Verified[listed]; !stored {
			found.Verified[listed] = seen
		}
	}
	s.state, s.savedAt = found, time.Now()
	return nil
}

func (s *store) save() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.changed {
		return nil
	}
	s.changed, s.savedAt = false, time.Now()
	return safefile.Write(s.private("state.json"), func(w io.Writer) error { return json.NewEncoder(w).Encode(s.state) })
}

// saveSometimes bounds the hashing that a killed download has to do again.
func (s *store) saveSometimes() error {
	s.mu.Lock()
	due := time.Since(s.savedAt) > saveInterval
	s.mu.Unlock()
	if !due {
		return nil
	}
	return s.save()
}

func (s *store) update(change func(*state)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.state)
	s.changed = true
}

// has reports whether the file is in place with the listed content. It hashes
// only a file that it has not seen in its present size and time.
func (s *store) has(f catalog.File) bool {
	info, err := os.Stat(s.path(f.Path))
	if err != nil || !info.Mode().IsRegular() || f.Bytes > 0 && info.Size() != f.Bytes {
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

// publish gives its name to a partial file whose hash has been checked.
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
		return refusal{err}
	}
	if err := os.Rename(partial.Name(), target); err != nil {
		return refusal{err}
	}
	info, err := os.Stat(target)
	if err != nil {
		return err
	}
	s.update(func(st *state) {
		st.Verified[f.Path] = stampOf(info, f.SHA256)
		delete(st.Failed, f.Path)
	})
	return s.saveSometimes()
}

// settle notes how the attempt at a file ended. It returns only those errors
// that end the job.
func (s *store) settle(listed string, err error) error {
	if is[refusal](err) {
		s.update(func(st *state) { st.Failed[listed], st.BegunBy = err.Error(), "" })
		return nil
	}
	if err == nil {
		s.update(func(st *state) { delete(st.Failed, listed) })
	}
	return err
}

// failure returns what went wrong at the last attempt at a file, or nil.
func (s *store) failure(listed string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if cause, failed := s.state.Failed[listed]; failed {
		return fmt.Errorf("downloading %s: %s", listed, cause)
	}
	return nil
}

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

// sizeOf returns 0 for a file that is not there.
func sizeOf(path string) int64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return info.Size()
}
