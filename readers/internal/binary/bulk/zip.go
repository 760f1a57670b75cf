package bulk

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/flate"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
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

// A Member is a file inside a ZIP archive. Unlike a [zip.File], it stays valid after the
// archive is closed, so the archive's table of contents is read only once.
type Member struct {
	Name string
	Size int64 // after decompression

	offset, packedSize int64 // of the stored bytes in the archive
	method             uint16
	checksum           uint32
}

// Zip returns the members of a ZIP archive.
func (f *File) Zip() ([]Member, error) {
	archive, err := zip.NewReader(f, f.Size)
	switch {
	case err == nil, errors.Is(err, zip.ErrInsecurePath): // The names are never used as paths.
	case errors.Is(err, zip.ErrFormat):
		return nil, Truncatedf("the archive lacks its table of contents, which comes last")
	default:
		return nil, Corruptf("the archive is damaged: %w", err)
	}
	members := make([]Member, len(archive.File))
	for i, entry := range archive.File {
		if members[i], err = f.member(entry); err != nil {
			return nil, err
		}
	}
	return members, nil
}

// member checks an entry of the table of contents, and returns its member.
func (f *File) member(entry *zip.File) (Member, error) {
	const (
		maxSize       = 1 << 61 // Sums of such sizes and offsets cannot overflow.
		encryptedFlag = 1
	)
	m := Member{
		Name:       Text(entry.Name),
		Size:       int64(min(entry.UncompressedSize64, maxSize)),
		packedSize: int64(min(entry.CompressedSize64, maxSize)),
		method:     entry.Method,
		checksum:   entry.CRC32,
	}
	var err error
	m.offset, err = entry.DataOffset()
	switch {
	case err != nil || !f.hasNameBefore(m.offset, entry.Name):
		return m, Corruptf("the archive is damaged: %.80q is not where its table of contents says", m.Name)
	case entry.Flags&encryptedFlag != 0:
		return m, problem.Errorf(recording.Unsupported, "the archive is encrypted")
	}
	return m, nil
}

// hasNameBefore reports whether the header before a member's data repeats its name. No
// checksum covers a name, so only this copy can show that it is damaged.
func (f *File) hasNameBefore(offset int64, name string) bool {
	const usualExtra, maxExtra = 64, 1 << 16 // the bytes between the name and the data
	for _, extra := range []int{usualExtra, maxExtra} {
		header := make([]byte, max(min(int64(len(name)+extra), offset), 0))
		err := f.Fill(header, offset-int64(len(header)), "a header")
		if err == nil && bytes.Contains(withSlashes(header), withSlashes([]byte(name))) {
			return true
		}
	}
	return false
}

// withSlashes replaces backslashes, which some writers use in only one copy of a name.
func withSlashes(name []byte) []byte { return bytes.ReplaceAll(name, []byte(`\`), []byte("/")) }

// Open returns the content of the member, whose archive is open as file. At the end of
// the content, the reader returns an error if the size or the checksum is wrong.
func (m Member) Open(file *File) (io.Reader, error) {
	const bufferSize = 32 << 10
	var content io.Reader = io.NewSectionReader(file, m.offset, m.packedSize)
	switch m.method {
	case zip.Store:
	case zip.Deflate:
		content = flate.NewReader(bufio.NewReaderSize(content, int(min(m.packedSize, bufferSize))))
	default:
		return nil, zip.ErrAlgorithm
	}
	return &checkedReader{content: content, remaining: m.Size, want: m.checksum}, nil
}

// A checkedReader verifies the size and the checksum of a member.
type checkedReader struct {
	content   io.Reader
	remaining int64
	sum, want uint32
}

func (r *checkedReader) Read(p []byte) (int, error) {
	n, err := r.content.Read(p)
	r.sum = crc32.Update(r.sum, crc32.IEEETable, p[:n])
	r.remaining -= int64(n)
	hasEnded := errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	isIntact := r.remaining == 0 && r.sum == r.want
	if r.remaining < 0 || (hasEnded && !isIntact) {
		return 0, zip.ErrChecksum
	}
	return n, err
}
