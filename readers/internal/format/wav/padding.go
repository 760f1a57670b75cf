package wav

import (
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// isPadded reports whether each sample uses three of its four bytes. The format puts
// the sample in the high three bytes, but ALSA's S24_LE puts it in the low three, and
// only the samples themselves show which is the case.
func (f format) isPadded() bool {
	return f.tag == tagInteger && f.Width == 4 && f.bits == 24 && !f.BigEndian
}

// padding collects evidence of which byte of a padded sample is unused.
type padding struct {
	lowUsed  bool // whether some sample's low byte is not zero
	highUsed bool // whether some sample's high byte is neither zero nor a sign extension
	nonZero  bool // whether some sample is not zero
}

// observe adds the evidence of some four-byte samples.
func (p *padding) observe(samples []byte) {
	for s := samples; len(s) >= 4; s = s[4:] {
		sign := byte(int8(s[2]) >> 7)
		p.lowUsed = p.lowUsed || s[0] != 0
		highUsed := s[3] != 0 && s[3] != sign
		p.highUsed = p.highUsed || highUsed
		p.nonZero = p.nonZero || s[0]|s[1]|s[2]|s[3] != 0
	}
}

// apply narrows the array to the low three bytes of each sample, and gives a warning,
// if the evidence shows that the high byte is the padding.
func (p *padding) apply(a *bulk.Array, opt recording.Options) {
	if p.lowUsed && !p.highUsed {
		a.Width = 3
		bulk.Warnf(opt, "the 24 bits of each sample are in the low three of its four bytes, contrary to the format, and are read from there")
	}
}

// surveyPadding observes blocks that are spread over all the samples. If those blocks
// are silent, it observes every block.
func surveyPadding(samples *bulk.File) (seen padding, err error) {
	const surveyedBlocks = 64 // at most 8 MiB, which keeps opening a long file quick
	buffer := make([]byte, bulk.BlockSize)
	for _, every := range []int64{1 + samples.Size/bulk.BlockSize/surveyedBlocks, 1} {
		for at := int64(0); at < samples.Size && !seen.highUsed; at += every * bulk.BlockSize {
			block := buffer[:min(samples.Size-at, bulk.BlockSize)]
			if err := samples.Fill(block, at, "its samples"); err != nil {
				return seen, err
			}
			seen.observe(block)
		}
		if seen.nonZero {
			break
		}
	}
	return seen, nil
}
