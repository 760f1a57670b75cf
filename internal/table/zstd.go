package table

import (
	"sync"

	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/klauspost/compress/zstd"
)

// compressors spares each page the megabytes that a new compressor allocates.
var compressors = sync.Pool{New: func() any {
	encoder, err := zstd.NewWriter(nil,
		zstd.WithEncoderLevel(zstd.SpeedFastest),
		zstd.WithEncoderConcurrency(1),
		zstd.WithWindowSize(1<<20),
		zstd.WithZeroFrames(true))
	if err != nil {
		panic(err) // the options are constants
	}
	return encoder
}}

func compressPage(dst, body []byte) []byte {
	encoder := compressors.Get().(*zstd.Encoder)
	defer compressors.Put(encoder)
	return encoder.EncodeAll(body, dst)
}

// pooledCodec replaces Arrow's zstd codec, which makes a compressor for every
// dictionary page. Arrow offers no way to choose a codec but to register it.
type pooledCodec struct{ compress.Codec }

func (pooledCodec) EncodeLevel(dst, src []byte, _ int) []byte { return compressPage(dst[:0], src) }

func init() {
	if codec, err := compress.GetCodec(compress.Codecs.Zstd); err == nil {
		compress.RegisterCodec(compress.Codecs.Zstd, pooledCodec{codec})
	}
}
