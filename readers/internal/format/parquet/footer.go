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

	maxFooter  = 32 << 20
	maxNesting = 64
)

func readFooter(f *bulk.File) (*metadata.FileMetaData, error) {
	var tail [4 + len(magic)]byte
	if err := f.Fill(tail[:], 0, "its header"); err != nil {
		return nil, err
	}
	if !Match(tail[:]) {
		return nil, problem.Errorf(recording.Corrupt, "this is no Parquet file: it does not start with %q", magic)
	}
	end := f.Size - int64(len(tail))
	if err := f.Fill(tail[:], end, "its footer"); err != nil {
		return nil, err
	}
	switch length := int64(binary.LittleEndian.Uint32(tail[:])); {
	case string(tail[4:]) == encryptedMagic:
		return nil, problem.Errorf(recording.Unsupported, "the Parquet file is encrypted")
	case string(tail[4:]) != magic:
		return nil, bulk.Truncatedf("the Parquet file has no footer: it is cut off, or was never closed")
	case length > end:
		return nil, damaged("the footer claims %d bytes of the file's %d", length, f.Size)
	case length > maxFooter:
		return nil, problem.Errorf(recording.TooLarge, "a footer of %d bytes is beyond the limit of %d MiB", length, maxFooter>>20)
	default:
		footer := make([]byte, length)
		if err := f.Fill(footer, end-length, "its footer"); err != nil {
			return nil, err
		}
		return parseFooter(footer)
	}
}

func parseFooter(footer []byte) (*metadata.FileMetaData, error) {
	// Arrow allocates by the schema's counts as it parses, so they are checked on
	// a copy that is decoded and nothing more.
	raw := newLike(metadata.FileMetaData{}.FileMetaData)
	if err := raw.Read(context.Background(), protocol(bytes.NewBuffer(footer))); err != nil {
		return nil, damaged("the footer cannot be decoded")
	}
	if len(raw.Schema) > role.MaxColumns+1 {
		return nil, problem.Errorf(recording.TooLarge, "it has more than the limit of %d columns", role.MaxColumns)
	}
	var awaited []int // children yet to come, of each open group
	for i, element := range raw.Schema {
		for len(awaited) > 0 && awaited[len(awaited)-1] == 0 {
			awaited = awaited[:len(awaited)-1]
		}
		if len(awaited) > 0 {
			awaited[len(awaited)-1]--
		}
		children := int(element.GetNumChildren())
		if awaited = append(awaited, children); children < 0 || children >= len(raw.Schema)-i || len(awaited) > maxNesting {
			return nil, damaged("the schema is no tree")
		}
	}
	if raw.IsSetEncryptionAlgorithm() {
		return nil, problem.Errorf(recording.Unsupported, "the Parquet file is encrypted")
	}
	// Arrow 17 takes a logical type that is newer than itself for damage.
	for _, element := range raw.Schema {
		if element.LogicalType != nil && element.LogicalType.CountSetFieldsLogicalType() == 0 {
			element.LogicalType, footer = nil, nil
		}
	}
	if footer == nil {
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

// newLike allocates a value of a type that Arrow exposes but does not let us name.
func newLike[T any](*T) *T { return new(T) }

// protocol decodes from a buffer, whose length bounds every list and string.
func protocol(b *bytes.Buffer) *thrift.TCompactProtocol {
	return thrift.NewTCompactProtocolConf(&thrift.TMemoryBuffer{Buffer: b}, &thrift.TConfiguration{MaxMessageSize: int32(max(b.Len(), 1))})
}
