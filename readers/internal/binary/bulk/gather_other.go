//go:build !amd64 || purego

package bulk

func (Encoding) gatherVectors([]int32, []byte, int) (n int, sum int32) { return 0, 0 }
