package duckdb

import (
	"testing"

	"github.com/pqlc/pqlc/bench/internal/peer"
	"github.com/pqlc/pqlc/bench/internal/peer/peertest"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/index"
)

func TestAgreesWithTheRuntime(t *testing.T) {
	takes := func(shape *query.Shape) bool { return !shape.IsAudit() || Decides(shape) }
	peertest.AgreeOn(t, []string{"templates", "wide", "audits"}, 1, takes, func(t *testing.T, ix *index.Index) peer.Engine {
		engine, err := Open(t.Context(), t.TempDir(), ix, 1)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { engine.Close() })
		return engine
	})
}
