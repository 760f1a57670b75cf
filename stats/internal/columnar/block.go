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
	b = append(b, p.data...).appendNumbers(uint64(len(p.runs)))
	for _, run := range p.runs {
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

// parse undoes the appends. The pages share the block's memory.
func (b Block) parse() (parsed parsedBlock, err error) {
	number := func() uint64 {
		n, size := binary.Uvarint(b)
		if size <= 0 {
			panic("it ends early")
		}
		b = b[size:]
		return n
	}
	sized := func() (data []byte) {
		size := number()
		data, b = b[:size], b[size:]
		return data
	}
	err = guard("a block", func() error {
		for parsed.rows = int(number()); len(b) > 0; {
			p := page{size: int(number()), nulls: int(number()), least: number(), greatest: number(), data: sized()}
			for range number() {
				p.runs = append(p.runs, Run{Rows: int(number()), Null: number() == 1, Text: string(sized())})
			}
			parsed.pages = append(parsed.pages, p)
		}
		return nil
	})
	return parsed, err
}
