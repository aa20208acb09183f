package segment

import (
	"cmp"
	"fmt"
	"runtime/debug"

	"github.com/bits-and-blooms/bitset"

	"github.com/pqlc/pqlc/index/internal/table"
	"github.com/pqlc/pqlc/nets"
)

// A source gives the models of a new segment in path order. The writer goes
// through them once or twice a table, on several goroutines.
type source interface {
	len() int
	// dictionary returns the sorted labels, and each model's slots in their numbers.
	dictionary() (table.Text, table.List[uint32])
	// describe fills a row with at least what the model table holds,
	// and with its spellings in their stored form.
	describe(model int, row *Row)
	// facts returns a row with at least what the relation table holds, which may be the scratch row.
	facts(model int, scratch *Row) *Row
}

// largeSegment is the number of models from which a table is worth a garbage
// collection, so that its memory is free before the next one is made.
const largeSegment = 1 << 17

// write holds about one table in memory at a time, and shares each step among the jobs.
func write(from source, sink Sink, jobs int) (err error) {
	if from.len() > MaxModels {
		return fmt.Errorf("a segment cannot hold %d models", from.len())
	}
	reclaim := func() {
		if from.len() >= largeSegment {
			debug.FreeOSMemory()
		}
	}
	w := &writer{sink: sink}
	reclaim()
	text, slots, err := w.writeModels(from, jobs)
	if err != nil {
		return err
	}
	labelCount := text.Len()
	if labelCount > maxLabels {
		return fmt.Errorf("a segment cannot hold %d labels", labelCount)
	}
	reclaim()
	terms, termCounts := indexTerms(&text, jobs)
	l, ofLabel := &labels{text: text, termCount: table.Array[uint32]{Values: termCounts}}, table.List[uint32]{}
	together(jobs,
		func() { l.chain() },
		func() {
			ofLabel, err = invert(labelCount, slots), w.store(TermTable, terms.text.Len(), terms.columns())
		})
	if err == nil {
		err = w.writeLabels(l, &ofLabel)
	}
	if err != nil {
		return err
	}
	reclaim()
	cells, err := w.writeRelations(collectRelations(from, slots, jobs), &ofLabel, jobs)
	if err != nil {
		return err
	}
	reclaim()
	cells.sort(jobs)
	reclaim()
	postings, err := collectPostings(cells, jobs)
	if err != nil {
		return err
	}
	return cmp.Or(w.store(PostingTable, postings.key.Len(), postings.columns(Version)), w.finish())
}

// writeRelations stores the table, and transposes it meanwhile.
func (w *writer) writeRelations(r *relations, ofLabel *table.List[uint32], jobs int) (cells *transposition, err error) {
	together(jobs,
		func() { err = w.store(RelationTable, r.slots.Len(), r.columns(Version)) },
		func() { cells = transpose(r, ofLabel, jobs) })
	return cells, err
}

// writeModels stores the model table and the value table, and returns the dictionary, which the second needs.
func (w *writer) writeModels(from source, jobs int) (text table.Text, slots table.List[uint32], err error) {
	var m *models
	together(jobs, func() { m, err = collectModels(from) }, func() { text, slots = from.dictionary() })
	if err != nil {
		return text, slots, err
	}
	var valuesErr error
	together(jobs,
		func() { err = w.store(ModelTable, from.len(), m.columns(Version)) },
		func() {
			v := invertModels(m, &text, &slots)
			valuesErr = w.store(ValueTable, v.kind.Len(), v.columns())
		})
	return text, slots, cmp.Or(err, valuesErr)
}

func collectModels(from source) (*models, error) {
	n := from.len()
	// The large columns are sized first: growing them would double the memory.
	var slots, spellingBytes, netBytes int
	row := new(Row)
	for model := range n {
		from.describe(model, row)
		slots, spellingBytes, netBytes = slots+len(row.Spellings), spellingBytes+textSize(row.Spellings), netBytes+len(row.Net)
	}
	m := &models{
		path: table.MakeText(n, 0), part: table.MakeText(n, 0),
		name: table.MakeText(n, 0), format: table.MakeText(n, 0), reason: table.MakeText(n, 0),
		verdict: table.Array[uint8]{Values: make([]uint8, n)}, notes: table.MakeTextList(n, 0, 0),
		attributeNames: table.MakeTextList(n, 0, 0), attributeValues: table.MakeTextList(n, 0, 0),
		spellings: table.MakeTextList(n, slots, spellingBytes),
		net:       table.MakeList[byte](n, netBytes), origin: table.MakeList[byte](n, 0), properties: table.MakeList[byte](n, 0),
	}
	for model := range n {
		from.describe(model, row)
		if model > 0 && row.Path <= m.path.At(model-1) {
			return nil, DuplicateError(row.Path)
		}
		m.path.Append(row.Path)
		m.part.Append(row.Part)
		m.name.Append(row.Name)
		m.format.Append(row.Format)
		m.verdict.Values[model] = uint8(row.Verdict)
		m.reason.Append(row.Reason)
		appendTexts(&m.notes, row.Notes)
		appendTexts(&m.attributeNames, row.AttributeNames)
		appendTexts(&m.attributeValues, row.AttributeValues)
		appendTexts(&m.spellings, row.Spellings)
		m.net.Append(row.Net)
		m.origin.Append(row.Origin)
		m.properties.Append(row.properties)
	}
	return m, nil
}

// DuplicateError says that two models were given one path.
func DuplicateError(path string) error { return fmt.Errorf("two models have the path %q", path) }

func appendTexts(column *table.TextList, texts []string) {
	for _, text := range texts {
		column.Items.Append(text)
	}
	column.EndRow()
}

func (w *writer) writeLabels(l *labels, ofLabel *table.List[uint32]) error {
	l.models = table.MakeList[uint32](ofLabel.Len(), min(len(ofLabel.Values), maxRareModels*ofLabel.Len()))
	for label := range ofLabel.Len() {
		if models := ofLabel.At(label); len(models) <= maxRareModels {
			l.models.Values = append(l.models.Values, models...)
		}
		l.models.EndRow()
	}
	return w.store(LabelTable, l.text.Len(), l.columns())
}

func collectRelations(from source, slots table.List[uint32], jobs int) *relations {
	n := from.len()
	flags := func() table.Array[uint64] { return table.Array[uint64]{Values: make([]uint64, (n+63)/64)} }
	r := &relations{sound: flags(), queryable: flags(), labelled: flags(), slots: slots}
	for _, fact := range [...]Fact{binaryFacts[0], unaryFacts[0]} {
		offsets := make([]int32, n+1)
		for model := range n {
			offsets[model+1] = offsets[model] + int32(factWords(fact, len(slots.At(model))))
		}
		r.facts[fact].Offsets = offsets
	}
	r.allocateFacts(0)
	inParallel(jobs, (n+relationBlock-1)/relationBlock, func(block int) {
		var scratch Row
		for model := block * relationBlock; model < min(n, (block+1)*relationBlock); model++ {
			r.set(model, from.facts(model, &scratch))
		}
	})
	return r
}

// offsetsLike returns the offsets of the first fact of the same kind.
func (r *relations) offsetsLike(fact Fact) []int32 {
	if fact.Unary() {
		return r.facts[unaryFacts[0]].Offsets
	}
	return r.facts[binaryFacts[0]].Offsets
}

// allocateFacts makes the columns of the facts from the given one on, with no bit set.
func (r *relations) allocateFacts(first Fact) {
	for fact := first; int(fact) < FactCount; fact++ {
		offsets := r.offsetsLike(fact)
		r.facts[fact] = table.List[uint64]{Offsets: offsets, Values: make([]uint64, offsets[len(offsets)-1])}
	}
}

// relationBlock is the models that a job fills at a time. Being a multiple of 64, it shares no word of flags.
const relationBlock = 1 << 12

func (r *relations) set(model int, row *Row) {
	if !row.Queryable {
		return
	}
	bitset.From(r.queryable.Values).Set(uint(model))
	bitset.From(r.labelled.Values).SetTo(uint(model), len(r.slots.At(model)) > 0)
	bitset.From(r.sound.Values).SetTo(uint(model), row.Verdict == nets.Sound)
	for fact, words := range row.facts {
		copy(r.facts[fact].At(model), words)
	}
}
