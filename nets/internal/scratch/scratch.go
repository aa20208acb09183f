// Package scratch reuses working memory, so that analysing one small net after
// another allocates next to nothing.
package scratch

import "slices"

// Zeroed returns n zero values, in the memory of s if that is large enough.
func Zeroed[T any](s []T, n int) []T {
	return append(s[:0], make([]T, n)...)
}

// Append is the built-in for a slice that may grow large. It doubles the
// capacity, where the built-in adds a quarter and so copies five times as much.
func Append[T any](s []T, item T) []T {
	if len(s) == cap(s) {
		s = slices.Grow(s, len(s)+1)
	}
	return append(s, item)
}
