package flac

import (
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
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
	Length   int64 // samples a channel, or recording.Unknown

	rate   int
	offset int64 // of the first frame
}

// ReadInfo reads the metadata, and checks that the file could hold the samples
// that it declares.
func ReadInfo(file *bulk.File) (Info, error) {
	var info Info
	var head [10]byte
	if err := file.Fill(head[:], 0, "the FLAC header"); err != nil {
		return info, err
	}
	start := tagSize(head[:])
	if err := file.Fill(head[:4], start, "an ID3 tag"); err != nil {
		return info, err
	}
	switch string(head[:4]) {
	case signature:
	case "OggS":
		return info, recording.Errorf(recording.Unsupported, "the stream is in an Ogg container; convert it to a native FLAC file")
	default:
		return info, corrupt("not a FLAC stream: it starts with %q", head[:4])
	}
	if err := info.readBlocks(file, start+4); err != nil {
		return info, err
	}

	room := file.Size - info.offset
	switch {
	case info.Length == recording.Unknown && room == 0:
		return info, recording.Errorf(recording.Empty, "the stream holds no samples")
	case info.Length > room/minFrameSize*maxBlockSize:
		return info, recording.Errorf(recording.Truncated, "the header declares %d samples, which %d bytes cannot hold", info.Length, room)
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
			return recording.Errorf(recording.Truncated, "the file ends inside the metadata")
		}
		if last == 1 {
			info.offset = offset
			return nil
		}
	}
	return recording.Errorf(recording.TooLarge, "there are more than %d blocks of metadata", maxBlocks)
}

// parse interprets the STREAMINFO block.
func (info *Info) parse(block []byte) error {
	r := bitReader{data: block, at: 1}
	if kind, size := r.read(7), r.read(24); kind != 0 || size != streamInfoSize {
		return corrupt("the metadata does not start with STREAMINFO")
	}
	r.at += 2*16 + 2*24 // the bounds on the sizes of blocks and frames
	info.rate = int(r.read(20))
	info.Channels = int(r.read(3)) + 1
	info.Bits = int(r.read(5)) + 1
	if info.Length = int64(r.read(36)); info.Length == 0 {
		info.Length = recording.Unknown
	}
	if info.Bits < 4 {
		return corrupt("the header declares samples of %d bits", info.Bits)
	}
	return nil
}

// tagSize returns the size of the ID3v2 tag that head starts with, or 0.
func tagSize(head []byte) int64 {
	const headerSize, hasFooter = 10, 0x10
	if len(head) < headerSize || string(head[:3]) != "ID3" {
		return 0
	}
	var size int64
	for _, b := range head[6:headerSize] {
		size = size<<7 | int64(b&0x7F)
	}
	if head[5]&hasFooter != 0 {
		size += headerSize
	}
	return headerSize + size
}

func corrupt(format string, args ...any) error {
	return recording.Errorf(recording.Corrupt, format, args...)
}
