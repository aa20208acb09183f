package segment

import (
	"github.com/pqlc/pqlc/nets"
)

// A Row is all that a segment stores about one model.
type Row struct {
	Path string
	// Part is what follows "#" in Path, for one of several models in a file.
	Part         string
	Name, Format string
	Verdict      nets.Verdict
	Reason       string
	Notes        []string
	// AttributeNames and AttributeValues are as long as each other.
	AttributeNames, AttributeValues []string
	// Net is the encoded net, which refers to Spellings. It may be empty.
	Net []byte
	// Origin says where the model came from, in a form that is the caller's own.
	Origin []byte

	// Queryable is set, with the fields after it, by [Row.SetRelations].
	Queryable         bool
	Labels, Spellings []string
	facts             [FactCount][]uint64
	// properties is the encoded tags.
	properties []byte
}

// SetRelations makes the model queryable, with a packed copy of its relations.
func (r *Row) SetRelations(relations *nets.Relations) {
	r.Queryable, r.Labels, r.Spellings = true, relations.Labels, relations.Spellings
	n := len(r.Labels)
	words := make([]uint64, modelWords(n))
	for fact := range Fact(FactCount) {
		size := factWords(fact, n)
		r.facts[fact], words = words[:size:size], words[size:]
		if fact.Unary() {
			copy(r.facts[fact], relations.Words(fact))
		} else {
			appendPacked(r.facts[fact][:0], relations.Words(fact), n)
		}
	}
}

// SetLabel makes the model a sound one with one label, of which no fact holds.
func (r *Row) SetLabel(label, spelling string) {
	r.Verdict, r.Queryable, r.Labels, r.Spellings = nets.Sound, true, []string{label}, []string{spelling}
}

// Size estimates the bytes that the row holds, for callers that bound a batch.
func (r *Row) Size() int {
	const fixed, perLabel = 1000, 32 // the Row itself; two string headers
	size := fixed + len(r.Path) + len(r.Name) + len(r.Reason) + len(r.Net) + len(r.Origin) + len(r.properties)
	size += perLabel*len(r.Labels) + textSize(r.Labels) + textSize(r.Spellings)
	size += textSize(r.Notes) + textSize(r.AttributeNames) + textSize(r.AttributeValues)
	return size + 8*modelWords(len(r.Labels))
}

func textSize(texts []string) (size int) {
	for _, text := range texts {
		size += len(text)
	}
	return size
}

// Sizes estimates the bytes that a model adds to each table that grows in step with the models.
func (s *Segment) Sizes(model int) (sizes [TableCount]int64) {
	var row Row
	s.readDescription(model, &row)
	slots := s.Slots(model)
	sizes[ModelTable] = int64(row.Size())
	sizes[RelationTable] = int64(4*len(slots) + 4*FactCount + 8*modelWords(len(slots)))
	for _, label := range slots {
		sizes[LabelTable] += int64(len(s.Label(label)))
	}
	return sizes
}

// readDescription fills what the model table holds. Spellings stay as stored.
func (s *Segment) readDescription(model int, row *Row) {
	m := &s.models
	row.Path, row.Part, row.Name, row.Format = m.path.At(model), m.part.At(model), m.name.At(model), m.format.At(model)
	row.Verdict, row.Reason = s.Verdict(model), m.reason.At(model)
	row.Notes = appendItems(row.Notes[:0], &m.notes, model)
	row.AttributeNames = appendItems(row.AttributeNames[:0], &m.attributeNames, model)
	row.AttributeValues = appendItems(row.AttributeValues[:0], &m.attributeValues, model)
	row.Spellings = appendItems(row.Spellings[:0], &m.spellings, model)
	row.Net, row.Origin, row.properties = m.net.At(model), m.origin.At(model), s.encodedTags(model)
}

// readFacts fills what the relation table holds, but for the labels.
func (s *Segment) readFacts(model int, row *Row) {
	row.Verdict, row.Queryable = s.Verdict(model), s.IsQueryable(model)
	for fact := range row.facts {
		row.facts[fact] = s.relations.facts[fact].At(model)
	}
}
