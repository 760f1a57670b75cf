package bananatree

import "math"

// A tree is cut by raising a wall in it: an extra maximum at the cut, with a
// hook beside it. As the wall passes the maxima above it, each banana whose
// window spans the cut meets one of the paper's three fates.
//
//   - An injury: the cut is on the in-trail. The maxima beyond it move to the
//     wall's banana, and no pair changes.
//   - A fatality: the cut is on the mid-trail, between the minimum and the
//     maximum. The minimum goes to the wall, and the maximum takes the wall's.
//   - A scare: the cut is just outside the maximum, which loses sight of the
//     lower minimum that it was hanging from. It too trades minima with the wall.
//
// All three are interchanges of maxima. In the end the wall's banana holds one of
// the two pieces, the inner one, and the wall becomes its special root. The outer
// piece keeps the old one. Concatenation does the same backward.
//
// A trend puts nearly all maxima on one trail, so a long run of them is carried
// over at once, after a search of the rope for its end.

// A seam is where two pieces meet. One of the two endpoints there is a maximum
// in each tree, so a side names a tree.
type seam struct {
	*store
	pieces [2]*piece // by side
}

// part cuts the tree in which ends[s] is a maximum.
func (at seam) part(ends [2]ref, s side) {
	o := ends[s].orientation()
	wall, hook := at.newNode(o, rootRole), at.newNode(o.opposite(), hookRole)
	at.addBanana(hook, wall, ends[s.opposite()], s)
	at.connect(ends[s], s.opposite(), hook)
	at.pieces[s].hooks[s.opposite()] = hook

	at.raise(wall)
	at.lift(wall)
	at.pieces[at.nodes[wall].side].roots[o] = wall
	at.nodes[wall].side, at.nodes[wall].height = left, math.Inf(1)
}

// raise takes the wall up until its banana holds all of the piece on its side.
func (at seam) raise(wall ref) {
	for run := 0; ; at.steps++ {
		p, s, birth := at.above(wall), at.nodes[wall].side, at.nodes[wall].birth
		if atTop := !p.like(wall); atTop {
			if p = at.nodes[p].death; at.encloses(p, s) {
				return
			}
		} else if injury := !at.outranks(at.nodes[p].birth, birth, s); injury {
			last := p
			if run++; run > at.searchAfter {
				last = at.endOfRun(p, birth)
			}
			at.carry(p, last, at.top(birth, s), s)
			continue
		}
		at.interchangeMaxima(wall, p)
		run = 0
	}
}

// encloses reports whether all of the piece on side s lies in the window of the
// banana whose maximum is p, given that the wall tops a trail of that banana.
func (at seam) encloses(p ref, s side) bool {
	if at.nodes[p].role == rootRole {
		return true
	}
	opensTowardPiece := at.nodes[p].side == s
	return opensTowardPiece && at.outranks(p, at.extremeOf(s, p), s.opposite())
}

// endOfRun goes up p's trail, and returns the last maximum before one whose
// birth outranks the wall's.
func (at seam) endOfRun(p, wallBirth ref) ref {
	// The trail's minimum is the lowest of the outer piece, from the seam to a
	// maximum above p.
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
	if a > b || a == b && at.liesBeyond(highest, top, s) {
		return top
	}
	return at.below(highest)
}

// liesBeyond reports whether a is further to side s than b, in one piece.
func (st *store) liesBeyond(a, b ref, s side) bool {
	return (st.indexOf(a)-st.indexOf(b))*s.step() > 0
}

// unite joins the trees in which ends[s] is a maximum, paired with hook, and
// leaves the result to the left piece.
func (at seam) unite(ends [2]ref, s side, hook ref) {
	o := ends[s].orientation()
	inner := left // the outer piece is the one with the global minimum
	if at.outranks(at.extremeOf(left, hook), at.extremeOf(right, hook), left) {
		inner = right
	}
	wall := at.pieces[inner].roots[o]
	at.pieces[left].roots[o] = at.pieces[inner.opposite()].roots[o]

	// Climb the outer piece's spine to the first banana that all of the inner one fits in.
	lowest, highest := at.nodes[wall].birth, at.extremeOf(inner, wall)
	fitsIn := func(low ref) bool {
		return at.outranks(low, lowest, inner.opposite()) && at.outranks(at.nodes[low].death, highest, inner.opposite())
	}
	low := hook
	if inner == s {
		low = ends[s.opposite()]
	}
	for !fitsIn(low) {
		low = at.above(at.nodes[low].death)
		at.steps++
	}
	at.place(wall, at.top(low, inner), inner)

	at.lower(wall, hook)
	at.lift(wall)
	at.freeNode(wall)
	at.freeNode(hook)
}

// lower takes the wall down until its banana holds nothing but the hook.
func (at seam) lower(wall, hook ref) {
	for run := 0; at.nodes[wall].birth != hook; at.steps++ {
		j, rival := at.highestChild(wall)
		s, birth := at.nodes[wall].side, at.nodes[wall].birth
		if j != at.top(birth, s) {
			at.interchangeMaxima(j, wall)
			run = 0
			continue
		}
		first := j
		if run++; run > at.searchAfter {
			first = at.bottom(birth, s)
			if rival.like(wall) {
				first, _ = at.findFrom(first, s, j.orientation(), at.nodes[rival].height)
			}
		}
		at.carry(first, j, wall, s)
	}
}

// extremeOf returns the most extreme node of one piece that is like n.
func (at seam) extremeOf(s side, n ref) ref {
	return at.segments[at.pieces[s].rope].best[n.orientation()].node
}
