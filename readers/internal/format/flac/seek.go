package flac

import (
	"sort"
	"sync"
)

// seekSpacing is roughly the number of samples between two seek points. It weighs the
// length of their list against the unwanted samples that a read must decode first.
const seekSpacing = 1 << 18

// A seekPoint is a position between two frames, from which decoding can start.
type seekPoint struct {
	samples  int64  // the number of samples per channel before it
	offset   int64  // its position in the file
	previous header // the header of the frame before it
}

// seekPoints holds the seek points that decoding has passed, so that a later read need
// not start at the beginning of the stream. It is safe for concurrent use.
type seekPoints struct {
	mu   sync.Mutex
	list []seekPoint
}

// add keeps the seek point if it is far enough beyond the points already kept.
func (p *seekPoints) add(next seekPoint) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if next.samples >= int64(len(p.list)+1)*seekSpacing {
		p.list = append(p.list, next)
	}
}

// before returns the last seek point at or before the sample, or the zero value if
// there is none.
func (p *seekPoints) before(sample int64) seekPoint {
	p.mu.Lock()
	defer p.mu.Unlock()
	if n := sort.Search(len(p.list), func(i int) bool { return p.list[i].samples > sample }); n > 0 {
		return p.list[n-1]
	}
	return seekPoint{}
}
