package flac

import (
	"sort"
	"sync"
)

// markSpacing is about how many samples lie between two marks.
const markSpacing = 1 << 18

// A mark is a place between two frames, from which decoding can start.
type mark struct {
	samples  int64 // a channel, before it
	offset   int64
	previous header
}

// marks are left by decoding, so that the next stretch that is asked for need not
// be reached from the start. Goroutines may share them.
type marks struct {
	mu   sync.Mutex
	list []mark
}

func (m *marks) add(next mark) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if next.samples >= int64(len(m.list)+1)*markSpacing {
		m.list = append(m.list, next)
	}
}

// before returns the last mark up to the sample, or the zero mark if there is none.
func (m *marks) before(sample int64) mark {
	m.mu.Lock()
	defer m.mu.Unlock()
	if n := sort.Search(len(m.list), func(i int) bool { return m.list[i].samples > sample }); n > 0 {
		return m.list[n-1]
	}
	return mark{}
}
