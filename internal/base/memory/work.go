package memory

// These are the bytes that every analysis takes for each sample, beside the sample itself.
const (
	bytesPerPosition     = 4   // The position of a critical item, in a channel that is read whole.
	bytesPerStreamed     = 4   // The stacks of the two streams, until they reach maxStreamBytes.
	bytesPerSorted       = 20  // A value among those that are sorted to find the smallest gap.
	bytesPerWindowSample = 128 // A sample in the trees of a sliding window.
)

// maxStreamBytes is what the two streams take at most. They keep the rest in a file.
const maxStreamBytes = 32 * MiB

// The search for the smallest gap sorts a short series at once, and a long series in a
// few passes. With less memory than it asks for, it only needs more passes.
const (
	maxSortedAtOnce = 2 << 20 // Samples.
	passesIfLong    = 4
	minSearchBytes  = 1 * MiB
)

// A Work describes the analysis of one series, as far as its memory depends on it.
type Work struct {
	Samples int64  // The samples that are analyzed.
	Stretch bool   // The settings select only a stretch of the channel.
	Window  int64  // The samples in a window, or 0 if there are no windows.
	Costs   []Cost // The settings that need the whole series in memory.
	Spare   int64  // The result of [Budget.Spare].
}

// A Cost is the memory that one setting adds to the analysis.
type Cost struct {
	Setting        string // Its name in messages, such as "diagrams".
	BytesPerSample int64  // For a series in which every sample is critical.
}

// InBlocks returns the bytes that the work takes if the channel is read in blocks.
func (w Work) InBlocks() int64 {
	bytes := w.Search()
	bytes += min(w.Samples*bytesPerStreamed, maxStreamBytes)
	bytes += min(w.Samples, w.Window) * bytesPerWindowSample
	for _, cost := range w.Costs {
		bytes += w.Samples * cost.BytesPerSample
	}
	return bytes
}

// Whole returns the bytes that the work takes if the channel is read whole. The samples
// themselves are not counted.
func (w Work) Whole() int64 { return w.InBlocks() + w.Samples*bytesPerPosition }

// Search returns the bytes that the search for the smallest gap may take.
func (w Work) Search() int64 {
	sorted := max(w.Samples/passesIfLong, min(w.Samples, maxSortedAtOnce))
	return min(sorted*bytesPerSorted, max(2*w.Spare, minSearchBytes))
}
