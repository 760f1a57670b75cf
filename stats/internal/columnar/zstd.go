package columnar

import (
	"sync"

	"github.com/klauspost/compress/zstd"
)

// zstdWindow is larger than nearly every page, and smaller than zstd's default to save memory.
const zstdWindow = 1 << 20

// compressors reuses zstd encoders, since each new encoder allocates megabytes.
var compressors = sync.Pool{New: func() any {
	encoder, err := zstd.NewWriter(nil,
		zstd.WithEncoderLevel(zstd.SpeedFastest),
		zstd.WithEncoderConcurrency(1),
		zstd.WithWindowSize(zstdWindow),
		zstd.WithZeroFrames(true))
	if err != nil {
		panic(err) // the options are constants
	}
	return encoder
}}

// compressPage appends the compressed body of a page to dst.
func compressPage(dst, body []byte) []byte {
	encoder := compressors.Get().(*zstd.Encoder)
	defer compressors.Put(encoder)
	return encoder.EncodeAll(body, dst)
}
