package bananatree

import (
	"math"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// install copies a series in the compact form into st, and returns it as a new piece.
// It leaves room in st for one step of an update.
func (st *store) install(f *compactForm) (*piece, error) {
	pairs, leaves := pairsPerStep, leavesPerStep+f.chunkCount()
	if len(f.values) >= 2 {
		pairs += len(f.index)/2 + 1
	}
	if err := st.reserve(pairs, leaves); err != nil {
		return nil, err
	}
	p := st.newPiece()
	p.fill(f)
	return p, nil
}

// chunkCount returns how many full or partial chunks the items of f need.
func (f *compactForm) chunkCount() int { return (len(f.values) + chunkSize - 1) / chunkSize }

// fill copies f into the empty piece p, and adds the links that updates need.
func (p *piece) fill(f *compactForm) {
	p.items += len(f.values)
	p.steps += len(f.values)
	switch len(f.values) {
	case 0:
	case 1:
		p.rope = p.newLeaf(f.values)
		p.summarizeLeaf(p.rope)
	default:
		p.installNodes(f)
		next := f.hooks[left] + 1
		p.rope = p.installChunks(f, 0, f.chunkCount(), &next)
	}
}

// installNodes allocates a node of the store for each node of f. It fills in the special
// roots and the hooks, and leaves the critical items to installChunks.
func (p *piece) installNodes(f *compactForm) {
	f.copies = resize(f.copies, len(f.links))
	for n := f.hooks[left]; n <= f.hooks[right]; n++ {
		f.copies[n] = p.freeNodes.take(uint8(n))
	}
	for o := range p.roots {
		root := p.newNode(orientation(o), rootRole)
		p.nodes[root].birth = f.copies[f.links[o].birth]
		p.nodes[root].height = math.Inf(1)
		f.copies[o], p.roots[o] = root, root
	}
	for s, n := range f.hooks {
		p.hooks[s] = f.copies[n]
		hook := installLinks(p.nodes, f.links, f.copies, n, hookRole)
		hook.birth, hook.height = none, math.Inf(-1)
		hook.next[s] = none
		hook.next[s^1] = f.copies[int(n)-side(s).step()]
	}
}

// installLinks copies the links of node n from the compact form to the store's nodes, and
// sets the up link that mirrors each of its down links. to maps the refs of the compact
// form to the refs of the store. It returns the copied node.
func installLinks(nodes []node, compact []links, to []ref, n ref, r role) *node {
	from, copied := &compact[n], to[n]
	here := &nodes[copied]

	// These are the links of n as a minimum. The ref n+1 has the orientation of that tree.
	topLeft, topRight := to[from.down[left]], to[from.down[right]]
	here.death = to[from.death]
	here.down[left], here.down[right] = topLeft, topRight
	nodes[topLeft].up[slot(topLeft, n+1, left)] = copied
	nodes[topRight].up[slot(topRight, n+1, right)] = copied
	here.role, here.recorded = r, false

	if r == itemRole { // only an item is a maximum as well
		below, s := to[from.down[onTrail]], side(numeric.Bit(from.birth > n))
		here.birth = to[from.birth]
		here.down[onTrail] = below
		here.side = s
		here.next[left], here.next[right] = to[n-1], to[n+1]
		nodes[below].up[slot(below, n, s)] = copied
	}
	return here
}

// installChunks returns a rope of the chunks in [first, end). *next is the node of their
// first critical item, and is advanced past their last.
func (p *piece) installChunks(f *compactForm, first, end int, next *ref) ref {
	if middle := (first + end) / 2; middle > first {
		front := p.installChunks(f, first, middle, next)
		return p.join(front, p.installChunks(f, middle, end, next))
	}
	start := first * chunkSize
	values := f.values[start:min(start+chunkSize, len(f.values))]
	leaf, n := p.newLeaf(values), *next
	for ; int(f.index[n]) < start+len(values); n++ {
		offset := int(f.index[n]) - start
		installed := installLinks(p.nodes, f.links, f.copies, n, itemRole)
		installed.height = n.orientation().signed(values[offset])
		p.mark(leaf, offset, f.copies[n])
	}
	*next = n
	p.summarizeLeaf(leaf)
	return leaf
}
