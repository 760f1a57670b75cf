package checkpoint

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
)

// KeyOf returns the key of a record that is made of the given files, as they
// are now. It changes when one of them is written, replaced or removed.
func KeyOf(dataset, record string, files []string) Key {
	text := fmt.Appendf(nil, "%q %q", dataset, record)
	for _, file := range files {
		text = fmt.Appendf(text, " %q %s", file, stateOf(file))
	}
	digest := sha256.Sum256(text)
	return Key{binary.LittleEndian.Uint64(digest[:]), binary.LittleEndian.Uint64(digest[8:])}
}
