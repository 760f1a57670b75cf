package bulk

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
)

// FirstInZip returns the name of the first member of the ZIP archive that starts
// with head, or "".
func FirstInZip(head []byte) string {
	const nameLengthAt, nameAt = 26, 30
	if len(head) < nameAt || !bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return ""
	}
	return string(head[nameAt:min(nameAt+int(binary.LittleEndian.Uint16(head[nameLengthAt:])), len(head))])
}

// Zip returns the members of a ZIP archive.
func (f *File) Zip() ([]*zip.File, error) {
	archive, err := zip.NewReader(f, f.Size)
	switch {
	case err == nil, errors.Is(err, zip.ErrInsecurePath): // no name reaches the file system
		return archive.File, nil
	case errors.Is(err, zip.ErrFormat):
		return nil, Truncatedf("the archive lacks its table of contents, which comes last")
	}
	return nil, Corruptf("the archive is damaged: %w", err)
}
