package columnar

import (
	"encoding/binary"
	"errors"
	"math"
)

// Pages of a few rows are slow to make and to read, and many short series would give no
// others. So a small batch travels as a loose block, which has its values as they are, and
// the [Writer] encodes those together. A loose block starts with a count of 0 rows.
const leastToEncode = 256 // rows

// Pack is [Encoder.Encode] for one of many batches that may be small.
func (e *Encoder) Pack(b *Batch) (Block, error) {
	if b.Len() >= leastToEncode {
		return e.Encode(b)
	}
	block := append(e.block[:0], 0).appendNumbers(uint64(b.Len()))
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

// addLoose undoes Pack.
func (b *Batch) addLoose(block Block) error {
	return guard("a block", func() error {
		block = block[1:]
		rows, before := int(block.takeNumber()), b.Len()
		for i := range b.Vectors {
			switch v := &b.Vectors[i]; b.Schema[i].Type {
			case String:
				for _, run := range block.takeRuns() {
					v.addRun(run)
				}
			case Float:
				for range rows {
					v.addFloat(math.Float64frombits(binary.LittleEndian.Uint64(block)))
					block = block[8:]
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
