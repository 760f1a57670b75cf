//go:build !linux && !darwin && !windows

package download

func freeSpace(string) (bytes int64, known bool) { return 0, false }
