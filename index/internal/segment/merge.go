// This file writes a segment from the models of others. Labels are numbered in
// byte order in every segment, so renumbering them keeps each model's slots in
// order, and its matrices can be copied as they are.

package segment

import (
	"container/heap"
	"slices"
	"strings"

	"github.com/pqlc/pqlc/index/internal/table"
)

// A Ref is a model of an existing segment that goes into a new one.
type Ref struct {
	Segment *Segment
	Model   int
	// Edit is nil if the model stays as it is.
	Edit *Edit
}

// An Edit is what may change of a model without analysing it again. A zero field changes nothing.
type Edit struct {
	Path                            string
	Origin                          []byte
	AttributeNames, AttributeValues []string
}

func (r Ref) path() string {
	if r.Edit != nil && r.Edit.Path != "" {
		return r.Edit.Path
	}
	return r.Segment.Path(r.Model)
}

// releaseInterval is the number of models between two calls of release. A model
// takes about as many bytes as labelsPerModel labels.
const releaseInterval, labelsPerModel = 1 << 16, 8

// Merge writes a segment of existing models, which it sorts by path, without
// analysing them again. Those of an older format must have been derived. It calls release
// now and then, from any of its jobs, so that the caller can drop the pages that were read.
func Merge(refs []Ref, sink Sink, jobs int, release func()) error {
	slices.SortFunc(refs, func(a, b Ref) int { return strings.Compare(a.path(), b.path()) })
	return write(&storedRows{refs: refs, release: release}, sink, jobs)
}

// storedRows is a source of rows that lie in other segments.
type storedRows struct {
	refs    []Ref
	release func()
}

func (s *storedRows) len() int { return len(s.refs) }

// pace calls release at intervals of a walk's steps.
func (s *storedRows) pace(step int) {
	if (step+1)%releaseInterval == 0 {
		s.release()
	}
}

func (s *storedRows) describe(model int, row *Row) {
	s.pace(model)
	ref := s.refs[model]
	ref.Segment.readDescription(ref.Model, row)
	row.Path = ref.path()
	if edit := ref.Edit; edit != nil && edit.Origin != nil {
		row.Origin = edit.Origin
	}
	if edit := ref.Edit; edit != nil && edit.AttributeNames != nil {
		row.AttributeNames = append(row.AttributeNames[:0], edit.AttributeNames...)
		row.AttributeValues = append(row.AttributeValues[:0], edit.AttributeValues...)
	}
}

func (s *storedRows) facts(model int, scratch *Row) *Row {
	s.pace(model)
	s.refs[model].Segment.readFacts(s.refs[model].Model, scratch)
	return scratch
}

// dictionary merges the sorted dictionaries, without the labels that no kept model has.
func (s *storedRows) dictionary() (table.Text, table.List[uint32]) {
	cursorOf := map[*Segment]*labelCursor{}
	var cursors cursorHeap
	var slotCount, labelCount, bytes int
	for model, ref := range s.refs {
		s.pace(model)
		cursor := cursorOf[ref.Segment]
		if cursor == nil {
			cursor = &labelCursor{segment: ref.Segment, label: -1, renumbered: make([]uint32, ref.Segment.LabelCount())}
			cursorOf[ref.Segment], cursors = cursor, append(cursors, cursor)
			labelCount, bytes = labelCount+len(cursor.renumbered), bytes+len(ref.Segment.labels.text.Values)
		}
		for _, label := range ref.Segment.Slots(ref.Model) {
			cursor.renumbered[label] = inUse
			slotCount++
		}
	}

	text := table.MakeText(labelCount, bytes)
	cursors = slices.DeleteFunc(cursors, func(c *labelCursor) bool { return !c.advance() })
	heap.Init(&cursors)
	for step := 0; len(cursors) > 0; step++ {
		if step%labelsPerModel == 0 {
			s.pace(step / labelsPerModel)
		}
		least := cursors[0]
		if text.Len() == 0 || text.At(text.Len()-1) != least.text {
			text.Append(least.text)
		}
		least.renumbered[least.label] = uint32(text.Len() - 1)
		if least.advance() {
			heap.Fix(&cursors, 0)
		} else {
			heap.Pop(&cursors)
		}
	}

	slots := table.MakeList[uint32](len(s.refs), slotCount)
	for model, ref := range s.refs {
		s.pace(model)
		renumbered := cursorOf[ref.Segment].renumbered
		for _, label := range ref.Segment.Slots(ref.Model) {
			slots.Values = append(slots.Values, renumbered[label])
		}
		slots.EndRow()
	}
	return text, slots
}

// inUse marks the labels of kept models until they get their new numbers.
const inUse = 1

// labelCursor walks the labels in use of one old segment.
type labelCursor struct {
	segment    *Segment
	renumbered []uint32
	label      int
	text       string
}

func (c *labelCursor) advance() bool {
	for c.label++; c.label < len(c.renumbered); c.label++ {
		if c.renumbered[c.label] == inUse {
			c.text = c.segment.Label(uint32(c.label))
			return true
		}
	}
	return false
}

type cursorHeap []*labelCursor

func (h cursorHeap) Len() int           { return len(h) }
func (h cursorHeap) Less(i, j int) bool { return h[i].text < h[j].text }
func (h cursorHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *cursorHeap) Push(cursor any)   { *h = append(*h, cursor.(*labelCursor)) }

func (h *cursorHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
