//go:build !unix

package checkpoint

import (
	"fmt"
	"os"
)

// stateOf returns a text that changes when the file's size or modification time does.
func stateOf(path string) string {
	info, err := os.Stat(path)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(info.Size(), info.ModTime().UnixNano())
}
