package bananatree

import "fmt"

// A series is in one of two forms. A build leaves it fresh, in memory of its own.
// Its first update installs it as a piece of a store, which the parts of a cut
// then share.
//
// A store cannot tell when the program has dropped one of its pieces, and it
// never shrinks. Instead a series moves out of a store that is too large for it,
// and is fresh again. The garbage collector takes the store when no series is left.

// The most pairs of nodes, and leaves of the rope, that one edit, cut or
// concatenation takes.
const pairsPerStep, leavesPerStep = 4, 3

const (
	smallStore = 4096 // no series moves out of a store with room for fewer items

	// Moving out takes linear time. So that this adds a constant to each update,
	// a series may move freeMove items, and movePerUpdate more for each update
	// or added item since it became the smaller part of its store.
	freeMove, movePerUpdate = 128, 16
)

// Share moves other into the memory of s, in time linear in its length, so that
// the two can then be concatenated without a copy. Series that were cut from one
// another share already. A series stops sharing by itself when it is much
// smaller than that memory and has been updated often enough to pay for a copy.
// See the package comment for what sharing means to concurrent use.
func (s *Series) Share(other *Series) error {
	if other == nil || other == s {
		return fmt.Errorf("bananatree: %w", ErrOperand)
	}
	other.change()
	if err := s.prepare(1); err != nil {
		return err
	}
	if other.live != nil {
		if other.live.store == s.live.store {
			return nil
		}
		other.moveOut()
	}
	if err := other.moveInto(s.live.store); err != nil {
		return err
	}
	other.live.copied = other.Len()
	return nil
}

// prepare readies s for an update of some steps. If s is fresh, that takes linear time.
func (s *Series) prepare(steps int) error {
	s.change()
	if s.live == nil {
		if s.spare == nil {
			s.spare = newStore()
		}
		if err := s.moveInto(s.spare); err != nil {
			return err
		}
		s.spare = nil
	}
	return s.live.reserve(steps*pairsPerStep, steps*leavesPerStep)
}

// finish ends an update that has brought some items into the store, and moves s
// out if the store is too large for it.
func (s *Series) finish(added int) {
	p := s.live
	s.steps, p.steps = s.steps+p.steps, 0

	n, room := p.len(), len(p.chunks)*chunkSize
	smallerPart := 2*n < p.items
	if smallerPart {
		p.credit += movePerUpdate * max(added, 1)
	} else {
		p.credit = 0
	}
	mostlyFree := p.items < room/8 // whatever freed the rest has paid for the move
	if room >= smallStore && (mostlyFree || smallerPart && n <= freeMove+p.credit) {
		s.fresh = layout{}
		s.moveOut()
		s.spare = nil
	}
}

// moveInto turns a fresh series into a piece of st.
func (s *Series) moveInto(st *store) (err error) {
	s.live, err = st.install(&s.fresh)
	return err
}

// moveOut turns a piece into a fresh series.
func (s *Series) moveOut() {
	values := s.live.appendValues(resize(s.fresh.values, s.Len())[:0], 0, s.Len())
	s.leaveStore()
	s.fresh.build(values)
	s.steps += len(values)
}

// leaveStore takes s out of its store, and leaves it empty.
func (s *Series) leaveStore() {
	switch p := s.live; {
	case p == nil:
	case p.pieces == 1:
		p.reset()
		s.spare = p.store
	default:
		p.remove()
	}
	s.live, s.fresh.values = nil, s.fresh.values[:0]
}
