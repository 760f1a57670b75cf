package parquet

import (
	"bytes"
	"context"
	"encoding/binary"

	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/thrift/lib/go/thrift"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	magic          = "PAR1"
	encryptedMagic = "PARE"

	// These limits bound the memory and the recursion that parsing a footer takes.
	maxFooter  = 32 << 20 // bytes
	maxNesting = 64       // levels of the schema
)

// readFooter reads the metadata at the end of a file. A Parquet file ends with the
// footer, the footer's length and the magic number.
func readFooter(f *bulk.File) (*metadata.FileMetaData, error) {
	var head, tail [lengthSize + len(magic)]byte
	if err := f.Fill(head[:], 0, "its header"); err != nil {
		return nil, err
	}
	if !Match(head[:]) {
		return nil, problem.Errorf(recording.Corrupt, "this is not a Parquet file: it does not start with %q", magic)
	}
	end := f.Size - int64(len(tail))
	if err := f.Fill(tail[:], end, "its footer"); err != nil {
		return nil, err
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	lastMagic := string(tail[lengthSize:])
	switch {
	case lastMagic == encryptedMagic:
		return nil, problem.Errorf(recording.Unsupported, "the Parquet file is encrypted")
	case lastMagic != magic:
		return nil, bulk.Truncatedf("the Parquet file has no footer: it is cut off, or was never closed")
	case length > end:
		return nil, damaged("the footer claims %d bytes of the file's %d", length, f.Size)
	case length > maxFooter:
		return nil, problem.Errorf(recording.TooLarge, "a footer of %d bytes is beyond the limit of %d MiB", length, maxFooter>>20)
	}
	footer := make([]byte, length)
	if err := f.Fill(footer, end-length, "its footer"); err != nil {
		return nil, err
	}
	return parseFooter(footer)
}

// parseFooter checks and decodes the bytes of a footer.
func parseFooter(footer []byte) (*metadata.FileMetaData, error) {
	// Arrow allocates as much as the schema's counts claim when it builds the schema.
	// So the counts are first checked in the raw Thrift structure.
	raw := newLike(metadata.FileMetaData{}.FileMetaData)
	if err := raw.Read(context.Background(), protocol(bytes.NewBuffer(footer))); err != nil {
		return nil, damaged("the footer cannot be decoded")
	}
	if len(raw.Schema) > role.MaxColumns+1 {
		return nil, problem.Errorf(recording.TooLarge, "it has more than the limit of %d columns", role.MaxColumns)
	}
	childCounts := make([]int, len(raw.Schema))
	for i, element := range raw.Schema {
		childCounts[i] = int(element.GetNumChildren())
	}
	if !isPlausibleTree(childCounts) {
		return nil, damaged("the fields of the schema do not form a tree")
	}
	if raw.IsSetEncryptionAlgorithm() {
		return nil, problem.Errorf(recording.Unsupported, "the Parquet file is encrypted")
	}
	// Arrow 17 rejects the logical types that are newer than itself, so they are removed.
	changed := false
	for _, element := range raw.Schema {
		if element.LogicalType != nil && element.LogicalType.CountSetFieldsLogicalType() == 0 {
			element.LogicalType = nil
			changed = true
		}
	}
	if changed {
		rewritten := new(bytes.Buffer)
		out := thrift.NewTCompactProtocolConf(&thrift.TMemoryBuffer{Buffer: rewritten}, nil)
		if err := raw.Write(context.Background(), out); err != nil {
			return nil, damaged("%v", err)
		}
		footer = rewritten.Bytes()
	}
	meta, err := metadata.NewFileMetaData(footer, nil)
	if err != nil {
		return nil, damaged("%v", err)
	}
	return meta, nil
}

// isPlausibleTree checks the number of children of each node of a schema, given in
// depth-first order. No node may claim more children than there are nodes after it,
// and no node may be nested deeper than maxNesting.
func isPlausibleTree(childCounts []int) bool {
	var pending []int // for each ancestor, the number of children that are still to come
	for i, children := range childCounts {
		for len(pending) > 0 && pending[len(pending)-1] == 0 {
			pending = pending[:len(pending)-1]
		}
		if len(pending) > 0 {
			pending[len(pending)-1]--
		}
		pending = append(pending, children)
		if children < 0 || children >= len(childCounts)-i || len(pending) > maxNesting {
			return false
		}
	}
	return true
}

// newLike allocates a value of the type that its argument points to. It is needed
// for a type that Arrow exposes but declares in an internal package.
func newLike[T any](*T) *T { return new(T) }

// protocol returns a Thrift decoder for b. The decoder refuses any list or string
// that claims to be longer than b.
func protocol(b *bytes.Buffer) *thrift.TCompactProtocol {
	return thrift.NewTCompactProtocolConf(&thrift.TMemoryBuffer{Buffer: b}, &thrift.TConfiguration{MaxMessageSize: int32(max(b.Len(), 1))})
}
