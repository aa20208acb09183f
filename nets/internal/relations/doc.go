// Package relations finds how the labels of a net stand to one another: which
// occur together, which cause or are concurrent with which, and in which orders
// the traces can have them.
//
// A [Calculator] fills a matrix for each fact from the graph of the runs. That
// graph keeps one interleaving of every run, which is enough, because every fact
// can be read from the partial order of a run's events. Its passes carry a word
// of 64 labels along each edge, so the usual cost is edges × labels / 64.
//
// A [Finder] decides one relation for two tasks of any number of labels, and
// returns the run that shows it.
package relations
