package download

import (
	"sync"
	"time"
)

// A Status is the progress of one stage of a job.
type Status struct {
	Stage       string
	Done, Total int64         // Total is 0 if unknown, and may be an estimate
	Files       bool          // the counts are of files, not of bytes
	Pause       time.Duration // how much longer the server has asked us to wait
}

// A meter adds up the progress of all connections. It is safe for concurrent use.
type meter struct {
	mu       sync.Mutex
	current  Status
	resumeAt time.Time
}

// begin starts a stage that counts bytes.
func (m *meter) begin(stage string, bytes int64) { m.set(Status{Stage: stage, Total: bytes}) }

func (m *meter) set(s Status) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.current = s
}

// addBytes counts n bytes, if the current stage counts bytes.
func (m *meter) addBytes(n int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if !m.current.Files {
		m.current.Done += n
	}
}

// addFile counts one file, if the current stage counts files.
func (m *meter) addFile() {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.current.Files {
		m.current.Done++
	}
}

// Write counts the bytes of p, and discards them.
func (m *meter) Write(p []byte) (int, error) {
	m.addBytes(int64(len(p)))
	return len(p), nil
}

// pauseFor records that a server has asked for a wait of d.
func (m *meter) pauseFor(d time.Duration) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if at := time.Now().Add(d); at.After(m.resumeAt) {
		m.resumeAt = at
	}
}

func (m *meter) status() Status {
	m.mu.Lock()
	defer m.mu.Unlock()
	s := m.current
	s.Pause = max(0, time.Until(m.resumeAt))
	return s
}
