package bind

import (
	"context"

	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/graph"
)

// Atom binds one OpHolds or OpExecutes about q's tasks, for generated Go: it
// says how the stored facts bound the answer, and which nets are left to search.
// It also estimates the numbers of models that match and that do not.
func Atom(ctx context.Context, q *Query, segment *index.Segment, in *ir.Instruction) (g graph.Graph, size, lacks int, err error) {
	b := newBinder(ctx, q, Plain)
	defer b.release()
	b.start(segment)
	root := b.bindModels(in)
	if !b.allowed() {
		return g, 0, 0, b.meter.Err()
	}
	return b.Graph(root), b.Size(root), b.Size(root.Not()), nil
}
