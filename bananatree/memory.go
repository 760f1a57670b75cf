package bananatree

import "fmt"

// A series is in one of two forms. A build leaves it in the compact form, in memory of
// its own. Its first update installs it as a piece of a store, which is the editable
// form. The parts of a cut then share that store.
//
// A store cannot tell when the program has dropped one of its pieces, and it
// never shrinks. Instead, a series moves out of a store that is too large for it,
// and returns to the compact form. The garbage collector frees the store when no
// series is left in it.

// A step is one edit, cut or concatenation. It takes at most pairsPerStep pairs of
// nodes and leavesPerStep leaves of the rope.
const pairsPerStep, leavesPerStep = 4, 3

const (
	// A store with room for fewer items than smallStore is not worth leaving.
	smallStore = 4096

	// A store is mostly free if it has room for over mostlyFreeRatio times its items.
	mostlyFreeRatio = 8

	// Moving out takes linear time, and must add only a constant to the amortized cost
	// of an update. So a series may move freeMove items, and moveCreditPerUpdate more
	// for each update or added item since it became the smaller part of its store.
	freeMove            = 128
	moveCreditPerUpdate = 16
)

// Share moves other into the memory of s, in time linear in the length of other, so
// that the two series can then be concatenated without a copy. Series that were cut
// from one another already share memory. A series stops sharing by itself when it is
// much smaller than that memory and has been updated often enough to amortize a copy.
// See the package comment for what sharing means for concurrent use.
func (s *Series) Share(other *Series) error {
	if other == nil || other == s {
		return fmt.Errorf("bananatree: %w", ErrOperand)
	}
	other.beginChange()
	if err := s.prepareUpdate(1); err != nil {
		return err
	}
	if other.editable != nil {
		if other.editable.store == s.editable.store {
			return nil
		}
		other.moveOut()
	}
	if err := other.moveInto(s.editable.store); err != nil {
		return err
	}
	other.editable.copied = other.Len()
	return nil
}

// prepareUpdate puts s in the editable form, which takes linear time if s is in the
// compact form, and reserves room for an update of the given number of steps.
func (s *Series) prepareUpdate(steps int) error {
	s.beginChange()
	if s.editable == nil {
		if s.spareStore == nil {
			s.spareStore = newStore()
		}
		if err := s.moveInto(s.spareStore); err != nil {
			return err
		}
		s.spareStore = nil
	}
	return s.editable.reserve(steps*pairsPerStep, steps*leavesPerStep)
}

// finishUpdate ends an update that has added the given number of items to the store,
// and moves s out if the store is too large for it.
func (s *Series) finishUpdate(added int) {
	p := s.editable
	s.steps, p.steps = s.steps+p.steps, 0

	n, room := p.len(), len(p.chunks)*chunkSize
	smallerPart := 2*n < p.items
	if smallerPart {
		p.credit += moveCreditPerUpdate * max(added, 1)
	} else {
		p.credit = 0
	}
	mostlyFree := p.items < room/mostlyFreeRatio // the work of freeing has paid for the move
	canAffordMove := smallerPart && n <= freeMove+p.credit
	if room >= smallStore && (mostlyFree || canAffordMove) {
		s.compact = compactForm{}
		s.moveOut()
		s.spareStore = nil
	}
}

// moveInto turns s from the compact form into a piece of st.
func (s *Series) moveInto(st *store) (err error) {
	s.editable, err = st.install(&s.compact)
	return err
}

// moveOut turns s from the editable form into the compact form.
func (s *Series) moveOut() {
	values := s.editable.appendValues(resize(s.compact.values, s.Len())[:0], 0, s.Len())
	s.leaveStore()
	s.compact.build(values)
	s.steps += len(values)
}

// leaveStore takes s out of its store, and leaves s empty. If no other series is in
// the store, s keeps it for reuse.
func (s *Series) leaveStore() {
	switch p := s.editable; {
	case p == nil:
	case p.pieces == 1:
		p.reset()
		s.spareStore = p.store
	default:
		p.remove()
	}
	s.editable, s.compact.values = nil, s.compact.values[:0]
}
