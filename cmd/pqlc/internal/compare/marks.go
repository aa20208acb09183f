package compare

import (
	"github.com/pqlc/pqlc/cmd/pqlc/internal/drawing"
	"github.com/pqlc/pqlc/nets"
)

// Marks returns what to point out in a drawing of each version: the tasks that
// have changed, and a run that only that version has. A task that was reworded
// and also reordered is marked as reordered.
func (d *Difference) Marks() (old, new drawing.Marks) {
	old.Edits, new.Edits = map[string]drawing.Edit{}, map[string]drawing.Edit{}
	rest := d.Remainder()
	for _, r := range d.Reworded {
		old.Edits[nets.Normalize(r.Old)], new.Edits[nets.Normalize(r.New)] = drawing.Reworded, drawing.Reworded
	}
	for _, change := range rest.Changes {
		for _, label := range change.Labels {
			old.Edits[label], new.Edits[label] = drawing.Reordered, drawing.Reordered
		}
	}
	for _, label := range rest.Removed {
		old.Edits[nets.Normalize(label)] = drawing.Removed
	}
	for _, label := range rest.Added {
		new.Edits[nets.Normalize(label)] = drawing.Added
	}
	if rest.OnlyOld != nil {
		old.Run = rest.OnlyOld.Run
	}
	if rest.OnlyNew != nil {
		new.Run = rest.OnlyNew.Run
	}
	return old, new
}
