package bananatree

import "math"

// A tree is cut by raising a wall in it: an extra maximum at the cut, with a
// hook beside it. As the wall passes the maxima above it, each banana whose
// window spans the cut undergoes one of the paper's three operations.
//
//   - An injury: the cut is on the in-trail. The maxima beyond the cut move to the
//     wall's banana, and no pair changes.
//   - A fatality: the cut is on the mid-trail, between the minimum and the
//     maximum. The maximum and the wall swap their minima.
//   - A scare: the cut is just outside the maximum, and separates it from the
//     minimum of its trail. This maximum too swaps minima with the wall.
//
// All three are interchanges of maxima. In the end the wall's banana holds one of
// the two pieces, the inner piece, and the wall becomes its special root. The outer
// piece keeps the old special root. Concatenation takes the same steps backward.
//
// A trend puts nearly all maxima on one trail, so a long run of maxima is moved
// in one step, after a search of the rope for the end of the run.

// A seam is the place where two pieces meet. Of the two endpoints there, one is a maximum
// of the up-tree and the other of the down-tree, so a side also identifies a tree.
type seam struct {
	*store
	pieces [2]*piece // by side
}

// cutTree cuts the tree in which ends[s] is a maximum. ends holds the two endpoints at the seam.
func (at seam) cutTree(ends [2]ref, s side) {
	o := ends[s].orientation()
	wall, hook := at.newNode(o, rootRole), at.newNode(o.opposite(), hookRole)
	at.addBanana(hook, wall, ends[s.opposite()], s)
	at.connect(ends[s], s.opposite(), hook)
	at.pieces[s].hooks[s.opposite()] = hook

	at.raise(wall)
	at.unlink(wall)
	at.pieces[at.nodes[wall].side].roots[o] = wall
	at.nodes[wall].side, at.nodes[wall].height = left, math.Inf(1)
}

// raise moves the wall up until its banana holds the whole piece on the wall's side.
func (at seam) raise(wall ref) {
	for run := 0; ; at.steps++ {
		p := at.above(wall)
		s := at.nodes[wall].side
		birth := at.nodes[wall].birth
		if atTop := !p.sameOrientation(wall); atTop {
			p = at.nodes[p].death
			if at.encloses(p, s) {
				return
			}
		} else if injury := !at.outranks(at.nodes[p].birth, birth, s); injury {
			last := p
			run++
			if run > at.searchAfter {
				last = at.endOfRun(p, birth)
			}
			at.moveRun(p, last, at.top(birth, s), s)
			continue
		}
		at.interchangeMaxima(wall, p)
		run = 0
	}
}

// encloses reports whether the whole piece on side s lies in the window of the banana
// whose maximum is p. The wall must be the top of a trail of that banana.
func (at seam) encloses(p ref, s side) bool {
	if at.nodes[p].role == rootRole {
		return true
	}
	opensTowardPiece := at.nodes[p].side == s
	return opensTowardPiece && at.outranks(p, at.extremeOf(s, p), s.opposite())
}

// endOfRun goes up the trail from p, and returns the last maximum before the first
// whose paired minimum outranks wallBirth, the minimum that is paired with the wall.
func (at seam) endOfRun(p, wallBirth ref) ref {
	// The trail's minimum is the lowest minimum of the outer piece between the seam and
	// the first maximum that is higher than p.
	s := at.nodes[p].side
	outer := at.pieces[s.opposite()]
	leaf, offset := at.locate(outer.rope, s.end(outer.len()))
	_, low := at.find(leaf, offset, s.opposite(), p.orientation(), at.nodes[p].height)
	top := at.top(low, s)

	// The highest maximum on the way to a lower minimum is the one that ends the
	// run, provided that it is on this trail at all.
	lower, highest := at.findFrom(p, s, wallBirth.orientation(), at.nodes[wallBirth].height)
	if lower == none {
		return top
	}
	a, b := at.nodes[highest].height, at.nodes[top].height
	if a > b || (a == b && at.liesBeyond(highest, top, s)) {
		return top
	}
	return at.below(highest)
}

// liesBeyond reports whether a is further toward side s than b. Both are in one piece.
func (st *store) liesBeyond(a, b ref, s side) bool {
	return (st.indexOf(a)-st.indexOf(b))*s.step() > 0
}

// joinTrees joins the two pieces' trees of the orientation in which ends[s] is a maximum.
// That maximum is paired with hook. The left piece gets the joined tree.
func (at seam) joinTrees(ends [2]ref, s side, hook ref) {
	o := ends[s].orientation()
	inner := left // the outer piece is the one with the global minimum
	if at.outranks(at.extremeOf(left, hook), at.extremeOf(right, hook), left) {
		inner = right
	}
	wall := at.pieces[inner].roots[o]
	at.pieces[left].roots[o] = at.pieces[inner.opposite()].roots[o]

	// Climb the outer piece's spine, the nested bananas that reach the seam, to the first
	// banana in which the whole inner piece fits.
	lowest, highest := at.nodes[wall].birth, at.extremeOf(inner, wall)
	fitsIn := func(low ref) bool {
		outer := inner.opposite()
		return at.outranks(low, lowest, outer) && at.outranks(at.nodes[low].death, highest, outer)
	}
	low := hook
	if inner == s {
		low = ends[s.opposite()]
	}
	for !fitsIn(low) {
		low = at.above(at.nodes[low].death)
		at.steps++
	}
	at.insertAbove(wall, at.top(low, inner), inner)

	at.lower(wall, hook)
	at.unlink(wall)
	at.freeNode(wall)
	at.freeNode(hook)
}

// lower moves the wall down until its banana holds nothing but the hook.
func (at seam) lower(wall, hook ref) {
	for run := 0; at.nodes[wall].birth != hook; at.steps++ {
		j, rival := at.highestChild(wall)
		s, birth := at.nodes[wall].side, at.nodes[wall].birth
		if j != at.top(birth, s) {
			at.interchangeMaxima(j, wall)
			run = 0
			continue
		}
		// j is on the wall's in-trail, so this undoes an injury.
		first := j
		run++
		if run > at.searchAfter {
			first = at.bottom(birth, s)
			if rival.sameOrientation(wall) {
				first, _ = at.findFrom(first, s, j.orientation(), at.nodes[rival].height)
			}
		}
		at.moveRun(first, j, wall, s)
	}
}

// extremeOf returns the most extreme node with n's orientation in the piece on side s.
func (at seam) extremeOf(s side, n ref) ref {
	return at.segments[at.pieces[s].rope].best[n.orientation()].node
}
