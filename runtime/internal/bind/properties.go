package bind

import (
	"github.com/pqlc/pqlc/ir"
	"github.com/pqlc/pqlc/runtime/internal/graph"
	"github.com/pqlc/pqlc/runtime/internal/slots"
	"github.com/pqlc/pqlc/runtime/internal/task"
)

// withValues binds GetTasksWith.
func (b *binder) withValues(id ir.TaskID) slots.Ref {
	positions, holders := slots.Positions(&b.meter, b.segment, task.Property(b.query.Program.Tasks[id]), b.query.Tasks[id].Labels)
	if positions == nil {
		return slots.None
	}
	anchor := graph.None
	if holders != nil {
		anchor = b.Bitmap(holders.Words(), int(holders.Count()))
	}
	return b.addSlots(slots.Step{Op: slots.OpPositions, Positions: positions}, anchor, slots.None)
}
