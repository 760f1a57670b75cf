package wav

// soxSize, rounded down to whole frames, is the data size that SoX declares when
// it cannot go back to write the real one.
const soxSize = 0x7FFFF000

// A program that writes to a pipe declares a placeholder size of about 2 GiB or more.
// minPlaceholderSize is a little less than all such sizes.
const minPlaceholderSize = 1<<31 - 1<<17

// pipedBySoX reports whether the sizes of both the data and the file are SoX's
// placeholders, and the file has a different size. A truncated file looks the same only
// if it had exactly that much data, and no chunk after the data.
func (c *container) pipedBySoX(frameSize int64) bool {
	end := c.data.offset + c.data.size
	return c.data.size == soxSize-soxSize%frameSize && c.end == end+end%2 && !c.isComplete()
}

// readToEnd extends the data chunk to the end of the file. It leaves out the zero byte
// that SoX adds to data of an odd size.
func (c *container) readToEnd(frameSize int64) error {
	c.data.size = c.file.Size - c.data.offset
	mayBePadded := c.data.size > 0 && c.data.size%2 == 0 && (c.data.size-1)%frameSize == 0
	if !mayBePadded {
		return nil
	}
	var last [1]byte
	err := c.file.Fill(last[:], c.file.Size-1, "its samples")
	if last[0] == 0 {
		c.data.size--
	}
	return err
}

// pipeHint returns a clause for the error about a declared size of about 2 GiB, or ""
// for any other size. Programs other than SoX declare such sizes when they write to a
// pipe. They use no common value, so the file may also be truncated.
func pipeHint(size int64) string {
	if size < minPlaceholderSize || size > 1<<31 {
		return ""
	}
	return ", as when it was written to a pipe"
}
