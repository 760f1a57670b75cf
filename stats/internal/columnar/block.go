package columnar

import (
	"encoding/binary"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A Block is an encoded batch, which can be stored until a [Writer] takes it.
// It holds the number of rows, and then a page for each column. Checkpoints hold
// blocks, so their layout is a stored format.
type Block []byte

// A page is one column of a block.
type page struct {
	// These fields describe a column of numbers or bools.
	data            []byte // a compressed Parquet data page
	size            int    // the size of that page before compression
	nulls           int    // the number of nulls
	least, greatest uint64 // the bits of the extreme values, unless all values are null

	// A column of strings stays in runs until the dictionary of its row group is written.
	runs []Run
}

func (b Block) appendPage(p *page) Block {
	b = b.appendNumbers(uint64(p.size), uint64(p.nulls), p.least, p.greatest, uint64(len(p.data)))
	return append(b, p.data...).appendRuns(p.runs)
}

func (b Block) appendRuns(runs []Run) Block {
	b = b.appendNumbers(uint64(len(runs)))
	for _, run := range runs {
		b = b.appendNumbers(uint64(run.Rows), uint64(numeric.Bit(run.Null)), uint64(len(run.Text)))
		b = append(b, run.Text...)
	}
	return b
}

func (b Block) appendNumbers(numbers ...uint64) Block {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, n)
	}
	return b
}

// A parsedBlock is a block that has been split into its pages.
type parsedBlock struct {
	rows  int
	pages []page
}

// The take methods read what the append methods wrote, and advance the block past it. They
// panic if the block ends early, so they must run under guard.

func (b *Block) takeNumber() uint64 {
	n, size := binary.Uvarint(*b)
	if size <= 0 {
		panic("it ends early")
	}
	*b = (*b)[size:]
	return n
}

// takeSized reads a length, and then that many bytes.
func (b *Block) takeSized() (data []byte) {
	size := b.takeNumber()
	data, *b = (*b)[:size], (*b)[size:]
	return data
}

func (b *Block) takeRuns() (runs []Run) {
	for range b.takeNumber() {
		var run Run
		run.Rows = int(b.takeNumber())
		run.Null = b.takeNumber() == 1
		run.Text = string(b.takeSized())
		runs = append(runs, run)
	}
	return runs
}

func (b *Block) takePage() (p page) {
	p.size = int(b.takeNumber())
	p.nulls = int(b.takeNumber())
	p.least = b.takeNumber()
	p.greatest = b.takeNumber()
	p.data = b.takeSized()
	p.runs = b.takeRuns()
	return p
}

// parse splits b into pages, which share the memory of b.
func (b Block) parse() (parsed parsedBlock, err error) {
	err = guard("a block", func() error {
		parsed.rows = int(b.takeNumber())
		for len(b) > 0 {
			parsed.pages = append(parsed.pages, b.takePage())
		}
		return nil
	})
	return parsed, err
}
