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

// unpack returns prefix followed by what packed stands for. Together they must
// have size bytes, and no more than that is ever decompressed.
func unpack(codec compress.Compression, packed, prefix []byte, size int) ([]byte, error) {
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
		n, err = unpackZstd(packed, body)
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

func unpackZstd(packed, body []byte) (int, error) {
	decoder, err := zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
	if err != nil {
		return 0, err
	}
	defer decoder.Close()
	out, err := decoder.DecodeAll(packed, body[:0])
	return copy(body, out), err
}
