// Package bananatree maintains the persistent homology of a time series.
//
// A [Series] holds a list of values, called items, and its two banana trees. Each
// banana of the up-tree pairs a minimum with the maximum at which its valley merges
// into a deeper valley, and is nested in the banana of that deeper valley. The
// down-tree does the same for peaks. Together the trees give the extended persistence
// diagram, with the position of every pair and the way that the pairs nest.
//
// [New] builds both trees in linear time. [Series.Pairs] and [Series.PairOf] read
// the diagram, [Series.Shape] measures the trees, and [Series.Up] and
// [Series.Down] walk them. [Series.Set], [Series.Insert], [Series.Delete],
// [Series.Append], [Series.DeleteRange], [Series.Cut] and [Series.Concat] change
// the series, and [Series.Watch] reports the pairs that they add and remove.
// [Simplify] removes the small pairs from a list of values, and a [Stream] measures
// a series that is too long to hold in memory.
//
// Values are not preprocessed. Of two equal values the earlier counts as the lower,
// and NaN and the infinities are errors. A call that returns an error has
// changed nothing.
//
// The fields Birth and Death are indices in a [Pair], and values in a [Change] and
// in an [Interval].
//
// # Cost
//
// An update takes logarithmic time, plus a step for each banana that its items
// enter or leave on the way to their new values, or that spans its cut. A random
// walk has few such bananas. But a zigzag that keeps widening nests its bananas as
// deep as it is long, and there an update can take linear time although it
// changes only one pair. The first update after a build also takes linear time,
// because it adds the links that only updates need.
//
// # Concurrency
//
// Two series that have been in one call of Cut, Concat or Share form a group, together
// with every series that was in a group with either. Treat a group as one variable:
// any number of goroutines may read its series, or one goroutine may change them. A
// series leaves its group when it is reset, or emptied by Concat. These rules do not
// depend on the lengths of the series.
//
// # Sources
//
// The structure and its updates are from Cultrera di Montesano, Edelsbrunner,
// Henzinger and Ost, "Dynamically Maintaining the Persistent Homology of Time
// Series", SODA 2024. The comments in this package call it "the paper".
package bananatree

// To read the code, start with node.go, which explains the links between nodes.
//
//	building         build.go and sweep.go; stream.go
//	reading          series.go, diagram.go, pairof.go, shape.go, walk.go
//	local updates    local.go, which uses cancel.go and interchange.go
//	cuts and joins   topological.go, which uses wall.go; ranges.go
//	change feed      feed.go
//	trails           trail.go
//	memory           memory.go, store.go, install.go
//	list of items    rope.go, chunk.go, items.go, search.go
//
// Most terms are the paper's, and docs/trees.md introduces them. These are our own:
//
//	outrank         to be the higher of two maxima, or the lower of two minima
//	compact form    the read-only form in which a build leaves a series
//	editable form   the form that a series takes at its first update
//	store           the arrays that hold series in the editable form
//	piece           one series in a store
//	rope            the balanced tree over the items of a piece
//	segment         a node of a rope; a leaf segment holds a chunk of up to 64 items
//	wall            the extra maximum that rises at a cut, and sinks in a concatenation
//	run             neighbours on a trail that a wall passes without a change of pairs
//	journal         the record from which an update tells the watcher what changed
