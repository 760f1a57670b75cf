package run

import (
	"cmp"
	"slices"
	"sync"

	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/stats"
)

// A blockList logs the blocks of rows of one series, and remembers where they are.
type blockList struct {
	log *checkpoint.Log
	key checkpoint.Key
	of  checkpoint.Member

	mu     sync.Mutex
	pieces []checkpoint.Piece
}

func (b *blockList) store(block stats.Block) error {
	at, err := b.log.Put(checkpoint.Entry{Rows: &checkpoint.Rows{Key: b.key, Of: b.of, Block: block}})
	if err != nil {
		return fatalError{err}
	}
	b.add(checkpoint.Piece{At: at, First: block.First, Rows: block.Rows})
	return nil
}

// stored takes up the rows of a table that an interrupted run has logged, and returns
// their number.
func (b *blockList) stored(table string) (rows int) {
	for _, piece := range b.log.Earlier.Begun(b.key, b.of, table) {
		b.add(piece)
		rows += piece.Rows
	}
	return rows
}

func (b *blockList) add(piece checkpoint.Piece) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.pieces = append(b.pieces, piece)
}

// inOrder returns the places of the blocks, with the blocks of each table in their order.
func (b *blockList) inOrder() (blocks []checkpoint.Ref) {
	slices.SortFunc(b.pieces, func(p, q checkpoint.Piece) int { return cmp.Compare(p.First, q.First) })
	for _, piece := range b.pieces {
		blocks = append(blocks, piece.At)
	}
	return blocks
}
