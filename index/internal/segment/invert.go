// This file builds the value table, which is the attributes and properties of the
// models turned round: from each value to the models or slots that have it. Each
// distinct spelling is normalised once, and the positions are placed by a counting
// sort, so the time is linear but for sorting the distinct values.

package segment

import (
	"maps"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/pqlc/pqlc/index/internal/table"
	"github.com/pqlc/pqlc/nets"
)

// A columnBuilder gathers which positions have which value.
type columnBuilder struct {
	numbers   map[string]uint32
	spellings []string
	// uses pairs the number of a spelling with a position.
	uses [][2]uint32
	// cancel, once closed, cuts each stage short, and leaves a column that is of no use.
	cancel    <-chan struct{}
	steps     int
	cancelled bool
}

// stopped counts a step, and looks at cancel after each millisecond or so.
func (b *columnBuilder) stopped() bool {
	if b.steps++; b.steps%1024 == 0 {
		select {
		case <-b.cancel:
			b.cancelled = true
		default:
		}
	}
	return b.cancelled
}

func (b *columnBuilder) add(spelling string, position int) {
	if spelling == "" {
		return
	}
	var number uint32
	if len(b.uses) > 0 {
		number = b.uses[len(b.uses)-1][0]
	}
	if len(b.uses) == 0 || b.spellings[number] != spelling { // neighbours mostly agree
		known := false
		if number, known = b.numbers[spelling]; !known {
			if b.numbers == nil {
				b.numbers = map[string]uint32{}
			}
			number = uint32(len(b.spellings))
			b.numbers[spelling], b.spellings = number, append(b.spellings, spelling)
		}
	}
	b.uses = append(b.uses, [2]uint32{number, uint32(position)})
}

// group returns the distinct normalised values in order, and the positions of each.
func (b *columnBuilder) group() (texts []string, positions table.List[uint32]) {
	type entry struct {
		text     string
		spelling int
	}
	entries := make([]entry, len(b.spellings))
	for i, spelling := range b.spellings {
		if b.stopped() {
			return nil, positions
		}
		entries[i] = entry{nets.Normalize(spelling), i}
	}
	slices.SortFunc(entries, func(x, y entry) int {
		if b.stopped() {
			return 0 // equal items end a sort in one pass
		}
		return strings.Compare(x.text, y.text)
	})
	if b.stopped() {
		return nil, positions
	}
	valueOf := make([]uint32, len(entries))
	for _, e := range entries {
		if len(texts) == 0 || texts[len(texts)-1] != e.text {
			texts = append(texts, e.text)
		}
		valueOf[e.spelling] = uint32(len(texts) - 1)
	}
	return texts, groupBy(len(texts), func(yield func(value, position uint32) bool) {
		for _, use := range b.uses {
			yield(valueOf[use[0]], use[1])
		}
	})
}

func newValues() *values {
	v := &values{name: table.MakeText(0, 0), text: table.MakeTextList(0, 0, 0)}
	v.lists.Items, v.bitmaps.Items = table.MakeList[uint32](0, 0), table.MakeList[byte](0, 0)
	v.lists.Offsets, v.bitmaps.Offsets = v.text.Offsets, v.text.Offsets
	return v
}

// append adds a column, unless it has no values. Fields must come in order.
func (v *values) append(f field, b *columnBuilder) {
	texts, positions := b.group()
	before, bitmap := v.text.Items.Len(), roaring.New()
	for i, text := range texts {
		if text == "" || b.stopped() {
			continue
		}
		list := positions.At(i)
		if !slices.IsSorted(list) { // one model has the value in two spellings
			slices.Sort(list)
		}
		var encoded []byte
		if list = slices.Compact(list); len(list) > maxRareModels {
			bitmap.Clear()
			bitmap.AddMany(list)
			encoded, _ = bitmap.ToBytes() // writing to memory cannot fail
			list = nil
		}
		v.text.Items.Append(text)
		v.lists.Items.Append(list)
		v.bitmaps.Items.Append(encoded)
	}
	if v.text.Items.Len() > before {
		v.kind.Values = append(v.kind.Values, uint8(f.kind))
		v.name.Append(f.name)
		v.text.EndRow()
		v.lists.Offsets, v.bitmaps.Offsets = v.text.Offsets, v.text.Offsets
	}
}

// invertModels returns the value table of a model table, whose labels and slots are given.
func invertModels(m *models, labels *table.Text, slots *table.List[uint32]) *values {
	builders := map[field]*columnBuilder{}
	builder := func(f field) *columnBuilder {
		if builders[f] == nil {
			builders[f] = new(columnBuilder)
		}
		return builders[f]
	}
	bySpelling := map[string]*columnBuilder{}
	attribute := func(name string) *columnBuilder {
		b, known := bySpelling[name]
		if !known {
			if folded := FoldName(name); !unstored(folded) {
				b = builder(field{attributeField, folded})
			}
			bySpelling[name] = b
		}
		return b
	}
	var properties [propertyCount]*columnBuilder
	for p := range Property(propertyCount) {
		properties[p] = builder(field{propertyField, p.String()})
	}
	for _, p := range [...]Property{Kind, Type} { // which nearly every slot has
		properties[p].uses = make([][2]uint32, 0, len(slots.Values))
	}
	location, format, sound := attribute("Location"), attribute("Format"), attribute("Sound")

	for model := range m.path.Len() {
		location.add(locationOf(m.path.At(model), m.part.At(model)), model)
		format.add(m.format.At(model), model)
		sound.add(soundOf(nets.Verdict(m.verdict.At(model))), model)
		for i, end := m.attributeNames.Range(model); i < end; i++ {
			// Of two attributes with one name, the first counts.
			if b := attribute(m.attributeNames.Items.At(i)); b != nil && (len(b.uses) == 0 || int(b.uses[len(b.uses)-1][1]) != model) {
				b.add(m.attributeValues.Items.At(i), model)
			}
		}
		own := slots.At(model)
		for tag := range decodeTags(m.properties.At(model), len(own)) {
			b := properties[tag.Property]
			if tag.Property == Unqueryable || tag.Property == Wording {
				b.add(tag.Value, model)
			}
			for slot, label := range own {
				switch {
				case !tag.Has(slot) || tag.Property == Wording:
				case tag.Property == Interruptible:
					b.add(labels.At(int(label)), model)
				default:
					b.add(tag.Value, int(slots.Offsets[model])+slot)
				}
			}
		}
	}
	v := newValues()
	for _, f := range slices.SortedFunc(maps.Keys(builders), field.compare) {
		v.append(f, builders[f])
		*builders[f] = columnBuilder{}
	}
	return v
}
