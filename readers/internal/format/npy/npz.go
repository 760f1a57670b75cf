package npy

import (
	"fmt"
	"io"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/array"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/recording"
)

const extension = ".npy"

// MatchArchive reports whether head is the start of a ZIP archive whose first
// member is an array.
func MatchArchive(head []byte) bool { return strings.HasSuffix(bulk.FirstInZip(head), extension) }

// OpenArchive reads the headers of the arrays in the .npz file at path.
func OpenArchive(path string, opt recording.Options) (recording.Record, error) {
	file, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	members, err := file.Zip()
	if err != nil {
		return nil, err
	}
	if len(members) > role.MaxColumns {
		return nil, problem.Errorf(recording.TooLarge, "%d arrays are beyond the limit of %d", len(members), role.MaxColumns)
	}
	var matrices []array.Matrix
	for _, member := range members {
		name, isArray := strings.CutSuffix(member.Name, extension)
		if !isArray {
			continue
		}
		m, err := readMember(file, member)
		if err != nil {
			return nil, fmt.Errorf("array %s: %w", name, err)
		}
		m.Name = name
		matrices = append(matrices, *m)
	}
	return array.Open("NumPy archive", path, file, matrices, opt)
}

// readMember reads the header of an array in an archive, and checks the array's size.
func readMember(file *bulk.File, member bulk.Member) (*array.Matrix, error) {
	part := &array.Part{Open: func(file *bulk.File) *bulk.File {
		return bulk.Unpacked(func() (io.Reader, error) { return member.Open(file) }, member.Size)
	}}
	content := part.Open(file)
	m, err := readHeader(content)
	if err != nil {
		return nil, err
	}
	if m.Unread == "" && m.Count()*float64(m.Width) != float64(content.Size-m.Offset) {
		return nil, bulk.Corruptf("its size does not match its shape, %v", m.Shape)
	}
	m.Part = part
	return m, nil
}
