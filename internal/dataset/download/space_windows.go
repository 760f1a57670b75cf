package download

import "golang.org/x/sys/windows"

// freeSpace returns the number of bytes that this user can still write to the disk of
// dir.
func freeSpace(dir string) (bytes int64, known bool) {
	name, err := windows.UTF16PtrFromString(dir)
	var free uint64
	if err != nil || windows.GetDiskFreeSpaceEx(name, &free, nil, nil) != nil {
		return 0, false
	}
	return int64(min(free, maxDiskBytes)), true
}
