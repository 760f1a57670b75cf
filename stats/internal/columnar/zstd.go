package columnar

import (
	"sync"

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
