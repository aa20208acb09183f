package segment

import (
	"unsafe"

	"github.com/pqlc/pqlc/index/internal/table"
)

// Texts is a column of strings of which some rows have been checked, so that reading one of those costs no call.
type Texts struct {
	offsets []int32
	bytes   string
}

// At returns the text of one model.
func (t *Texts) At(model int) string { return t.bytes[t.offsets[model]:t.offsets[model+1]] }

// Descriptions are the columns that the standard attributes come from, for a range of models.
type Descriptions struct {
	Range
	Path, Part, Name, Format Texts
	Verdict                  []uint8
	// HasOwn says whether any of the models has attributes of its own.
	HasOwn bool
}

// describedModels have about a block of each column, so checking them all costs about as much as checking one.
const describedModels = 128

// Describe sets d to the descriptions of a model and its neighbours, checked against their checksums.
func (s *Segment) Describe(d *Descriptions, model int) {
	start := model - model%describedModels
	end := min(start+describedModels, s.Len())
	span := func(column *table.Text) Texts {
		offsets, values := column.Span(start, end)
		return Texts{offsets, unsafe.String(unsafe.SliceData(values), len(values))}
	}
	m := &s.models
	first, _ := m.attributeNames.Range(start)
	_, last := m.attributeNames.Range(end - 1)
	*d = Descriptions{Range{start, end}, span(&m.path), span(&m.part), span(&m.name), span(&m.format), m.verdict.Span(start, end), first < last}
}
