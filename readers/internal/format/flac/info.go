package flac

import (
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	signature      = "fLaC"
	streamInfoSize = 34
	maxBlocks      = 10_000 // of metadata
	maxChannels    = 8
	maxBlockSize   = 65_535 // samples a channel in one frame
	minFrameSize   = 9      // bytes
)

// Info is what a stream's metadata says of its samples.
type Info struct {
	Channels int
	Bits     int
	Length   int64 // samples a channel

	rate   int
	offset int64 // of the first frame
	marks  marks
	opt    recording.Options
}

// ReadInfo reads the metadata. It decodes the stream to learn its length if that
// is not declared, or if a stream that is cut off is to be salvaged.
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
	if err := info.readBlocks(file, file.Size-stream.Size+int64(len(head))); err != nil {
		return nil, err
	}

	room := file.Size - info.offset
	switch {
	case info.Length == recording.Unknown && room == 0:
		return nil, problem.Errorf(recording.Empty, "the stream holds no samples")
	case info.Length == recording.Unknown, opt.Reading.Salvage, info.Length > room/minFrameSize*maxBlockSize:
		if err := info.count(file); err != nil {
			return nil, err
		}
	}
	return info, info.checkLength(info.Length, file)
}

func (info *Info) checkLength(length int64, file *bulk.File) error {
	return bulk.CheckLength(float64(length), float64(length)*float64(info.Channels), file.Size)
}

// readBlocks walks the metadata blocks from offset. Only the first is of use.
func (info *Info) readBlocks(file *bulk.File, offset int64) error {
	var block [4 + streamInfoSize]byte
	if err := file.Fill(block[:], offset, "the metadata"); err != nil {
		return err
	}
	if err := info.parse(block[:]); err != nil {
		return err
	}
	for range maxBlocks {
		if err := file.Fill(block[:4], offset, "the metadata"); err != nil {
			return err
		}
		r := bitReader{data: block[:4]}
		last, _, size := r.read(1), r.read(7), r.read(24)
		if offset += 4 + int64(size); offset > file.Size {
			return bulk.Truncatedf("the file ends inside the metadata")
		}
		if last == 1 {
			info.offset = offset
			return nil
		}
	}
	return problem.Errorf(recording.TooLarge, "there are more than %d blocks of metadata", maxBlocks)
}

// parse interprets the STREAMINFO block.
func (info *Info) parse(block []byte) error {
	r := bitReader{data: block, at: 1}
	if kind, size := r.read(7), r.read(24); kind != 0 || size != streamInfoSize {
		return bulk.Corruptf("the metadata does not start with STREAMINFO")
	}
	r.at += 2*16 + 2*24 // the bounds on the sizes of blocks and frames
	info.rate = int(r.read(20))
	info.Channels = int(r.read(3)) + 1
	info.Bits = int(r.read(5)) + 1
	if info.Length = int64(r.read(36)); info.Length == 0 {
		info.Length = recording.Unknown
	}
	if info.Bits < 4 {
		return bulk.Corruptf("the header declares samples of %d bits", info.Bits)
	}
	return nil
}
