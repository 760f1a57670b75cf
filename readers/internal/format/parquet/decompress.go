package parquet

import (
	"bytes"
	"io"

	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/klauspost/compress/snappy"
	"github.com/klauspost/compress/zstd"
	"github.com/pierrec/lz4/v4"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// lz4Raw is a codec that Arrow 17 has no name for.
const lz4Raw compress.Compression = 7

// decompress returns prefix followed by the decompressed content of packed. Together
// they must have size bytes, and no more than size bytes are ever decompressed.
func decompress(codec compress.Compression, packed, prefix []byte, size int) ([]byte, error) {
	data := make([]byte, size)
	body := data[copy(data, prefix):]
	if len(body) == 0 {
		return data, nil
	}
	var (
		n   int
		err error
	)
	switch codec {
	case compress.Codecs.Uncompressed:
		n = len(packed)
		copy(body, packed)
	case compress.Codecs.Snappy:
		if n, err = snappy.DecodedLen(packed); n == len(body) {
			_, err = snappy.Decode(body, packed)
		}
	case lz4Raw:
		n, err = lz4.UncompressBlock(packed, body)
	case compress.Codecs.Zstd:
		n, err = decompressZstd(packed, body)
	case compress.Codecs.Gzip, compress.Codecs.Brotli:
		var c compress.Codec
		if c, err = compress.GetCodec(codec); err == nil {
			n, err = io.ReadFull(c.NewReader(bytes.NewReader(packed)), body)
		}
	default:
		return nil, problem.Errorf(recording.Unsupported, "%v compression is not read; save the file with zstd or snappy", codec)
	}
	if err != nil || n != len(body) {
		return nil, damaged("a page cannot be decompressed")
	}
	return data, nil
}

// decompressZstd decompresses packed into body, and returns the number of bytes written.
func decompressZstd(packed, body []byte) (int, error) {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
	if err != nil {
		return 0, err
	}
	defer decoder.Close()
	out, err := decoder.DecodeAll(packed, body[:0])
	return copy(body, out), err
}
