package columnar

import (
	"encoding/binary"
	"errors"
	"math"
)

// Pages of a few rows are slow to write and to read, and a run over many short series would
// make only such pages. So a small batch becomes a loose block, which holds its values without
// Parquet's encoding or compression. The [Writer] collects those values and encodes them
// together.
const (
	minEncodedRows = 256 // a batch with fewer rows becomes a loose block
	looseMark      = 0   // the first byte of a loose block, where another block has its row count
)

// isLoose reports whether b is a loose block.
func (b Block) isLoose() bool { return len(b) > 0 && b[0] == looseMark }

// Pack is like [Encoder.Encode], but is meant for one of many batches that may be small. It
// leaves the encoding of a small batch to the [Writer].
func (e *Encoder) Pack(b *Batch) (Block, error) {
	if b.Len() >= minEncodedRows {
		return e.Encode(b)
	}
	block := append(e.block[:0], looseMark).appendNumbers(uint64(b.Len()))
	for i := range b.Vectors {
		v := &b.Vectors[i]
		if err := b.checkLength(i); err != nil {
			return nil, err
		}
		switch b.Schema[i].Type {
		case String:
			block = block.appendRuns(v.Runs)
		case Float:
			for _, x := range v.Floats {
				block = binary.LittleEndian.AppendUint64(block, math.Float64bits(x))
			}
		default:
			for _, x := range v.Ints {
				block = block.appendNumbers(uint64(x))
			}
			block = block.appendNumbers(uint64(len(v.Nulls)))
			for _, row := range v.Nulls {
				block = block.appendNumbers(uint64(row))
			}
		}
	}
	e.block = block
	return block, nil
}

// addLoose appends the rows of a loose block to b.
func (b *Batch) addLoose(block Block) error {
	return guard("a block", func() error {
		block = block[1:] // skips looseMark
		rows, before := int(block.takeNumber()), b.Len()
		for i := range b.Vectors {
			v := &b.Vectors[i]
			switch b.Schema[i].Type {
			case String:
				for _, run := range block.takeRuns() {
					v.addRun(run)
				}
			case Float:
				for range rows {
					v.addFloat(math.Float64frombits(binary.LittleEndian.Uint64(block)))
					block = block[floatBytes:]
				}
			default:
				for range rows {
					v.addInt(int64(block.takeNumber()))
				}
				for range block.takeNumber() {
					v.Nulls = append(v.Nulls, before+int(block.takeNumber()))
				}
			}
		}
		if len(block) > 0 {
			return errors.New("it has more columns than the table")
		}
		return nil
	})
}
