package segment

import (
	"unsafe"

	"github.com/pqlc/pqlc/index/internal/table"
)

// Texts is a column of strings that has been checked as a whole, so that reading a row costs no call.
type Texts struct {
	offsets []int32
	bytes   string
}

// At returns the text of one model.
func (t *Texts) At(model int) string { return t.bytes[t.offsets[model]:t.offsets[model+1]] }

// Descriptions are the columns that the standard attributes come from.
type Descriptions struct {
	Path, Part, Name, Format Texts
	Verdict                  []uint8
}

// Descriptions checks those columns against their checksums, for a reader of many models.
func (s *Segment) Descriptions() *Descriptions {
	whole := func(column *table.Text) Texts {
		offsets, values := column.All()
		return Texts{offsets, unsafe.String(unsafe.SliceData(values), len(values))}
	}
	m := &s.models
	return &Descriptions{Path: whole(&m.path), Part: whole(&m.part), Name: whole(&m.name), Format: whole(&m.format), Verdict: m.verdict.All()}
}
