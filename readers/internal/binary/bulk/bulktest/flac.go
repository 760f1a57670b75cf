package bulktest

import (
	"bytes"
	"slices"
	"testing"

	"github.com/mewkiz/flac"
	"github.com/mewkiz/flac/frame"
	"github.com/mewkiz/flac/meta"
)

// FLAC returns the channels as a stream at 24 kHz, written by an independent
// encoder. Frames of two channels take turns among the four stereo codings.
func FLAC(t testing.TB, bits uint8, blockSize int, channels ...[]int32) []byte {
	t.Helper()
	const rate = 24_000
	length := len(channels[0])
	var stream bytes.Buffer
	encoder, err := flac.NewEncoder(&stream, &meta.StreamInfo{
		BlockSizeMin: uint16(blockSize), BlockSizeMax: uint16(blockSize), SampleRate: rate,
		NChannels: uint8(len(channels)), BitsPerSample: bits, NSamples: uint64(length),
	})
	if err != nil {
		t.Fatal(err)
	}
	stereo := []frame.Channels{frame.ChannelsLR, frame.ChannelsLeftSide, frame.ChannelsSideRight, frame.ChannelsMidSide}
	for from := 0; from < length; from += blockSize {
		size := min(blockSize, length-from)
		f := frame.Frame{Header: frame.Header{
			HasFixedBlockSize: true, BlockSize: uint16(size), SampleRate: rate,
			Channels: frame.Channels(len(channels) - 1), BitsPerSample: bits,
		}}
		if len(channels) == 2 {
			f.Channels = stereo[from/blockSize%len(stereo)]
		}
		for _, samples := range channels {
			f.Subframes = append(f.Subframes, &frame.Subframe{
				SubHeader: frame.SubHeader{Pred: frame.PredVerbatim}, // the encoder then picks a predictor
				Samples:   slices.Clone(samples[from : from+size]), NSamples: size,
			})
		}
		if err := encoder.WriteFrame(&f); err != nil {
			t.Fatal(err)
		}
	}
	return stream.Bytes()
}
