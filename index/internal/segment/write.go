package segment

import (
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
	var text table.Text
	var slots table.List[uint32]
	reclaim()
	together(jobs, func() { err = writeModels(from, sink) }, func() { text, slots = from.dictionary() })
	if err != nil {
		return err
	}
	labelCount := text.Len()
	if labelCount > maxLabels {
		return fmt.Errorf("a segment cannot hold %d labels", labelCount)
	}
	reclaim()
	terms, termCounts := indexTerms(&text, jobs)
	l, ofLabel := &labels{text: text, termCount: termCounts}, table.List[uint32]{}
	together(jobs,
		func() { l.chain() },
		func() {
			ofLabel, err = invert(labelCount, slots), sink.store(TermTable, terms.text.Len(), terms.columns())
		})
	if err == nil {
		err = writeLabels(l, &ofLabel, sink)
	}
	if err != nil {
		return err
	}
	reclaim()
	groups, cells, err := writeRelations(collectRelations(from, slots, jobs), &ofLabel, sink, jobs)
	if err != nil {
		return err
	}
	reclaim()
	postings, err := collectPostings(groups, cells, jobs)
	if err != nil {
		return err
	}
	return sink.store(PostingTable, len(postings.key), postings.columns())
}

// writeRelations stores the table, and transposes it meanwhile.
func writeRelations(r *relations, ofLabel *table.List[uint32], sink Sink, jobs int) (groups []group, cells []cell, err error) {
	together(jobs,
		func() { err = sink.store(RelationTable, r.slots.Len(), r.columns()) },
		func() { groups, cells = transpose(r, ofLabel, jobs) })
	return groups, cells, err
}

func writeModels(from source, sink Sink) error {
	n := from.len()
	// The large columns are sized first: growing them would double the memory.
	var slots, spellingBytes, netBytes int
	row := new(Row)
	for model := range n {
		from.describe(model, row)
		slots, spellingBytes, netBytes = slots+len(row.Spellings), spellingBytes+textSize(row.Spellings), netBytes+len(row.Net)
	}
	m := models{
		path: table.MakeText(n, 0), part: table.MakeText(n, 0),
		name: table.MakeText(n, 0), format: table.MakeText(n, 0), reason: table.MakeText(n, 0),
		verdict: make([]uint8, n), notes: table.MakeTextList(n, 0, 0),
		attributeNames: table.MakeTextList(n, 0, 0), attributeValues: table.MakeTextList(n, 0, 0),
		spellings: table.MakeTextList(n, slots, spellingBytes),
		net:       table.MakeList[byte](n, netBytes), origin: table.MakeList[byte](n, 0),
	}
	for model := range n {
		from.describe(model, row)
		if model > 0 && row.Path <= m.path.At(model-1) {
			return DuplicateError(row.Path)
		}
		m.path.Append(row.Path)
		m.part.Append(row.Part)
		m.name.Append(row.Name)
		m.format.Append(row.Format)
		m.verdict[model] = uint8(row.Verdict)
		m.reason.Append(row.Reason)
		appendTexts(&m.notes, row.Notes)
		appendTexts(&m.attributeNames, row.AttributeNames)
		appendTexts(&m.attributeValues, row.AttributeValues)
		appendTexts(&m.spellings, row.Spellings)
		m.net.Append(row.Net)
		m.origin.Append(row.Origin)
	}
	return sink.store(ModelTable, n, m.columns())
}

// DuplicateError says that two models were given one path.
func DuplicateError(path string) error { return fmt.Errorf("two models have the path %q", path) }

func appendTexts(column *table.TextList, texts []string) {
	for _, text := range texts {
		column.Items.Append(text)
	}
	column.EndRow()
}

func writeLabels(l *labels, ofLabel *table.List[uint32], sink Sink) error {
	l.models = table.MakeList[uint32](ofLabel.Len(), min(len(ofLabel.Values), maxRareModels*ofLabel.Len()))
	for label := range ofLabel.Len() {
		if models := ofLabel.At(label); len(models) <= maxRareModels {
			l.models.Values = append(l.models.Values, models...)
		}
		l.models.EndRow()
	}
	return sink.store(LabelTable, l.text.Len(), l.columns())
}

func collectRelations(from source, slots table.List[uint32], jobs int) *relations {
	n := from.len()
	flags := func() []uint64 { return make([]uint64, (n+63)/64) }
	r := &relations{sound: flags(), queryable: flags(), labelled: flags(), slots: slots}
	for fact := range Fact(FactCount) {
		if fact > 0 && !fact.Unary() {
			r.facts[fact].Offsets = r.facts[0].Offsets
		} else {
			offsets := make([]int32, n+1)
			for model := range n {
				offsets[model+1] = offsets[model] + int32(factWords(fact, len(slots.At(model))))
			}
			r.facts[fact].Offsets = offsets
		}
		r.facts[fact].Values = make([]uint64, r.facts[fact].Offsets[n])
	}
	inParallel(jobs, (n+relationBlock-1)/relationBlock, func(block int) {
		var scratch Row
		for model := block * relationBlock; model < min(n, (block+1)*relationBlock); model++ {
			r.set(model, from.facts(model, &scratch))
		}
	})
	return r
}

// relationBlock is the models that a job fills at a time. Being a multiple of 64, it shares no word of flags.
const relationBlock = 1 << 12

func (r *relations) set(model int, row *Row) {
	if !row.Queryable {
		return
	}
	bitset.From(r.queryable).Set(uint(model))
	bitset.From(r.labelled).SetTo(uint(model), len(r.slots.At(model)) > 0)
	bitset.From(r.sound).SetTo(uint(model), row.Verdict == nets.Sound)
	for fact, words := range row.facts {
		copy(r.facts[fact].At(model), words)
	}
}
