// Package result writes result folders.
//
// A command first claims the [Folder], which keeps other processes out. It
// writes every table, through a [Writer], and every report into the folder's
// hidden stage. Only then does it publish them, by renaming each into place,
// so an earlier result stays whole until the new one is complete. Rows come
// from a run, or from finished results that are merged as [Parts].
package result
