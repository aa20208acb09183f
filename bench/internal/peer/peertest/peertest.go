// Package peertest holds an engine's answers against pqlc's.
package peertest

import (
	"slices"
	"testing"

	"github.com/pqlc/pqlc/bench/internal/generate"
	"github.com/pqlc/pqlc/bench/internal/peer"
	"github.com/pqlc/pqlc/bench/internal/query"
	"github.com/pqlc/pqlc/bench/internal/workload"
	"github.com/pqlc/pqlc/compiler"
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/runtime"
)

// Agree runs the templates and the wide queries on small collections of each
// vocabulary, and on one whose models have more labels than a word has bits.
func Agree(t *testing.T, instances int, newEngine func(*testing.T, *index.Index) peer.Engine) {
	AgreeOn(t, []string{"templates", "wide"}, instances, func(*query.Shape) bool { return true }, newEngine)
}

// AgreeOn is [Agree] for an engine that takes only some shapes of some workloads.
func AgreeOn(t *testing.T, workloads []string, instances int, takes func(*query.Shape) bool, newEngine func(*testing.T, *index.Index) peer.Engine) {
	for name, c := range map[string]generate.Collection{
		"rare": {Models: 300}, "hot": {Models: 600, Hot: true}, "large": {Models: 40, Hot: true, Size: 50},
	} {
		t.Run(name, func(t *testing.T) {
			ix := usedIndex(t, c)
			engine, referee := newEngine(t, ix), peer.NewReferee(ix)
			for _, name := range workloads {
				queries, err := workload.Draw(ix, name, workload.Options{Instances: instances})
				check(t, err)
				for i, q := range queries {
					if i%7 == 0 && len(q.Labels) > 0 {
						q.Labels = slices.Replace(slices.Clone(q.Labels), 0, 1, "a label of no model")
					}
					if takes(q.Shape) {
						agree(t, ix, referee, engine, q)
					}
				}
			}
		})
	}
}

// usedIndex returns an index in which a later write has replaced some models.
func usedIndex(t *testing.T, c generate.Collection) *index.Index {
	dir := t.TempDir()
	check(t, c.AddTo(t.Context(), dir, index.Options{}))
	c.Models, c.Seed = c.Models/20, c.Seed+1
	check(t, c.AddTo(t.Context(), dir, index.Options{}))
	ix, err := index.Open(dir)
	check(t, err)
	t.Cleanup(func() { check(t, ix.Close()) })
	return ix
}

func agree(t *testing.T, ix *index.Index, referee *peer.Referee, engine peer.Engine, q query.Query) {
	program, err := compiler.Compile(q.PQL(), compiler.Options{})
	check(t, err)
	plan, err := runtime.Bind(program, ix, runtime.Options{})
	check(t, err)
	ours, err := referee.Digest(t.Context(), plan)
	check(t, err)
	statement, err := engine.Prepare(t.Context(), q)
	check(t, err)
	defer statement.Close()
	if err := peer.Check(t.Context(), statement, ours); err != nil {
		t.Errorf("%s: %v", q.PQL(), err)
	}
	if count, err := statement.Count(t.Context()); err != nil || int64(count) != ours.Count {
		t.Errorf("%s: the peer counts %d (%v), and pqlc %d", q.PQL(), count, err, ours.Count)
	}
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
