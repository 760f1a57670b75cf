// Package bananatree maintains the persistent homology of a time series.
//
// A [Series] holds a list of values and its two banana trees. Each banana of the
// up-tree pairs a minimum with the maximum at which its valley merges into a
// deeper one, and hangs from that deeper valley's banana. The down-tree does the
// same for peaks. Together they give the extended persistence diagram, with the
// position of every pair and the way that the pairs nest.
//
// [New] builds both trees in linear time. [Series.Pairs] and [Series.PairOf] read
// the diagram, [Series.Shape] measures the trees, and [Series.Up] and
// [Series.Down] walk them. [Series.Set], [Series.Insert], [Series.Delete],
// [Series.Append], [Series.DeleteRange], [Series.Cut] and [Series.Concat] change
// the series, and [Series.Watch] reports the pairs that come and go. [Simplify]
// removes the small pairs from a list of values, and a [Stream] measures a series
// that is too long to hold.
//
// Values are taken as they stand. Of two equal values the earlier is the lower,
// and NaN and the infinities are errors. A call that returns an error has
// changed nothing.
//
// # Cost
//
// An update takes logarithmic time, and a step for each banana that its items
// enter or leave on the way to their new values, or that spans its cut. Those are
// few in a random walk. But a zigzag that keeps widening nests its bananas as
// deep as it is long, and there an update can take linear time although it
// changes one pair. The first update after a build also takes linear time, for
// the links that only updates need.
//
// # Concurrency
//
// Series that have been in one call of Cut, Concat or Share form a group, with
// all that were in a group with either. Treat a group as one variable: any number
// of goroutines may read its series, or one may change them. A series leaves its
// group when it is reset, or emptied by Concat. None of this depends on lengths.
//
// # Sources
//
// The structure and its updates are from Cultrera di Montesano, Edelsbrunner,
// Henzinger and Ost, "Dynamically Maintaining the Persistent Homology of Time
// Series", SODA 2024. "The paper" in this package means that one.
package bananatree

// To read the code, start with node.go, which says what the links mean.
//
//	building   build.go and sweep.go, then install.go on the first update; stream.go
//	reading    series.go, diagram.go, pairof.go, shape.go, walk.go
//	local      local.go fits the nodes to an edit, with cancel.go and interchange.go
//	cutting    topological.go, with wall.go; ranges.go is made of cuts and edits
//	beneath    trail.go; memory.go and store.go; feed.go for the change feed
//	items      rope.go, chunk.go, items.go, search.go
//
// Most words are the paper's. These are our own:
//
//	outrank    to be the higher of two maxima, or the lower of two minima
//	fresh      the compact form that a build leaves, which can only be read
//	store      the arrays that updates work in
//	piece      one series in a store
//	rope       the balanced tree over the items of a piece
//	segment    a node of a rope; a leaf segment holds a chunk of up to 64 items
//	wall       the extra maximum that rises at a cut, and sinks in a concatenation
//	run        neighbours on a trail that a wall passes without a change of pairs
//	journal    what an update notes for the watcher
