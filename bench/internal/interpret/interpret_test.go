package interpret_test

import (
	"testing"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/interpret"
	"github.com/pqlc/pqlc/bench/internal/peer"
	"github.com/pqlc/pqlc/bench/internal/peer/peertest"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/index"
)

func TestAgreesWithTheRuntime(t *testing.T) {
	peertest.Agree(t, 5, func(_ *testing.T, ix *index.Index) peer.Engine { return interpret.Engine{Index: ix, Threads: 2} })
}

func TestThreadsShareTheModelsAndAllocateNothingForOne(t *testing.T) {
	ix, _, err := index.FromNets(t.Context(), generate.Collection{Models: 9000, Size: 5}.Sources(), index.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer ix.Close()
	statement, err := interpret.Engine{Index: ix, Threads: 3}.Prepare(t.Context(), query.Query{Shape: query.Wide()[8]})
	if err != nil {
		t.Fatal(err)
	}
	digest, _ := statement.Digest(t.Context())
	allocations := testing.AllocsPerRun(3, func() {
		if count, _ := statement.Count(t.Context()); int64(count) != digest.Count {
			t.Errorf("three threads count %d, and one %d", count, digest.Count)
		}
	})
	if allocations > 30 {
		t.Errorf("%v allocations for 9,000 models", allocations)
	}
	digest.Sum++
	if peer.Check(t.Context(), statement, digest) == nil {
		t.Error("another set of models passes the check")
	}
}
