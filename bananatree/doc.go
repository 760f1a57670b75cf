// Package bananatree maintains the persistent homology of a time series.
//
// A [Series] holds a list of values and its two banana trees. Each banana of the
// up-tree pairs a minimum with the maximum at which its valley merges into a
// deeper one, and hangs from that deeper valley's banana. The down-tree does the
// same for peaks. Together they give the extended persistence diagram, with the
// position of every pair and the way that the pairs nest.
//
// [New] builds both trees in linear time. [Series.Pairs] reads the diagram,
// [Series.Shape] measures the trees, and [Series.Up] and [Series.Down] walk them.
// [Series.Set], [Series.Insert], [Series.Delete], [Series.Cut] and
// [Series.Concat] change the series in a time that depends on how much the trees
// change, and [Series.Watch] reports the pairs that come and go. The first update
// after a build takes linear time, for the links that only updates need.
//
// Values are taken as they stand. Of two equal values the earlier is the lower,
// and NaN and the infinities are errors. A call that returns an error has
// changed nothing.
//
// # Concurrency
//
// Any number of goroutines may read a series while none changes it. Series that
// share memory, through Cut or [Series.Share], count as one: changing or
// resetting any of them excludes all use of the others. Series that share
// nothing are independent.
//
// # Sources
//
// The structure and its updates are from Cultrera di Montesano, Edelsbrunner,
// Henzinger and Ost, "Dynamically Maintaining the Persistent Homology of Time
// Series", SODA 2024. "The paper" in this package means that one.
package bananatree

// To read the code, start with node.go, which says what the links mean.
//
//	building   build.go and sweep.go, then install.go on the first update
//	reading    series.go, diagram.go, shape.go, walk.go
//	local      local.go fits the nodes to an edit, with cancel.go and interchange.go
//	cutting    topological.go, with wall.go
//	beneath    trail.go; store.go for memory; feed.go for the change feed
//	items      rope.go, chunk.go, items.go, search.go
