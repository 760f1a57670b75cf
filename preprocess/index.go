package preprocess

// AppendIndex appends, for each critical item of the run, the position of its first
// sample in the channel. It returns the extended slice.
func (r *Run) AppendIndex(dst []int32) []int32 {
	for _, i := range r.index {
		dst = append(dst, int32(r.base)+i)
	}
	return dst
}
