package text

import (
	"github.com/dustin/go-humanize"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/recording"
)

// tile is how many rows reach the columns at once. Long columns tend to start at
// the same place in a page, so that single rows would crowd one set of the cache.
// An odd number of cache lines keeps the tiles themselves from doing so.
const tile = 72

// Columns collects rows of numbers whose count is not known beforehand.
type Columns struct {
	values   [][]float64
	latest   [][tile]float64 // of each column, the rows since the last whole tile
	rows     int
	room     int // rows that each of values can hold
	expected int
	maxBytes int64 // 0 for no limit
	spares   *sampleio.Spares
}

// NewColumns returns n columns for about the expected number of rows. They
// take at most maxBytes of memory, unless that is 0. The spares may be nil.
func NewColumns(n int, expected, maxBytes int64, spares *sampleio.Spares) *Columns {
	return &Columns{
		values:   make([][]float64, n),
		expected: int(min(expected, recording.MaxSamples)),
		maxBytes: maxBytes,
		spares:   spares,
	}
}

// Append adds a row, of which column i takes row[picks[i]].
func (c *Columns) Append(row []float64, picks []int) error {
	if c.rows == c.room {
		if err := c.grow(); err != nil {
			return err
		}
		if c.latest == nil {
			c.latest = make([][tile]float64, len(c.values))
		}
	}
	latest, k := c.latest[:len(picks)], uint(c.rows)%tile
	for i, pick := range picks {
		latest[i][k] = row[pick]
	}
	c.rows++
	if k == tile-1 {
		for i, column := range c.values {
			copy(column[c.rows-tile:], latest[i][:])
		}
	}
	return nil
}

// Extend adds the first rows of each column of block. It must not be mixed with Append.
func (c *Columns) Extend(block [][]float64, rows int) error {
	for c.rows+rows > c.room {
		if err := c.grow(); err != nil {
			return err
		}
	}
	for i, column := range c.values {
		copy(column[c.rows:], block[i][:rows])
	}
	c.rows += rows
	return nil
}

// Column returns what Extend has added to column i.
func (c *Columns) Column(i int) []float64 { return c.values[i][:c.rows] }

// Len returns the number of rows.
func (c *Columns) Len() int { return c.rows }

// Samples returns what Append has added to column i.
func (c *Columns) Samples(i int) recording.Samples {
	copy(c.values[i][c.rows-c.rows%tile:c.rows], c.latest[i][:])
	return recording.Samples{Float64: c.values[i][:c.rows], Gain: 1}
}

// grow makes room for more rows, or returns an error if a limit is reached.
func (c *Columns) grow() error {
	const (
		trustedBytes  = 8 << 20 // are allocated on the word of the estimate alone
		trustedGrowth = 16      // times the rows that have really come
		minGrowth     = 64      // rows
	)
	if c.room == recording.MaxSamples {
		return problem.Errorf(recording.TooLarge, "it has more than the limit of %d rows", recording.MaxSamples)
	}
	rowBytes := 8 * max(len(c.values), 1)
	// The expected count comes from the file's size, which a little text
	// followed by rubbish inflates, so it is trusted only step by step.
	trusted := max(trustedGrowth*c.room, trustedBytes/rowBytes)
	room := c.expected
	for room > trusted {
		room = room/trustedGrowth + 1
	}
	room = min(max(room, c.room+c.room/4+minGrowth), recording.MaxSamples)
	if c.maxBytes > 0 {
		room = int(min(int64(room), c.maxBytes/int64(rowBytes)))
	}
	if room <= c.room {
		return problem.Errorf(recording.TooLarge,
			"its samples need more than the %s of memory allowed; raise {memory}, or pick fewer {channels}",
			humanize.IBytes(uint64(c.maxBytes)))
	}
	for i, old := range c.values {
		if room <= cap(old) {
			c.values[i] = old[:room]
			continue
		}
		c.values[i] = sampleio.Array[float64](c.spares, int64(room))
		copy(c.values[i], old)
	}
	c.room = room
	return nil
}

// ExpectedRows estimates, a little generously, the rows in a text of size bytes
// whose first rows take the given length.
func ExpectedRows(size int64, rows int, length int64) int64 {
	const margin = 1.04 // saves growing the columns when later rows are a little shorter
	return int64(margin*float64(size)*float64(rows)/float64(max(length, 1))) + 1
}
