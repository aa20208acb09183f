package segment

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/pqlc/pqlc/nets"
)

// A Property is something that a model says of the nodes that carry a label.
type Property uint8

// The properties. Their numbers are part of the format.
const (
	Role Property = iota
	Pool
	Kind
	Type
	Reads
	Writes
	// Interruptible has one value, the empty one.
	Interruptible
	// Unqueryable has as its values the labels of a model that has no slots, in the model's own words.
	Unqueryable
	// Wording has as its values the words that a glossary has replaced by a label.
	Wording
	Calls
	Throws
	Catches
	Implementation
	propertyCount = iota
)

// QueryProperties are those that a query can name.
var QueryProperties = []Property{Role, Pool, Kind, Type, Reads, Writes, Calls, Throws, Catches, Implementation}

// IsReference reports whether a property names something outside its node's model. Format 3 added those.
func (p Property) IsReference() bool { return Calls <= p && p <= Implementation }

func (p Property) String() string {
	return [propertyCount]string{
		"Role", "Pool", "Kind", "Type", "Reads", "Writes", "Interruptible", "Unqueryable", "Wording",
		"Calls", "Throws", "Catches", "Implementation",
	}[p]
}

// A Tag is one value of a property in one model, and the labels that have it.
type Tag struct {
	Property Property
	// Value is as the model spells it.
	Value string
	// slots has a bit for each slot, eight a byte. Being bytes, it lies anywhere in a file.
	slots []byte
}

// Has reports whether the label in a slot has the value.
func (t *Tag) Has(slot int) bool { return t.slots[slot/8]>>(slot%8)&1 != 0 }

func slotBytes(slots int) int { return (slots + 7) / 8 }

// decodeTags returns the tags of a model with so many slots. They point into the bytes.
func decodeTags(encoded []byte, slots int) iter.Seq[Tag] {
	return func(yield func(Tag) bool) {
		for len(encoded) > 0 {
			length, size := binary.Uvarint(encoded[1:])
			rest := encoded[1+size:]
			tag := Tag{Property(encoded[0]), asString(rest[:length]), rest[length:][:slotBytes(slots)]}
			encoded = rest[int(length)+len(tag.slots):]
			if !yield(tag) {
				return
			}
		}
	}
}

// A tagWriter encodes tags in the order of their first use.
type tagWriter struct {
	encoded []byte
	slots   int
	// bits holds where the slots of each tag start.
	bits map[tagKey]int
	// latest spares the map where one node has the value of the node before, as most do.
	latest [propertyCount]struct {
		value string
		at    int
	}
}

type tagKey struct {
	property Property
	value    string
}

// start returns the position of a tag's slots, and adds the tag if it is new.
func (w *tagWriter) start(property Property, value string) int {
	at, known := w.bits[tagKey{property, value}]
	if !known {
		w.encoded = append(binary.AppendUvarint(append(w.encoded, byte(property)), uint64(len(value))), value...)
		at = len(w.encoded)
		w.encoded, w.bits[tagKey{property, value}] = append(w.encoded, make([]byte, slotBytes(w.slots))...), at
	}
	return at
}

func (w *tagWriter) add(slot int, property Property, values ...string) {
	for _, value := range values {
		if value != "" || property == Interruptible {
			latest := &w.latest[property]
			if latest.at == 0 || latest.value != value {
				latest.value, latest.at = value, w.start(property, value)
			}
			w.encoded[latest.at+slot/8] |= 1 << (slot % 8)
		}
	}
}

// SetProperties stores the properties of a queryable row's labels, as its net gives them.
func (r *Row) SetProperties(net *nets.Net) {
	w := tagWriter{encoded: make([]byte, 0, 32), slots: len(r.Labels), bits: map[tagKey]int{}}
	for i := range net.Transitions {
		t := &net.Transitions[i]
		slot, visible := r.slotOf(t.Label)
		if !visible {
			continue
		}
		node := net.Diagram.Node(t.Node)
		if node == nil {
			node = &nets.Node{Shape: nets.TransitionShape, Type: "transition"}
		}
		if nets.StartEvent <= node.Shape && node.Shape <= nets.TerminateEvent {
			w.add(slot, Kind, "event")
		} else {
			w.add(slot, Kind, "activity")
		}
		w.add(slot, Type, node.Type)
		w.add(slot, Wording, t.Wording)
		if node.Interruptible {
			w.add(slot, Interruptible, "")
		}
		if work := node.Work; work != nil {
			w.add(slot, Role, work.Roles...)
			w.add(slot, Pool, work.Pool)
			w.add(slot, Reads, work.Reads...)
			w.add(slot, Writes, work.Writes...)
			w.add(slot, Calls, work.Calls...)
			w.add(slot, Implementation, work.Implementation...)
			for _, trigger := range work.Throws {
				w.add(slot, Throws, trigger.Name)
			}
			for _, trigger := range work.Catches {
				w.add(slot, Catches, trigger.Name)
			}
		}
	}
	r.properties = w.encoded
}

// SetWordings is [Row.SetProperties] for a net of format 1, of which only the wordings are known.
func (r *Row) SetWordings(net *nets.Net) {
	w := tagWriter{slots: len(r.Labels), bits: map[tagKey]int{}}
	for i := range net.Transitions {
		if slot, visible := r.slotOf(net.Transitions[i].Label); visible {
			w.add(slot, Wording, net.Transitions[i].Wording)
		}
	}
	r.properties = w.encoded
}

// slotOf finds a label as a transition spells it.
func (r *Row) slotOf(spelling string) (slot int, ok bool) {
	if spelling == "" {
		return 0, false
	}
	const few = 32 // up to here, a scan costs less than normalising
	if len(r.Spellings) <= few {
		if slot = slices.Index(r.Spellings, spelling); slot >= 0 {
			return slot, true
		}
	}
	return slices.BinarySearch(r.Labels, nets.Normalize(spelling))
}

// SetUnqueryable stores the labels of a row that has no relations, so that a query can name the model.
// They are those of its net, which may be nil, and the given ones.
func (r *Row) SetUnqueryable(net *nets.Net, labels []string) {
	w := tagWriter{bits: map[tagKey]int{}}
	for _, label := range labels {
		w.start(Unqueryable, label)
	}
	for i := 0; net != nil && i < len(net.Transitions); i++ {
		if label := net.Transitions[i].OwnLabel(); label != "" {
			w.start(Unqueryable, label)
		}
	}
	r.properties = w.encoded
}

// Tags returns the properties of a model's labels.
func (s *Segment) Tags(model int) iter.Seq[Tag] {
	return decodeTags(s.encodedTags(model), len(s.Slots(model)))
}

func (s *Segment) encodedTags(model int) []byte {
	if s.version > 1 {
		return s.models.properties.At(model)
	}
	var row Row
	if !s.IsQueryable(model) {
		net, _ := s.DecodeNet(model) // a net that cannot be decoded has no labels to tell of
		row.SetUnqueryable(net, nil)
	}
	return row.properties
}

// LacksProperties reports whether a model has labels and was read before
// properties were stored. Since then, the first tag of such a model is a Kind.
func (s *Segment) LacksProperties(model int) bool {
	tags := s.encodedTags(model)
	return len(s.Slots(model)) > 0 && (len(tags) == 0 || Property(tags[0]) != Kind)
}
