package columnar

import "encoding/binary"

// A Block is an encoded batch, which can be stored until a [Writer] takes it.
// It holds the number of rows, and then a page for each column.
type Block []byte

// A page is one column of a block.
type page struct {
	// Numbers are a compressed Parquet data page, which was size bytes before.
	// The bits of the extreme values are set unless all are null.
	data            []byte
	size, nulls     int
	least, greatest uint64

	// Strings wait as runs for the dictionary of their row group.
	runs []Run
}

func (b Block) appendPage(p *page) Block {
	b = b.appendNumbers(uint64(p.size), uint64(p.nulls), p.least, p.greatest, uint64(len(p.data)))
	return append(b, p.data...).appendRuns(p.runs)
}

func (b Block) appendRuns(runs []Run) Block {
	b = b.appendNumbers(uint64(len(runs)))
	for _, run := range runs {
		var null uint64
		if run.Null {
			null = 1
		}
		b = append(b.appendNumbers(uint64(run.Rows), null, uint64(len(run.Text))), run.Text...)
	}
	return b
}

func (b Block) appendNumbers(numbers ...uint64) Block {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, n)
	}
	return b
}

type parsedBlock struct {
	rows  int
	pages []page
}

// These undo the appends, and panic if the block ends early.

func (b *Block) takeNumber() uint64 {
	n, size := binary.Uvarint(*b)
	if size <= 0 {
		panic("it ends early")
	}
	*b = (*b)[size:]
	return n
}

func (b *Block) takeSized() (data []byte) {
	size := b.takeNumber()
	data, *b = (*b)[:size], (*b)[size:]
	return data
}

func (b *Block) takeRuns() (runs []Run) {
	for range b.takeNumber() {
		runs = append(runs, Run{Rows: int(b.takeNumber()), Null: b.takeNumber() == 1, Text: string(b.takeSized())})
	}
	return runs
}

// parse returns pages that share the block's memory.
func (b Block) parse() (parsed parsedBlock, err error) {
	err = guard("a block", func() error {
		for parsed.rows = int(b.takeNumber()); len(b) > 0; {
			parsed.pages = append(parsed.pages, page{
				size: int(b.takeNumber()), nulls: int(b.takeNumber()), least: b.takeNumber(), greatest: b.takeNumber(),
				data: b.takeSized(), runs: b.takeRuns(),
			})
		}
		return nil
	})
	return parsed, err
}
