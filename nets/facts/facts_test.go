package facts

import (
	"fmt"
	"strings"
	"testing"
)

// released has the facts of each released index format, as its files hold them. Never edit a line.
var released = map[int]string{
	1: `0:together:symmetric 1:requires 2:exclusive:symmetric 3:inseparable:symmetric 4:causal_pair
		5:concurrent_pair:symmetric 6:non_causal_pair 7:non_concurrent_pair:symmetric 8:all_causal_run
		9:all_concurrent_run:symmetric 10:no_causal_run 11:no_concurrent_run:symmetric 12:occurs:unary 13:always:unary`,
	2: `14:follows 15:directly_follows 16:precedes 17:responds 18:repeats_without 19:complementary:symmetric
		20:shares_role:symmetric 21:can_start:unary 22:can_end:unary 23:always_starts:unary 24:always_ends:unary
		25:one_predecessor:unary 26:one_successor:unary`,
}

func TestReleasedFormatsKeepTheirFacts(t *testing.T) {
	for format, want := range released {
		var got []string
		for fact := Fact(CountIn(format - 1)); int(fact) < CountIn(format); fact++ {
			text := fmt.Sprintf("%d:%s", fact, fact)
			if fact.Unary() {
				text += ":unary"
			} else if fact.Symmetric() {
				text += ":symmetric"
			}
			got = append(got, text)
		}
		if fmt.Sprint(got) != fmt.Sprint(strings.Fields(want)) {
			t.Errorf("format %d adds\n%v\nbut its released indexes have\n%v", format, got, strings.Fields(want))
		}
	}
}

func TestTableIsWellFormed(t *testing.T) {
	format := 1
	for number, row := range storedRows {
		if row.firstFormat < format {
			t.Errorf("fact %d has no row, or is in an earlier format than the fact before it", number)
		}
		format = row.firstFormat
		if found, _ := Lookup(row.name); int(found) != number {
			t.Errorf("facts %d and %d are both named %q", number, found, row.name)
		}
	}
}
