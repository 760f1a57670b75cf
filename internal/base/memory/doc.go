// Package memory holds the whole policy by which a run keeps to its memory.
//
// [Usable] finds how much the process may use. A [Work] estimates what the analysis
// of one series takes at worst. A [Budget] decides from those estimates whether a
// channel is read whole or in blocks, refuses a series that cannot fit, says how many
// workers have room, and makes them wait for each other through a [Reservation].
//
// Since every estimate is an upper bound, work that has been admitted never runs out
// of memory and never has to be repeated.
package memory
