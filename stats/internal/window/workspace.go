package window

// These are upper estimates of memory, in bytes, which a test holds against the heap.
const (
	streamBytes           = 256     // a Stream without its samples
	bytesPerRebuiltSample = 128     // a sample in the working memory of a rebuild
	sliderBytes           = 8 << 10 // a slider whose trees have only a few items
	bytesPerPlacedItem    = 256     // a critical item in the trees, lists and heaps of a slider
)

// cacheBytes is about the size of a processor's cache.
const cacheBytes = 4 << 20

// A Workspace has the working memory for rebuilding windows. Its streams share it, so a stream
// that does not maintain its trees holds only samples. The zero Workspace is ready for use.
// A workspace and its streams must be used by one goroutine at a time.
type Workspace struct {
	builder
	maxSamples int   // the most samples that a window of any stream has had so far
	total      usage // the sum over the streams
}

// A usage is the memory of one or more streams, in bytes.
type usage struct{ samples, trees int64 }

// Bytes returns an upper estimate of the memory that w and its streams take. It includes the
// working memory for the windows that are not complete.
func (w *Workspace) Bytes() int64 {
	return int64(w.maxSamples)*bytesPerRebuiltSample + w.total.samples + w.total.trees
}

// isCrowded reports whether the maintained trees of the streams have filled the cache.
func (w *Workspace) isCrowded() bool { return w.total.trees > cacheBytes }

// countMemory brings the workspace's count of the memory of s up to date.
func (s *Stream) countMemory() {
	buffer := &s.samples
	bufferBytes := 4*cap(buffer.Int32) + 4*cap(buffer.Float32) + 8*cap(buffer.Float64)
	now := usage{samples: streamBytes + int64(bufferBytes)}
	if s.slider != nil {
		now.trees = sliderBytes + int64(s.slider.maxPlaced)*bytesPerPlacedItem + s.slider.lifetimes.Bytes()
	}
	s.space.total.samples += now.samples - s.usage.samples
	s.space.total.trees += now.trees - s.usage.trees
	s.usage = now
}
