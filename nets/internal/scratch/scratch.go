// Package scratch reuses working memory, so that analysing one small net after
// another allocates next to nothing.
package scratch

// Zeroed returns n zero values, in the memory of s if that is large enough.
func Zeroed[T any](s []T, n int) []T {
	return append(s[:0], make([]T, n)...)
}
