package wav

import (
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// isPadded reports whether a sample takes three of its four bytes. The format wants
// the high three, but ALSA's S24_LE has the low three, and only the samples tell.
func (f format) isPadded() bool {
	return f.tag == tagInteger && f.Width == 4 && f.bits == 24 && !f.BigEndian
}

// padding is what the samples seen so far say of their first and last bytes.
type padding struct {
	lowUsed  bool // a first byte is not zero
	highUsed bool // a last byte is neither zero nor the sign of the other three
	sound    bool // a sample is not zero
}

func (p *padding) see(samples []byte) {
	for s := samples; len(s) >= 4; s = s[4:] {
		sign := byte(int8(s[2]) >> 7)
		p.lowUsed = p.lowUsed || s[0] != 0
		p.highUsed = p.highUsed || s[3] != 0 && s[3] != sign
		p.sound = p.sound || s[0]|s[1]|s[2]|s[3] != 0
	}
}

// apply makes a the array of the low three bytes, if those are the samples.
func (p *padding) apply(a *bulk.Array, opt recording.Options) {
	if p.lowUsed && !p.highUsed {
		a.Width = 3
		bulk.Warnf(opt, "the 24 bits of each sample are the low three of its four bytes, against the format, and are read so")
	}
}

// surveyPadding looks at blocks from all over the samples. If those are silent, it
// looks at every block.
func surveyPadding(samples *bulk.File) (seen padding, err error) {
	const enough = 64
	buffer := make([]byte, bulk.BlockSize)
	for _, every := range []int64{1 + samples.Size/bulk.BlockSize/enough, 1} {
		for at := int64(0); at < samples.Size && !seen.highUsed; at += every * bulk.BlockSize {
			block := buffer[:min(samples.Size-at, bulk.BlockSize)]
			if err := samples.Fill(block, at, "its samples"); err != nil {
				return seen, err
			}
			seen.see(block)
		}
		if seen.sound {
			break
		}
	}
	return seen, nil
}
