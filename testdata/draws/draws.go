// Package draws says how many cases a test tries. With CI=true it tries all of
// them. Elsewhere it tries a fifth, so that the tests are quick enough to run often.
//
// The package is here because the tests of every folder use it, and it is no part of the Go API.
package draws

import (
	"os"
	"testing"
)

// Long reports whether tests try all their cases.
var Long = os.Getenv("CI") != ""

// share is odd, so that a sample of cases that alternate between two kinds has both.
const share = 5

// Count returns how many random cases to draw, of so many in a long run.
func Count[N int | uint64](all N) N {
	if Long {
		return all
	}
	return (all + share - 1) / share
}

// Includes reports whether to try a case of a long list, given its position.
func Includes(position int) bool { return Long || position%share == 0 }

// SkipUnlessLong skips a test that measures a whole collection, and so cannot take a sample.
func SkipUnlessLong(t testing.TB) {
	t.Helper()
	if !Long {
		t.Skip("it takes a whole collection, and runs only with CI=true")
	}
}
