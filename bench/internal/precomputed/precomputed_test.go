package precomputed

import (
	"slices"
	"testing"

	"github.com/pqlc/pqlc/bench/internal/interpret"
	"github.com/pqlc/pqlc/bench/internal/peer"
	"github.com/pqlc/pqlc/bench/internal/peer/peertest"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/index"
)

func TestAgreesWithPqlc(t *testing.T) {
	if taken := slices.DeleteFunc(query.Templates(), func(s *query.Shape) bool { return !Takes(s) }); len(taken) != 42 {
		t.Errorf("it takes %d templates", len(taken))
	}
	peertest.AgreeOn(t, []string{"templates"}, 1, Takes, func(_ *testing.T, ix *index.Index) peer.Engine {
		return Engine{interpret.Engine{Index: ix, Threads: 1}}
	})
}
