package simplified

import (
	"testing"

	"github.com/pqlc/pqlc/ir"
)

func TestEachPredicateHasASensitivity(t *testing.T) {
	for _, p := range ir.AllPredicates() {
		if _, known := sensitivities[p.String()]; !known {
			t.Errorf("%v has no row, so every simplification would put it in doubt", p)
		}
	}
}
