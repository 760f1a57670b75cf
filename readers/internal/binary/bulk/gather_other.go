//go:build !amd64 || purego

package bulk

// gatherVectors decodes no samples in this build, which leaves them all to gather.
func (Encoding) gatherVectors([]int32, []byte, int) (n int, sum int32) { return 0, 0 }
