package bananatree

import "math"

// install returns a new piece with the content of a fresh build, and leaves room
// for a step.
func (st *store) install(f *layout) (*piece, error) {
	pairs, leaves := pairsPerStep, leavesPerStep+(len(f.values)+chunkSize-1)/chunkSize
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

// fill copies a fresh build into an empty piece, and adds what updates need.
func (p *piece) fill(f *layout) {
	p.items += len(f.values)
	p.steps += len(f.values)
	switch len(f.values) {
	case 0:
	case 1:
		p.rope = p.newLeaf(f.values)
		p.summarize(p.rope)
	default:
		p.installNodes(f)
		next := f.hooks[left] + 1
		p.rope = p.installChunks(f, 0, (len(f.values)+chunkSize-1)/chunkSize, &next)
	}
}

// installNodes gives each node of a fresh build one of the store.
func (p *piece) installNodes(f *layout) {
	f.copies = resize(f.copies, len(f.links))
	for n := f.hooks[left]; n <= f.hooks[right]; n++ {
		f.copies[n] = p.freeNodes.take(uint8(n))
	}
	for o := range p.roots {
		root := p.newNode(orientation(o), rootRole)
		p.nodes[root].birth, p.nodes[root].height = f.copies[f.links[o].birth], math.Inf(1)
		f.copies[o], p.roots[o] = root, root
	}
	for s, n := range f.hooks {
		p.hooks[s] = f.copies[n]
		hook := installLinks(p.nodes, f.links, f.copies, n, hookRole)
		hook.birth, hook.height = none, math.Inf(-1)
		hook.next[s], hook.next[s^1] = none, f.copies[int(n)-side(s).step()]
	}
}

// installLinks copies the links of a node, and sets the up links that answer its
// down links.
func installLinks(nodes []node, fresh []links, to []ref, n ref, r role) *node {
	from, copied := &fresh[n], to[n]
	here := &nodes[copied]
	topLeft, topRight := to[from.down[left]], to[from.down[right]]
	here.death, here.down[left], here.down[right] = to[from.death], topLeft, topRight
	nodes[topLeft].up[slot(topLeft, n+1, left)] = copied
	nodes[topRight].up[slot(topRight, n+1, right)] = copied
	here.role, here.touched = r, false
	if r == itemRole {
		below, s := to[from.down[onTrail]], side(bit(from.birth > n))
		here.birth, here.down[onTrail], here.side = to[from.birth], below, s
		here.next[left], here.next[right] = to[n-1], to[n+1]
		nodes[below].up[slot(below, n, s)] = copied
	}
	return here
}

// installChunks returns a rope of the chunks in [first, end), whose first
// critical item is *next.
func (p *piece) installChunks(f *layout, first, end int, next *ref) ref {
	if middle := (first + end) / 2; middle > first {
		front := p.installChunks(f, first, middle, next)
		return p.join(front, p.installChunks(f, middle, end, next))
	}
	start := first * chunkSize
	values := f.values[start:min(start+chunkSize, len(f.values))]
	leaf, n := p.newLeaf(values), *next
	for ; int(f.index[n]) < start+len(values); n++ {
		offset := int(f.index[n]) - start
		installLinks(p.nodes, f.links, f.copies, n, itemRole).height = n.orientation().signed(values[offset])
		p.mark(leaf, offset, f.copies[n])
	}
	*next = n
	p.summarize(leaf)
	return leaf
}
