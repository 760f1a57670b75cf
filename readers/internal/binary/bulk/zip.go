package bulk

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
)

// FirstInZip returns the name of the first member of the ZIP archive that starts
// with head, or "" if head is not the start of a ZIP archive.
func FirstInZip(head []byte) string {
	const nameLengthAt, nameAt = 26, 30 // offsets in a member's local header
	if len(head) < nameAt || !bytes.HasPrefix(head, []byte("PK\x03\x04")) {
		return ""
	}
	length := int(binary.LittleEndian.Uint16(head[nameLengthAt:]))
	return string(head[nameAt:min(nameAt+length, len(head))])
}

// Zip returns the members of a ZIP archive.
func (f *File) Zip() ([]*zip.File, error) {
	archive, err := zip.NewReader(f, f.Size)
	switch {
	case err == nil, errors.Is(err, zip.ErrInsecurePath): // The names are never used as paths.
		return archive.File, nil
	case errors.Is(err, zip.ErrFormat):
		return nil, Truncatedf("the archive lacks its table of contents, which comes last")
	}
	return nil, Corruptf("the archive is damaged: %w", err)
}
