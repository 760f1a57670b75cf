package flac

import (
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// The format fixes these values.
const (
	signature       = "fLaC"
	blockHeaderSize = 4  // the bytes before the content of a metadata block
	streamInfoSize  = 34 // the bytes of the first metadata block
	maxChannels     = 8
	minBits         = 4      // per sample
	maxBlockSize    = 65_535 // samples per channel in one frame
	minFrameSize    = 9      // bytes
)

// maxBlocks limits the metadata blocks, and so the time that is spent on a damaged file.
const maxBlocks = 10_000

// Info describes the samples of a stream.
type Info struct {
	Channels int
	Bits     int   // bits per sample
	Length   int64 // samples per channel

	rate       int   // samples per second
	offset     int64 // the position of the first frame in the file
	seekPoints seekPoints
	opt        recording.Options
}

// ReadInfo reads the metadata of a stream. It decodes the whole stream to count the
// samples if their number is not declared or is impossible, or if Reading.Salvage is set.
func ReadInfo(file *bulk.File, opt recording.Options) (*Info, error) {
	stream, err := file.AfterID3()
	if err != nil {
		return nil, err
	}
	var head [len(signature)]byte
	if err := stream.Fill(head[:], 0, "the FLAC header"); err != nil {
		return nil, err
	}
	switch string(head[:]) {
	case signature:
	case "OggS":
		return nil, problem.Errorf(recording.Unsupported, "the stream is in an Ogg container; convert it to a native FLAC file")
	default:
		return nil, bulk.Corruptf("not a FLAC stream: it starts with %q", head)
	}
	info := &Info{opt: opt}
	id3Size := file.Size - stream.Size
	if err := info.readBlocks(file, id3Size+int64(len(head))); err != nil {
		return nil, err
	}

	frameBytes := file.Size - info.offset
	maxLength := frameBytes / minFrameSize * maxBlockSize
	switch {
	case info.Length == recording.Unknown && frameBytes == 0:
		return nil, problem.Errorf(recording.Empty, "the stream holds no samples")
	case info.Length == recording.Unknown, opt.Reading.Salvage, info.Length > maxLength:
		if err := info.countSamples(file); err != nil {
			return nil, err
		}
	}
	return info, info.checkLength(info.Length, file)
}

// checkLength returns an error if length samples per channel are too many for the file.
func (info *Info) checkLength(length int64, file *bulk.File) error {
	return bulk.CheckLength(float64(length), float64(length)*float64(info.Channels), file.Size)
}

// readBlocks reads the metadata blocks that start at offset. It parses the first
// block, and skips the others to find the first frame.
func (info *Info) readBlocks(file *bulk.File, offset int64) error {
	var block [blockHeaderSize + streamInfoSize]byte
	if err := file.Fill(block[:], offset, "the metadata"); err != nil {
		return err
	}
	if err := info.parse(block[:]); err != nil {
		return err
	}
	for range maxBlocks {
		if err := file.Fill(block[:blockHeaderSize], offset, "the metadata"); err != nil {
			return err
		}
		r := bitReader{data: block[:blockHeaderSize]}
		isLast := r.read(1) == 1
		r.read(7) // the kind of block
		offset += blockHeaderSize + int64(r.read(24))
		if offset > file.Size {
			return bulk.Truncatedf("the file ends inside the metadata")
		}
		if isLast {
			info.offset = offset
			return nil
		}
	}
	return problem.Errorf(recording.TooLarge, "there are more than %d blocks of metadata", maxBlocks)
}

// parse interprets the STREAMINFO block.
func (info *Info) parse(block []byte) error {
	r := bitReader{data: block, at: 1} // Skip the flag that marks the last block.
	if kind, size := r.read(7), r.read(24); kind != 0 || size != streamInfoSize {
		return bulk.Corruptf("the metadata does not start with STREAMINFO")
	}
	r.at += 2*16 + 2*24 // Skip the minimum and maximum sizes of blocks and of frames.
	info.rate = int(r.read(20))
	info.Channels = int(r.read(3)) + 1
	info.Bits = int(r.read(5)) + 1
	info.Length = int64(r.read(36))
	if info.Length == 0 {
		info.Length = recording.Unknown
	}
	if info.Bits < minBits {
		return bulk.Corruptf("the header declares samples of %d bits", info.Bits)
	}
	return nil
}
