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

// A meter gathers progress from all connections.
type meter struct {
	mu       sync.Mutex
	now      Status
	resumeAt time.Time
}

func (m *meter) begin(stage string, bytes int64) { m.set(Status{Stage: stage, Total: bytes}) }

func (m *meter) set(s Status) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.now = s
}

// add counts n bytes or files, if that is what the stage is counting.
func (m *meter) add(n int64, files bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.now.Files == files {
		m.now.Done += n
	}
}

// Write counts bytes.
func (m *meter) Write(p []byte) (int, error) {
	m.add(int64(len(p)), false)
	return len(p), nil
}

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
	s := m.now
	s.Pause = max(0, time.Until(m.resumeAt))
	return s
}
