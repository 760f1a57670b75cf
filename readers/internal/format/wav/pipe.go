package wav

// soxSize, rounded down to whole frames, is the data size that SoX declares when
// it cannot go back to write the real one.
const soxSize = 0x7FFFF000

// leastStandIn is below the sizes that all such programs declare.
const leastStandIn = 1<<31 - 1<<17

// pipedBySoX reports whether both declared sizes are SoX's stand-ins, and the
// file does not bear them out. A file that was cut looks the same only if it had
// exactly that size, and nothing after its samples.
func (c *container) pipedBySoX(frameSize int64) bool {
	end := c.data.offset + c.data.size
	return c.data.size == soxSize-soxSize%frameSize && c.end == end+end%2 && !c.complete()
}

// readToEnd makes the data chunk the rest of the file, less the zero with which
// SoX pads an odd size.
func (c *container) readToEnd(frameSize int64) error {
	c.data.size = c.file.Size - c.data.offset
	if c.data.size == 0 || c.data.size%2 != 0 || (c.data.size-1)%frameSize != 0 {
		return nil
	}
	var last [1]byte
	err := c.file.Fill(last[:], c.file.Size-1, "its samples")
	if last[0] == 0 {
		c.data.size--
	}
	return err
}

// pipeHint explains a declared size of about 2 GiB, which other programs write to
// a pipe. They agree on no value, so it may as well be that of a file that was cut.
func pipeHint(size int64) string {
	if size < leastStandIn || size > 1<<31 {
		return ""
	}
	return ", as when it was written to a pipe"
}
