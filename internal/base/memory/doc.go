// Package memory holds the whole policy by which a run keeps to its memory.
//
// [Usable] finds how much the process may use. A [Work] estimates what the analysis
// of one series takes. A [Budget] decides from those estimates whether a
// channel is read whole or in blocks, refuses a series that cannot fit, says how many
// workers have room, and makes them wait for each other through a [Reservation].
//
// The estimates count on a series in which every sample is critical, so work that has been
// admitted is never given up or repeated. Only swings that keep narrowing, which leave
// nearly all items unpaired until the end, take more: up to about 2.5 times the estimate
// with the features, the cycles or long windows.
package memory
