package index

// Equal models are found by hashing, so that no two are compared unless they
// are almost certainly equal. The labels are hashed first; only models whose
// labels another has too have their matrices read.

import (
	"cmp"
	"context"
	"encoding/binary"
	"hash/maphash"
	"runtime/debug"
	"slices"

	"github.com/pqlc/pqlc/nets/facts"
)

// Duplicates returns the groups of two or more models that have the same
// labels, and the same stored relations between them, roles apart. The largest
// group is first, and each is in path order. Unsound takes in the unsound
// models that have a run.
func (ix *Index) Duplicates(ctx context.Context, unsound bool) (groups [][]Model, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer ix.Recover(&err)
	facts := behaviourFacts()
	if _, err := ix.Prepare(ctx, facts...); err != nil {
		return nil, err
	}
	buckets, err := ix.bucketsByLabels(ctx, unsound)
	if err != nil {
		return nil, err
	}
	var description []byte
	for _, bucket := range buckets {
		numbers, first := map[string]int{}, len(groups)
		for _, m := range bucket {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			description = m.appendBehaviour(description[:0], facts)
			number, known := numbers[string(description)]
			if !known {
				number, groups = len(groups), append(groups, nil)
				numbers[string(description)] = number
			}
			groups[number] = append(groups[number], m)
		}
		groups = groups[:first+len(slices.DeleteFunc(groups[first:], func(group []Model) bool { return len(group) < 2 }))]
	}
	for _, group := range groups {
		slices.SortFunc(group, Model.Compare)
	}
	slices.SortFunc(groups, func(a, b []Model) int { return cmp.Or(len(b)-len(a), a[0].Compare(b[0])) })
	return groups, nil
}

// behaviourFacts returns every fact of format 2 that does not speak of roles. Those of format 3 only spare searches.
func behaviourFacts() (compared []Fact) {
	for fact := range Fact(facts.CountIn(2)) {
		if !fact.AboutRoles() {
			compared = append(compared, fact)
		}
	}
	return compared
}

// modelsPerPoll keeps the time between looks at the context to about a millisecond.
const modelsPerPoll = 1 << 12

// bucketsByLabels returns the sets of two or more models whose labels hash alike.
// Models without a label are in none: they have no behaviour to compare.
func (ix *Index) bucketsByLabels(ctx context.Context, unsound bool) (buckets [][]Model, err error) {
	type entry struct {
		first  Model
		bucket int // counted from one
	}
	seen := map[uint64]entry{}
	var hash maphash.Hash
	for _, s := range ix.segments {
		scope, _ := s.Scope(unsound)
		for model := range s.Len() {
			if model%modelsPerPoll == 0 && ctx.Err() != nil {
				return nil, ctx.Err()
			}
			slots := s.ModelSlots(uint32(model))
			if scope[model/64]>>(model%64)&1 == 0 || len(slots) == 0 {
				continue
			}
			hash.Reset()
			for _, label := range slots {
				hash.WriteString(s.data.Label(label))
				hash.WriteByte(0)
			}
			switch e, known := seen[hash.Sum64()]; {
			case !known:
				seen[hash.Sum64()] = entry{first: s.Model(model)}
			case e.bucket == 0:
				buckets = append(buckets, []Model{e.first, s.Model(model)})
				seen[hash.Sum64()] = entry{bucket: len(buckets)}
			default:
				buckets[e.bucket-1] = append(buckets[e.bucket-1], s.Model(model))
			}
		}
	}
	return buckets, nil
}

// appendBehaviour appends bytes that are equal for two models exactly if their labels and the facts are.
func (m Model) appendBehaviour(description []byte, facts []Fact) []byte {
	s, slots := m.segment, m.segment.ModelSlots(uint32(m.number))
	description = binary.AppendUvarint(description, uint64(len(slots)))
	for _, label := range slots {
		text := s.data.Label(label)
		description = append(binary.AppendUvarint(description, uint64(len(text))), text...)
	}
	for _, fact := range facts {
		for _, word := range s.ModelFact(fact, uint32(m.number)) {
			description = binary.LittleEndian.AppendUint64(description, word)
		}
	}
	return description
}
