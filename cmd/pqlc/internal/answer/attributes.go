package answer

import (
	"iter"
	"runtime/debug"
	"slices"
	"sync"

	"github.com/pqlc/pqlc/cmd/pqlc/internal/output"
	"github.com/pqlc/pqlc/index"
)

const (
	// partCells is the size of a part of an answer: some hundred microseconds of work, against a few to hand it over.
	partCells = 8 << 10
	// A part of wide rows still has partRows, up to mostCells, since Arrow spends much on each column of each part.
	partRows  = 64
	mostCells = 1 << 20
	// rowPadding keeps the rows of two threads out of one cache line.
	rowPadding = 8
)

// An attributeReader makes rows of models. Readers are reused, so that a long answer makes no garbage.
type attributeReader struct {
	selection *index.Selection
	row       []string
	// part is the models that it is to read next.
	part []index.Model
}

func (r *attributeReader) read(models iter.Seq[index.Model], yield func([]string) bool) {
	for model := range models {
		r.selection.Read(model, r.row)
		if !yield(r.row) {
			return
		}
	}
}

// attributeRows returns a row for each of count models.
func attributeRows(ix *index.Index, names []string, models iter.Seq[index.Model], count int) output.Rows {
	newReader := func() *attributeReader {
		return &attributeReader{selection: ix.Select(names), row: make([]string, len(names), len(names)+rowPadding)}
	}
	rows := output.Rows{Columns: output.Columns(names...), All: func(yield func([]string) bool) { newReader().read(models, yield) }}
	if size := max(partCells/len(names), min(partRows, mostCells/len(names)), 1); count > size {
		rows.Parts = inParts(ix, models, size, newReader)
	}
	return rows
}

func inParts(ix *index.Index, models iter.Seq[index.Model], size int, newReader func() *attributeReader) iter.Seq[output.Part] {
	idle := &sync.Pool{New: func() any { return newReader() }}
	take := func() (*attributeReader, []index.Model) {
		r := idle.Get().(*attributeReader)
		return r, slices.Grow(r.part[:0], size)
	}
	partOf := func(r *attributeReader, part []index.Model) output.Part {
		r.part = part
		return func(yield func([]string) bool) (err error) {
			defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
			defer ix.Recover(&err)
			r.read(slices.Values(part), yield)
			idle.Put(r)
			return nil
		}
	}
	return func(yield func(output.Part) bool) {
		reader, part := take()
		for model := range models {
			if len(part) == size {
				if !yield(partOf(reader, part)) {
					return
				}
				reader, part = take()
			}
			part = append(part, model)
		}
		yield(partOf(reader, part))
	}
}
