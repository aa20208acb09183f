package bind

import (
	"github.com/pqlc/pqlc/index"
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/attribute"
	"github.com/pqlc/pqlc/runtime/internal/graph"
)

// compare binds a condition on an attribute. It is cheap, so it narrows the candidates of whatever is not.
func (b *binder) compare(comparison *ir.Comparison) graph.Ref {
	condition, err := b.query.Attributes.Compile(comparison)
	var selection attribute.Selection
	if err == nil {
		var room [1]index.Posting
		selection, err = condition.Select(b.meter.Context, b.segment, room[:0])
	}
	b.meter.Fail(err)
	if !b.meter.Charge(selection.Bytes) {
		return graph.None
	}
	if selection.Test != nil {
		return b.Filter(graph.All, selection.Test).NotIf(selection.Negated)
	}
	j := b.BeginOr()
	for _, posting := range selection.Postings {
		b.Push(&j, b.Valued(posting))
	}
	return b.End(j).NotIf(selection.Negated)
}
